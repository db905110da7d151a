"""What a method starts from, and what it gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import UsageError


class Step(NamedTuple):
    """Some words, and perhaps a table."""

    text: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str | float]] = ()


@dataclass(frozen=True)
class Explanation:
    """`reliability` is the chance that the top event does not hold, as the method finds it."""

    method: str
    title: str
    steps: Sequence[Step]
    reliability: float | None = None
    bounds: tuple[float, float] | None = None


@dataclass
class Subject:
    model: Model
    top: str
    time: float

    @cached_property
    def events(self) -> list[str]:
        return self.model.basic_events_below([self.top])

    @cached_property
    def chances(self) -> dict[str, tuple[float, float]]:
        """Each event's chances of being failed and of working."""
        failed, working = evaluator_at(self.model, self.time).probabilities(self.events)
        if missing := [name for name, q in zip(self.events, failed, strict=True) if np.isnan(q)]:
            raise UsageError(f"there is no probability for {quoted(missing)}")
        return dict(
            zip(self.events, zip(failed.tolist(), working.tolist(), strict=True), strict=True)
        )


def shown(value: float) -> str:
    """With enough digits to show how far it is from 1."""
    return f"{value:.{6 + max(0, min(int(-np.log10(abs(1 - value) or 1)), 9))}g}"
