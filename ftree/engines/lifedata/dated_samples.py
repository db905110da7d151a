"""The intervals of operation of each unit, from the dates of its failures."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta

from ftree.domain.journals import IDENTITY_KEYS, Entry, Journal
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Option,
    PluralMessage,
    Problem,
    Speller,
    UsageError,
    sentences,
    warning,
)

from .samples import (
    Period,
    Sample,
    Sampling,
    Spell,
    Values,
    group_name,
    grouping_warnings,
    split_by_failure_mode,
    values_of,
)

# The key of the number of units for everything that is not named.
DEFAULT_COUNT = ""
# Together, these columns tell one unit of an element from another.
_UNIT_KEYS = ("battery", "unit", "side")
_HOUR = timedelta(hours=1)
# These times are in hours. A date without a time of day is taken at noon.
_NOON = 12
_DAY = 24
# No law can fit a failure at time 0, so a failure at the very start is moved by one minute.
_EARLIEST_FAILURE = 1 / 60
# Two failures of one unit on one day are, on average, about this far apart.
_GAP_WITHIN_A_DAY = 8.0

# The failures of each unit of one element.
_FailuresByUnit = dict[Values, list[Entry]]


def samples_from_dates(
    journal: Journal, group_keys: Sequence[str], period: Period, unit_counts: Mapping[str, int]
) -> Sampling:
    """Return the samples of a dated journal.

    A unit's first interval begins with the period, and each later one at the end of a repair.
    `unit_counts` has the number of units by group, element or battery, or under `DEFAULT_COUNT`.
    """
    population_keys = [key for key in group_keys if key in IDENTITY_KEYS]
    builder = _PopulationBuilder(journal, population_keys, period, unit_counts)
    populations = builder.build()
    samples = split_by_failure_mode(populations, population_keys, group_keys, journal.labels)
    for sample in samples:
        sample.failure_times = [
            (spell.start + spell.hours) / period.hours for spell in sample.spells if spell.failure
        ]
    warnings = [
        *builder.warnings,
        *_unit_count_warnings(journal, population_keys),
        *grouping_warnings(journal, population_keys, group_keys),
    ]
    return Sampling(samples, warnings, builder.bad_rows)


class _PopulationBuilder:
    """Makes the intervals of each population, and collects the problems that it finds."""

    def __init__(
        self,
        journal: Journal,
        population_keys: list[str],
        period: Period,
        unit_counts: Mapping[str, int],
    ) -> None:
        self._keys = population_keys
        self._period = period
        self._unit_counts = unit_counts
        self._names_units = "unit" in journal.titles
        self._failures = _sort_failures(journal.entries, population_keys)
        self._elements = sorted({name for elements in self._failures.values() for name in elements})
        self._batteries: set[str] = set()
        if "battery" in population_keys:
            position = population_keys.index("battery")
            self._batteries = {values[position] for values in self._failures}
        self.warnings: list[Problem] = []
        self.bad_rows: list[Problem] = []

    def build(self) -> dict[Values, Sample]:
        """Return a sample without a name for each population."""
        self._add_elements_without_records()
        return {values: self._population(values) for values in self._failures}

    def _add_elements_without_records(self) -> None:
        """An element that has a number of units, but no record, is taken never to have failed."""
        known = {DEFAULT_COUNT, *self._elements, *self._batteries, *map(group_name, self._failures)}
        for name in sorted(self._unit_counts.keys() - known):
            suggestion = Speller(self._elements).suggest(name)
            if self._keys != ["element"]:
                cause = Message(
                    '{option} names "{name}", which is not an element or a group.',
                    option=Option("units"),
                    name=name,
                )
                raise UsageError(sentences(cause, suggestion))
            cause = Message('"{name}" has no record, and is taken never to have failed.', name=name)
            self.warnings.append(
                warning(
                    sentences(cause, suggestion),
                    code="element-without-records",
                    element=ElementName("element", name),
                )
            )
            self._failures[(name,)] = {name: {}}

    def _population(self, values: Values) -> Sample:
        failures_by_element = self._failures[values]
        spells: list[Spell] = []
        total_units = 0
        any_pooled = False
        # A population such as a battery has every element, even one that never failed in it.
        for element in failures_by_element if "element" in self._keys else self._elements:
            failures_by_unit = failures_by_element.get(element, {})
            count = self._unit_count(values, element)
            _check_unit_count(group_name(values), failures_by_unit, count)
            is_pooled = count > 1 and not self._names_units
            for failures in failures_by_unit.values():
                spells += self._spells(failures, is_pooled)
            if units_without_failure := count - len(failures_by_unit):
                spells.append(Spell(self._period.hours, None, 0, units_without_failure))
            total_units += count
            any_pooled |= is_pooled
        return Sample("", units=total_units, spells=spells, is_pooled=any_pooled)

    def _unit_count(self, values: Values, element: str) -> int:
        """Return the number of units for the group, or else its element, or else its battery."""
        if "unit" in self._keys:
            return 1
        batteries = [value for value in values if value in self._batteries]
        for name in (group_name(values), element, *batteries):
            if name != DEFAULT_COUNT and name in self._unit_counts:
                return self._unit_counts[name]
        if DEFAULT_COUNT in self._unit_counts:
            return self._unit_counts[DEFAULT_COUNT]
        if element:
            cause = Message('The number of observed units of "{name}" is not known.', name=element)
        else:
            cause = Message("The number of observed units is not known.")
        advice = Message(
            "Give it with {option}. The units that never failed count too.",
            option=Option("units", "N"),
        )
        raise UsageError(sentences(cause, advice))

    def _spells(self, failures: list[Entry], is_pooled: bool) -> Iterator[Spell]:
        """Yield the intervals of one unit.

        If `is_pooled`, the failures are those of several units, and only the sum of the hours has
        a meaning.
        """
        end = self._period.hours
        timed_failures = [(self._hours_since_start(entry), entry) for entry in failures]
        timed_failures.sort(key=lambda pair: pair[0])
        start = 0.0
        previous = None
        for time, entry in timed_failures:
            hours = min(max(time, _EARLIEST_FAILURE), end) - start
            if hours <= 0 and previous and not is_pooled:
                if (entry.has_time_of_day and previous.has_time_of_day) or hours < -_DAY:
                    self.bad_rows.append(_failure_while_down(entry, previous))
                    continue
                hours = _GAP_WITHIN_A_DAY
                self.warnings.append(_same_day_warning(entry))
            yield Spell(hours, entry, start)
            start = min(start + hours + (entry.repair_time or 0), end)
            previous = entry
        if start < end or is_pooled:
            yield Spell(end - start, None, start)

    def _hours_since_start(self, entry: Entry) -> float:
        start = self._period.start
        hours = ((entry.date or start) - start) / _HOUR
        return hours if entry.has_time_of_day else hours + _NOON


def _sort_failures(
    entries: Sequence[Entry], population_keys: Sequence[str]
) -> dict[Values, dict[str, _FailuresByUnit]]:
    """Return the failures by population, then by element, and then by unit."""
    failures: dict[Values, dict[str, _FailuresByUnit]] = defaultdict(
        lambda: defaultdict(lambda: defaultdict(list))
    )
    for entry in entries:
        if not entry.failed and "unit" in population_keys:
            continue
        # This adds the element even for a defect without failure, which shows that it was observed.
        by_unit = failures[values_of(entry, population_keys)][entry.values.get("element", "")]
        if entry.failed:
            by_unit[values_of(entry, _UNIT_KEYS)].append(entry)
    return failures


def _check_unit_count(name: str, failures_by_unit: _FailuresByUnit, count: int) -> None:
    if len(failures_by_unit) <= count:
        return
    message = PluralMessage(
        '"{name}" has records for {count} unit, but {option} is {given:,}.',
        '"{name}" has records for {count:,} units, but {option} is {given:,}.',
        len(failures_by_unit),
        name=name,
        option=Option("units"),
        given=count,
    )
    first_extra_record = list(failures_by_unit.values())[count][0]
    element = ElementName("element", name)
    raise ModelError(
        [Problem(message, first_extra_record.location, code="too-many-units", element=element)]
    )


def _failure_while_down(entry: Entry, previous: Entry) -> Problem:
    message = Message(
        "This unit is still down from the failure at {location}.", location=previous.location
    )
    return Problem(message, entry.location, code="failure-while-down")


def _same_day_warning(entry: Entry) -> Problem:
    message = Message(
        "This failure follows another one within a day, and is taken to be {hours:g} h after it.",
        hours=_GAP_WITHIN_A_DAY,
    )
    return warning(message, entry.location, code="same-day-failure")


def _unit_count_warnings(journal: Journal, population_keys: Sequence[str]) -> Iterator[Problem]:
    """Say what the number of units is taken to count, where that is in doubt."""
    if "unit" in population_keys:
        message = Message(
            "A unit that never failed has no group. So these groups are the less reliable units."
        )
        yield warning(message, code="biased-groups")
        return
    for key in ("battery", "side"):
        values = {entry.values.get(key) for entry in journal.entries}
        if len(values) < 2 or any(stated.scope in values for stated in journal.stated_unit_counts):
            continue
        title = journal.titles[key]
        if key in population_keys:
            message = Message(
                'The number of units is taken as that of each "{title}".', title=title
            )
        else:
            message = Message(
                'The number of units is taken as the total for every "{title}" together.',
                title=title,
            )
        yield warning(message, code="assumed-unit-count", element=ElementName("column", title))
