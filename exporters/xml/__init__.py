"""Open-PSA XML: a model in the exchange format, and a result in the standard's report layer."""

from .model import write_fitted_laws, write_model
from .report import write_analysis, write_timeline

WRITERS = {
    "Analysis": write_analysis,
    "Fit": write_fitted_laws,
    "Timeline": write_timeline,
    "Model": write_model,
}
