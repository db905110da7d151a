"""Common-cause failure (CCF) groups, and the rules that their numbers must keep.

The level of a common-cause event is the number of members that it fails. The events and parameters
of a group are made in `transforms/ccf.py`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ftree.messages import ElementName, Joined, Location, Message, Problem, errors_among

from .expressions import Expression, Parameter

MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
# Published factors are rounded, so their sum may differ from 1 by this much.
_SUM_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class CommonCauseGroup:
    """Basic events that can fail together from one cause.

    `model` is one of `MODELS`. `distribution` is the total probability that one member fails.
    `factors` maps each level to its factor, in ascending order of level.
    """

    name: str
    label: str
    model: str
    members: tuple[str, ...]
    distribution: Expression
    factors: Mapping[int, Expression]
    location: Location | None = None

    def parameter(self, part: str, level: int | None = None) -> str:
        """Return the name of the parameter that holds one of the group's numbers.

        `part` is "distribution", "factor", or "level" for the computed probability of one event of
        a level. The numbers are parameters so that each is set and sampled once for the group.
        """
        return f"{self.name}.{part}-{level}" if level else f"{self.name}.{part}"

    @property
    def levels(self) -> list[int]:
        """The levels that have events. Level 1 is a member's independent failure."""
        return sorted({1, *self.factors})

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings about the group's size, levels and numbers."""
        yield from self._level_problems()
        yield from self._factor_problems()
        if isinstance(self.distribution, float) and not 0 <= self.distribution <= 1:
            description = Message(
                'Common-cause group "{group}" has probability {value:g}, outside [0, 1].',
                group=self.name,
                value=self.distribution,
            )
            yield self._problem(description, "probability-out-of-range")

    def errors_with(self, parameters: Mapping[str, Parameter]) -> list[Problem]:
        """Return the errors that the group has if its numbers are taken from these parameters."""
        factors = {
            level: parameters[self.parameter("factor", level)].value for level in self.factors
        }
        distribution = parameters[self.parameter("distribution")].value
        return errors_among(replace(self, factors=factors, distribution=distribution).problems())

    def _lowest_factor_level(self) -> int:
        if self.model == "beta-factor":
            return len(self.members)
        return 2 if self.model == "MGL" else 1

    def _level_problems(self) -> Iterator[Problem]:
        size, lowest, levels = len(self.members), self._lowest_factor_level(), sorted(self.factors)
        has_no_gap = levels == list(range(lowest, lowest + len(levels)))
        if size < 2:
            description = Message(
                'Common-cause group "{group}" needs at least 2 members.', group=self.name
            )
            yield self._problem(description, "too-few-members")
        elif not levels or not has_no_gap or levels[-1] > size:
            yield self._problem(self._wrong_levels(), "wrong-factor-levels")
        elif levels[-1] < size:
            description = Message(
                'Common-cause group "{group}" has no factor above level {level}, '
                "so the higher factors are 0.",
                group=self.name,
                level=levels[-1],
            )
            yield self._problem(description, "missing-factors", "warning")

    def _wrong_levels(self) -> Message:
        size, lowest = len(self.members), self._lowest_factor_level()
        levels = Joined(map(str, sorted(self.factors)))
        if lowest < size:
            return Message(
                'Common-cause group "{group}" has factors for levels [{levels}], '
                "but {model} takes levels {lowest} to {highest}.",
                group=self.name,
                levels=levels,
                model=self.model,
                lowest=lowest,
                highest=size,
            )
        return Message(
            'Common-cause group "{group}" has factors for levels [{levels}], '
            "but {model} takes level {level}.",
            group=self.name,
            levels=levels,
            model=self.model,
            level=size,
        )

    def _factor_problems(self) -> Iterator[Problem]:
        numbers = [factor for factor in self.factors.values() if isinstance(factor, float)]
        must_sum_to_one = self._lowest_factor_level() == 1 and len(numbers) == len(self.factors)
        if not all(0 <= number <= 1 for number in numbers):
            description = Message(
                'Common-cause group "{group}" has a factor outside [0, 1].', group=self.name
            )
            yield self._problem(description, "factor-out-of-range")
        elif must_sum_to_one and abs(sum(numbers) - 1) > _SUM_TOLERANCE:
            description = Message(
                'The factors of common-cause group "{group}" sum to {total:.6g}, not to 1.',
                group=self.name,
                total=sum(numbers),
            )
            # The formula of the alpha-factor model normalises its factors.
            is_error = self.model == "phi-factor"
            yield self._problem(description, "wrong-factor-sum", "error" if is_error else "warning")

    def _problem(
        self, description: Message, code: str, severity: Literal["error", "warning"] = "error"
    ) -> Problem:
        element = ElementName("common-cause-group", self.name)
        return Problem(description, self.location, severity, code=code, element=element)
