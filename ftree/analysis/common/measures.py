"""The four measures of failure, and a number that knows which of them it is."""

from dataclasses import dataclass
from enum import StrEnum

from ftree.messages import Message, UsageError

from .ratios import gain_of


class Measure(StrEnum):
    """The question that a number answers."""

    # Does it fail at any time in the period? A repair or a renewal does not undo a failure.
    UNRELIABILITY = "unreliability"
    # Is it failed at this instant?
    UNAVAILABILITY = "unavailability"
    # For what share of the period is it failed?
    MEAN_UNAVAILABILITY = "mean unavailability"
    # How often does it fail?
    FREQUENCY = "frequency"


MEASURE_NAMES = {
    Measure.UNRELIABILITY: Message("Unreliability"),
    Measure.UNAVAILABILITY: Message("Unavailability"),
    Measure.MEAN_UNAVAILABILITY: Message("Mean unavailability"),
    Measure.FREQUENCY: Message("Frequency"),
}


@dataclass(frozen=True)
class Measured:
    """A number with its measure. It is not a float, so arithmetic cannot lose the measure.

    Attributes
    ----------
    value : float
        A probability, or a frequency per hour.
    measure : Measure
    time : float
        The instant of an unavailability, or else the end of a period that starts at 0, in hours.
    method : str
        How the value was found, such as "exact", "estimate" or "upper bound".
    interval : tuple of float, or None
        The bounds of a value that is not exact, or the confidence interval of an estimate.
    """

    value: float
    measure: Measure
    time: float
    method: str = "exact"
    interval: tuple[float, float] | None = None

    @property
    def is_bound(self) -> bool:
        """Whether only bounds of the figure are known, so that its value is no estimate."""
        return self.method in ("bounds", "upper bound", "lower bound")

    def gain_from(self, before: "Measured") -> float | None:
        """Return this value divided by an earlier one, or None if that ratio is undefined."""
        self._require_same_measure(before)
        return gain_of(before.value, self.value)

    def reduction_from(self, before: "Measured") -> float:
        """Return an earlier value minus this one."""
        self._require_same_measure(before)
        return before.value - self.value

    def _require_same_measure(self, other: "Measured") -> None:
        if other.measure != self.measure:
            raise UsageError(
                Message(
                    "These are different measures, so they cannot be compared: {first}; {second}.",
                    first=MEASURE_NAMES[other.measure],
                    second=MEASURE_NAMES[self.measure],
                )
            )
