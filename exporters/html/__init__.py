"""One self-contained HTML report. A command's module lists its sections, made of shared blocks."""

from ..results import TOPICS, topic_of
from .analysis import analysis_report
from .comparison import comparison_report
from .page import writer
from .timeline import timeline_report

WRITERS = {
    "Analysis": writer(analysis_report),
    "Comparison": writer(comparison_report),
    "Timeline": writer(timeline_report),
    **dict.fromkeys(TOPICS, writer(lambda own, listed: topic_of(own).report(own, listed, True))),
}
