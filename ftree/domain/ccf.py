"""Common-cause groups. Each member becomes an OR of the group's events that fail it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

from ftree.domain.events import Connective
from ftree.messages import LimitError, Location, Problem, errors_among, warning

from .events import BasicEvent, Formula, Gate
from .expressions import Expression, Operation, Parameter

MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
# Every subset of 16 members.
MOST_EVENTS = 2**16 - 1
_ROUNDED = 1e-3


@dataclass(frozen=True, eq=False)
class CommonCauseGroup:
    name: str
    label: str
    model: str
    members: tuple[str, ...]
    distribution: Expression
    # By level.
    factors: Mapping[int, Expression]
    location: Location | None = None

    def parameter(self, part: str, level: int | None = None) -> str:
        """Its numbers become parameters, so that they are set and sampled once for the group."""
        return f"{self.name}.{part}" + (f"-{level}" if level else "")

    @property
    def levels(self) -> list[int]:
        return sorted({1, *self.factors})

    @property
    def computed(self) -> str:
        """Why the probability of a level takes no value from outside."""
        names = self.parameter("distribution"), self.parameter("factor", max(self.factors))
        return f'it is computed; name "{names[0]}", or a factor such as "{names[1]}"'

    def problems(self) -> Iterator[Problem]:
        start, size, place = f'common-cause group "{self.name}"', len(self.members), self.location
        first = size if self.model == "beta-factor" else 2 if self.model == "MGL" else 1
        given = sorted(self.factors)
        if size < 2:
            yield Problem(f"{start} needs at least 2 members", place)
        elif given != list(range(first, first + len(given))) or not given or given[-1] > size:
            wanted = f"levels {first} to {size}" if first < size else f"level {size}"
            yield Problem(
                f"{start} has factors for levels {given}; {self.model} takes {wanted}", place
            )
        elif given[-1] < size:
            yield warning(f"{start} has no factor above level {given[-1]}, so those are 0", place)
        numbers = [value for value in self.factors.values() if isinstance(value, float)]
        if not all(0 <= value <= 1 for value in numbers):
            yield Problem(f"{start} has a factor outside [0, 1]", place)
        elif first == 1 and len(numbers) == len(given) and abs(sum(numbers) - 1) > _ROUNDED:
            message = f"the factors of {start} sum to {sum(numbers):.6g}, not to 1"
            yield Problem(message, place, "error" if self.model == "phi-factor" else "warning")
        if isinstance(self.distribution, float) and not 0 <= self.distribution <= 1:
            yield Problem(f"{start} has probability {self.distribution:g}, outside [0, 1]", place)

    def faults_with(self, parameters: Mapping[str, Parameter]) -> list[Problem]:
        """Its errors once its parameters have been given other values."""
        factors = {own: parameters[self.parameter("factor", own)].value for own in self.factors}
        total = parameters[self.parameter("distribution")].value
        return errors_among(replace(self, factors=factors, distribution=total).problems())

    def parameters(self) -> Iterator[Parameter]:
        total = self.parameter("distribution")
        yield Parameter(total, self.distribution, location=self.location)
        for level, factor in self.factors.items():
            yield Parameter(self.parameter("factor", level), factor, location=self.location)
        for level in self.levels:
            value = Operation("mul", (total, self._share(level)))
            yield Parameter(self.parameter("level", level), value, location=self.location)

    def _share(self, level: int) -> Expression:
        """Of a member's total probability, for one event that fails `level` members."""
        factor = {own: self.parameter("factor", own) for own in self.factors}
        ways = float(math.comb(len(self.members) - 1, level - 1))
        if self.model == "phi-factor":
            return factor[level]
        if self.model == "alpha-factor":
            weighted = [Operation("mul", (float(own), name)) for own, name in factor.items()]
            return Operation("div", (weighted[level - 1], Operation("add", tuple(weighted)), ways))
        reached: list[Expression] = [name for own, name in factor.items() if own <= level]
        further = [name for own, name in factor.items() if own > level][:1]
        reached += [Operation("sub", (1.0, name)) for name in further]
        return Operation("div", (Operation("mul", tuple(reached)), ways))

    def events(self, own: Mapping[str, BasicEvent]) -> Iterator[BasicEvent | Gate]:
        """`own` has the members' own definitions, for their labels and subsystems."""
        if sum(math.comb(len(self.members), level) for level in self.levels) > MOST_EVENTS:
            raise LimitError(
                f'{self.location}: common-cause group "{self.name}" has {len(self.members):,} '
                f"members, which pass the limit of {MOST_EVENTS:,} events a group (16 members "
                "with every level)"
            )
        causes: dict[str, list[str]] = {member: [] for member in self.members}
        for level in self.levels:
            for failed in combinations(self.members, level):
                name = f"[{'+'.join(failed)}]" if level <= 16 else f"[all of {self.name}]"
                label = f"Common cause in {self.label or self.name}"
                if level == 1:
                    label = f"{own[failed[0]].label or failed[0]}, by itself"
                subsystems = {own[member].subsystem for member in failed}
                yield BasicEvent(
                    name,
                    self.parameter("level", level),
                    label=label,
                    subsystem=subsystems.pop() if len(subsystems) == 1 else None,
                    location=self.location,
                )
                for member in failed:
                    causes[member].append(name)
        for member, names in causes.items():
            subsystem = own[member].subsystem
            attributes = {
                **own[member].attributes,
                **({"subsystem": subsystem} if subsystem else {}),
            }
            formula, label = Formula(Connective.OR, tuple(names)), own[member].label
            yield Gate(member, formula, label=label, attributes=attributes, location=self.location)
