"""What a hand method starts from, and the steps of working that it gives."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ftree.domain.model import Model
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import Message, Names, Text, UsageError

# A cell of a step's table: words, a name or a formula, or a number.
Cell = Text | str | float


class Step(NamedTuple):
    """One step of the working: a few sentences, and perhaps a table."""

    text: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str | float]] = ()


def step(
    text: Text, columns: Iterable[Text | str] = (), rows: Iterable[Sequence[Cell]] = ()
) -> Step:
    """Return a step whose texts are strings, since a step is a part of a public result."""
    titles = [title.english() if isinstance(title, Text) else title for title in columns]
    cells = [
        tuple(cell.english() if isinstance(cell, Text) else cell for cell in row) for row in rows
    ]
    return Step(text.english(), titles, cells) if titles else Step(text.english())


@dataclass(frozen=True)
class Explanation:
    """The working of one method.

    `reliability` is 1 - Q as this method finds it, and `bounds` are those of 1 - Q. Where a failure
    can be undone, that is the availability at one instant, and the first step says so.
    """

    method: str
    title: str
    steps: Sequence[Step]
    reliability: float | None = None
    bounds: tuple[float, float] | None = None


class EventProbabilities(NamedTuple):
    """The probabilities that an element has failed and that it works."""

    q: float
    p: float


@dataclass
class Subject:
    """The top event to explain, and the time at which its laws are evaluated."""

    model: Model
    top: str
    time: float

    @cached_property
    def events(self) -> list[str]:
        return self.model.basic_events_below([self.top])

    @cached_property
    def probabilities(self) -> dict[str, EventProbabilities]:
        """The probabilities of every event. All of them must be known."""
        failed, working = evaluator_at(self.model, self.time).probabilities(self.events)
        pairs = map(EventProbabilities, failed.tolist(), working.tolist())
        probabilities = dict(zip(self.events, pairs, strict=True))
        if missing := [name for name, pair in probabilities.items() if math.isnan(pair.q)]:
            raise UsageError(
                Message("There is no probability for {events}.", events=Names(missing))
            )
        return probabilities


def near_one(value: float) -> str:
    """Format a probability with six digits more than its leading nines."""
    nines = int(-math.log10(abs(1 - value) or 1))
    return f"{value:.{6 + max(0, min(nines, 9))}g}"
