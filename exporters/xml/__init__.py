"""Open-PSA XML: a model in the exchange format, and a result in its report layer."""

from .model import write_data, write_model
from .report import write_analysis, write_timeline

WRITERS = {
    "Analysis": write_analysis,
    "Fit": write_data,
    "Timeline": write_timeline,
    "Model": write_model,
}
