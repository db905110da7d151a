"""The availabilities of the two designs in a comparison."""

from typing import Any

from ftree.analysis.fault_tree.results import Analysis
from ftree.messages import (
    LimitError,
    Message,
    ModelError,
    Problem,
    UsageError,
    problems_behind,
    sentences,
    warning,
)

from .results import Availability
from .run import availability, repairable_system


def compare_designs(
    sides: tuple[Analysis, Analysis], **limits: Any
) -> tuple[tuple[Availability, Availability] | None, list[Problem]]:
    """Return the availability of each side, and the warnings.

    There is no pair unless both sides are repaired throughout and can be solved. `limits` are the
    `jobs`, `memory` and `timeout` of `availability`.
    """
    try:
        for side in sides:
            repairable_system(side.model, side.results[0].name)
    except (ModelError, UsageError):
        return None, []
    try:
        old, new = (
            availability(
                side.model, top=side.results[0].name, mission_time=side.mission_time, **limits
            )
            for side in sides
        )
    except (ModelError, LimitError) as error:
        message = sentences(Message("The availabilities are not compared."), error.description)
        return None, [warning(message, code="availability-not-compared")]
    return (old, new), problems_behind([*old.warnings, *new.warnings])
