"""The times to failure and the suspensions of each group of a journal.

The columns by which the user groups are of two kinds. Some, such as the element, divide the units
into populations. Others, such as the cause, divide the failures of a population into modes. Each
mode of each population gets a `Sample`.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from ftree.domain.journals import FAILURE_MODE_KEYS, IDENTITY_KEYS, Entry, Journal
from ftree.domain.names import natural_sort_key
from ftree.messages import ElementName, Message, Problem, warning

# These are parts of the names of groups, which programs use. So they are never translated.
BLANK_NAME = "(blank)"
_UNGROUPED_NAME = "all"

# The values of a record in several columns.
Values = tuple[str, ...]


class Spell(NamedTuple):
    """An interval of operation. It ends with the failure in `entry`, or else is a suspension."""

    hours: float
    failure: Entry | None
    # In a dated journal: the hours from the start of the period to the start of the interval.
    start: float = 0.0
    # The number of units that have this same interval.
    copies: int = 1


@dataclass
class Sample:
    """The intervals of operation of one group."""

    name: str
    label: str = ""
    units: int | None = None
    spells: list[Spell] = field(default_factory=list)
    # In a dated journal: the time of each failure, as a fraction of the period.
    failure_times: list[float] = field(default_factory=list)
    # Whether only the total time is known, and not the time of each unit.
    is_pooled: bool = False


class Period(NamedTuple):
    """The time during which a journal was kept."""

    start: datetime
    end: datetime

    @property
    def hours(self) -> float:
        return (self.end - self.start) / timedelta(hours=1)


class Sampling(NamedTuple):
    """The samples of a journal, and the problems that were found while making them."""

    samples: list[Sample]
    warnings: list[Problem]
    bad_rows: list[Problem]


def values_of(entry: Entry, keys: Sequence[str]) -> Values:
    """Return the values of a record in these columns."""
    return tuple([entry.values.get(key, "") for key in keys])


def group_name(values: Values) -> str:
    """Return the name of the group that has these values, such as "door-wear"."""
    return "-".join(value or BLANK_NAME for value in values) or _UNGROUPED_NAME


def samples_from_durations(journal: Journal, group_keys: Sequence[str]) -> Sampling:
    """Return the samples of a journal in which each row gives the hours of one unit."""
    suspensions = [entry for entry in journal.entries if not entry.failed]
    population_keys = [key for key in group_keys if not _is_failure_mode(key, suspensions)]
    populations: dict[Values, Sample] = defaultdict(lambda: Sample(""))
    for entry in journal.entries:
        spell = Spell(entry.hours or 0.0, entry if entry.failed else None)
        populations[values_of(entry, population_keys)].spells.append(spell)
    samples = split_by_failure_mode(populations, population_keys, group_keys, journal.labels)
    return Sampling(samples, list(grouping_warnings(journal, population_keys, group_keys)), [])


def _is_failure_mode(key: str, suspensions: Sequence[Entry]) -> bool:
    """A column of unknown meaning gives the failure mode if it is filled in only for failures."""
    if key in FAILURE_MODE_KEYS:
        return True
    if key in IDENTITY_KEYS or not suspensions:
        return False
    return not any(entry.values.get(key) for entry in suspensions)


def split_by_failure_mode(
    populations: Mapping[Values, Sample],
    population_keys: Sequence[str],
    group_keys: Sequence[str],
    element_labels: Mapping[str, str],
) -> list[Sample]:
    """Return a named sample for each failure mode of each population, in the order of the names.

    The modes are competing risks: a failure of another mode ends a life too, and counts as a
    suspension.
    """
    mode_keys = [key for key in group_keys if key not in population_keys]
    samples = []
    for population_values, population in populations.items():
        spell_modes = [
            values_of(spell.failure, mode_keys) if spell.failure else None
            for spell in population.spells
        ]
        modes = sorted({mode for mode in spell_modes if mode is not None})
        # A population without failures still gets one sample.
        for mode in modes or [("",) * len(mode_keys)]:
            values = dict(
                zip((*population_keys, *mode_keys), (*population_values, *mode), strict=True)
            )
            spells = [
                spell if spell_mode == mode else spell._replace(failure=None)
                for spell, spell_mode in zip(population.spells, spell_modes, strict=True)
            ]
            name = group_name(tuple(values[key] for key in group_keys))
            label = element_labels.get(values.get("element", ""), "")
            samples.append(
                Sample(name, label, population.units, spells, is_pooled=population.is_pooled)
            )
    return sorted(samples, key=lambda sample: natural_sort_key(sample.name))


def grouping_warnings(
    journal: Journal, population_keys: Sequence[str], group_keys: Sequence[str]
) -> Iterator[Problem]:
    """Say how each grouping column of unknown meaning is understood."""
    for key in group_keys:
        if key in IDENTITY_KEYS or key in FAILURE_MODE_KEYS:
            continue
        title = journal.titles[key]
        if key in population_keys:
            message = Message('Each value of "{title}" is taken as a kind of unit.', title=title)
        else:
            message = Message(
                'Each value of "{title}" is taken as a way in which any unit can fail.', title=title
            )
        yield warning(message, code="assumed-grouping", element=ElementName("column", title))
