"""A model's problems, one a line."""

from typing import BinaryIO

from ftree.analysis.validate import Validation
from ftree.domain.names import counted
from ftree.registry import ExportOptions

from .page import Page


def write_validation(validation: Validation, stream: BinaryIO, options: ExportOptions) -> None:
    page = Page(stream)
    for problem in validation.problems:
        place = f"{problem.location}: " if problem.location else ""
        page.line(f"{place}{'warning: ' * (problem.severity == 'warning')}{problem.message}")
    if model := validation.model:
        sizes = {
            "gate": model.gates,
            "basic event": model.basic_events,
            "house event": model.house_events,
            "parameter": model.parameters,
            "stage": model.stages,
            "change": model.changes,
            "event tree": model.scenarios.trees,
            "common-cause group": model.common_causes,
            "substitution": model.substitutions,
        }
        contents = ", ".join(counted(len(items), noun) for noun, items in sizes.items() if items)
        page.line(f"The model is valid: {contents}.")
