"""Results as text that reads without the manual."""

from ftree.registry import on_use

from ..results import TOPICS

WRITERS = {
    "Analysis": on_use("text.analysis", "write_analysis"),
    "Comparison": on_use("text.comparison", "write_comparison"),
    "Model": on_use("equations", "write_model"),
    "Timeline": on_use("text.timeline", "write_timeline"),
    "Validation": on_use("text.validation", "write_validation"),
    **dict.fromkeys(TOPICS, on_use("text.sections", "write_topic")),
}
