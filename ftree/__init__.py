"""Fault trees and functioning trees: exact probabilities, minimal cut sets and importance.

The names in `__all__` are the public API. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.availability.results import Availability
    from .analysis.availability.run import availability
    from .analysis.comparison.compare import compare
    from .analysis.comparison.results import Comparison
    from .analysis.diagrams.draw import draw
    from .analysis.diagrams.drawing import Drawing
    from .analysis.fault_tree.analyze import analyze
    from .analysis.fault_tree.results import Analysis, Result
    from .analysis.interop import to_networkx, to_pyeda
    from .analysis.life_data.fit import fit
    from .analysis.life_data.observation_plan import Plan, plan
    from .analysis.life_data.results import Fit
    from .analysis.phased_mission.results import Timeline
    from .analysis.phased_mission.timeline import timeline
    from .analysis.redundancy_allocation.improve import improve
    from .analysis.redundancy_allocation.results import Improvement
    from .analysis.sweep import Sweep, sweep
    from .analysis.validate import Validation, validate
    from .domain.events import BasicEvent, Gate, HouseEvent, all_of, any_of, at_least
    from .domain.expressions import (
        Parameter,
        exponential,
        lognormal,
        periodic_test,
        repairable,
        weibull,
    )
    from .domain.model import Model
    from .domain.stages import Change, Stage
    from .domain.transforms.what_if import what_if
    from .exporting import export
    from .messages import FtreeError, LimitError, ModelError, UsageError
    from .readers.loading import examples, load
    from .readers.objects import build

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "Availability",
    "BasicEvent",
    "Change",
    "Comparison",
    "Drawing",
    "Fit",
    "FtreeError",
    "Gate",
    "HouseEvent",
    "Improvement",
    "LimitError",
    "Model",
    "ModelError",
    "Parameter",
    "Plan",
    "Result",
    "Stage",
    "Sweep",
    "Timeline",
    "UsageError",
    "Validation",
    "all_of",
    "analyze",
    "any_of",
    "at_least",
    "availability",
    "build",
    "compare",
    "draw",
    "examples",
    "exponential",
    "export",
    "fit",
    "improve",
    "load",
    "lognormal",
    "periodic_test",
    "plan",
    "repairable",
    "sweep",
    "timeline",
    "to_networkx",
    "to_pyeda",
    "validate",
    "weibull",
    "what_if",
]

# A module is imported when one of its names is first used, so that a command starts quickly.
_NAMES_BY_MODULE = {
    "analysis.availability.results": ["Availability"],
    "analysis.availability.run": ["availability"],
    "analysis.comparison.compare": ["compare"],
    "analysis.comparison.results": ["Comparison"],
    "analysis.diagrams.draw": ["draw"],
    "analysis.diagrams.drawing": ["Drawing"],
    "analysis.fault_tree.analyze": ["analyze"],
    "analysis.fault_tree.results": ["Analysis", "Result"],
    "analysis.interop": ["to_networkx", "to_pyeda"],
    "analysis.life_data.fit": ["fit"],
    "analysis.life_data.observation_plan": ["Plan", "plan"],
    "analysis.life_data.results": ["Fit"],
    "analysis.phased_mission.results": ["Timeline"],
    "analysis.phased_mission.timeline": ["timeline"],
    "analysis.redundancy_allocation.improve": ["improve"],
    "analysis.redundancy_allocation.results": ["Improvement"],
    "analysis.sweep": ["Sweep", "sweep"],
    "analysis.validate": ["Validation", "validate"],
    "domain.events": ["BasicEvent", "Gate", "HouseEvent", "all_of", "any_of", "at_least"],
    "domain.expressions": [
        "Parameter",
        "exponential",
        "lognormal",
        "periodic_test",
        "repairable",
        "weibull",
    ],
    "domain.model": ["Model"],
    "domain.stages": ["Change", "Stage"],
    "domain.transforms.what_if": ["what_if"],
    "exporting": ["export"],
    "messages": ["FtreeError", "LimitError", "ModelError", "UsageError"],
    "readers.loading": ["examples", "load"],
    "readers.objects": ["build"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(import_module(f".{module}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module 'ftree' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
