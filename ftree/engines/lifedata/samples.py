"""The times to failure and the suspensions of each group of a journal."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from ftree.domain.journals import IDENTITY, MODES, Entry, Journal
from ftree.domain.names import counted, natural_sort_key
from ftree.messages import ModelError, Problem, Speller, UsageError, latinised, warning

# Two failures of one unit on one day are, on average, about this far apart.
_WITHIN_A_DAY = 8.0
_HOUR = timedelta(hours=1)

Key = tuple[str, ...]


class Spell(NamedTuple):
    """Hours of operation, and the failure that ends them, if one does."""

    hours: float
    entry: Entry | None
    # Hours since the start of the period, in a dated journal.
    began: float = 0.0
    copies: int = 1


@dataclass
class Sample:
    name: str
    label: str = ""
    units: int | None = None
    spells: list[Spell] = field(default_factory=list)
    # In a dated journal: when each failure came, as a share of the period.
    moments: list[float] = field(default_factory=list)
    # Whether only the total time is known, and not each unit's.
    pooled: bool = False


class Period(NamedTuple):
    start: datetime
    end: datetime

    @property
    def hours(self) -> float:
        return (self.end - self.start) / _HOUR


def look_alikes(journal: Journal, keys: Sequence[str]) -> Iterator[Problem]:
    """Values that would make two groups, or two units, of one."""
    for key in dict.fromkeys([*keys, *IDENTITY]):
        first: dict[str, str] = {}
        places = {entry.values.get(key, ""): entry.place for entry in reversed(journal.entries)}
        for text, place in sorted(places.items(), key=lambda own: own[1]):
            if (other := first.setdefault(latinised(text.upper()).replace(" ", ""), text)) != text:
                yield warning(f'"{text}" and "{other}" look alike, and are taken as two', place)


def _key(entry: Entry, keys: Sequence[str]) -> Key:
    return tuple([entry.values.get(key, "") for key in keys])


def _name(key: Key) -> str:
    return "-".join(own or "(blank)" for own in key) or "all"


def _samples(
    journal: Journal, keys: Sequence[str], which: Sequence[str], populations: Mapping[Key, Sample]
) -> list[Sample]:
    """A failure of another cause, symptom or part ends a life too, and counts as a suspension."""
    how = [key for key in keys if key not in which]
    for key in (key for key in keys if key not in (*IDENTITY, *MODES)):
        kind = "a way in which any unit can fail" if key in how else "a kind of unit"
        journal.warnings.append(warning(f'each "{journal.titles[key]}" is taken as {kind}'))
    found = []
    for own, whole in populations.items():
        modes = [spell.entry and _key(spell.entry, how) for spell in whole.spells]
        for mode in sorted({mode for mode in modes if mode is not None}) or [("",) * len(how)]:
            values = dict(zip((*which, *how), (*own, *mode), strict=True))
            spells = [
                s if m == mode else s._replace(entry=None)
                for s, m in zip(whole.spells, modes, strict=True)
            ]
            moments = [s.began + s.hours for s in spells if s.entry] if journal.dated else []
            name, label = (
                _name(tuple(values[k] for k in keys)),
                journal.labels.get(values.get("element", ""), ""),
            )
            found.append(Sample(name, label, whole.units, spells, moments, whole.pooled))
    return sorted(found, key=lambda sample: natural_sort_key(sample.name))


def of_durations(journal: Journal, keys: Sequence[str]) -> list[Sample]:
    working = [entry for entry in journal.entries if not entry.failed]

    def is_mode(key: str) -> bool:
        """A column that is filled in only for failures says how they came about."""
        empty = bool(working) and not any(entry.values.get(key) for entry in working)
        return key in MODES or (key not in IDENTITY and empty)

    which = [key for key in keys if not is_mode(key)]
    populations: dict[Key, Sample] = defaultdict(lambda: Sample(""))
    for entry in journal.entries:
        spell = Spell(entry.hours or 0.0, entry if entry.failed else None)
        populations[_key(entry, which)].spells.append(spell)
    return _samples(journal, keys, which, populations)


def of_dates(
    journal: Journal, keys: Sequence[str], period: Period, units: Mapping[str, int]
) -> list[Sample]:
    """A unit's first spell begins at 0, and the others at repairs. `units[""]` is the default."""
    which, pooled = [key for key in keys if key in IDENTITY], "unit" not in journal.titles
    # For each population, each element in it, and each unit of that.
    nested: dict[Key, dict[str, dict[Key, list[Entry]]]] = defaultdict(
        lambda: defaultdict(lambda: defaultdict(list))
    )
    for entry in journal.entries:
        # A mere defect still shows that its element was watched.
        if entry.failed or "unit" not in which:
            seen = nested[_key(entry, which)][entry.values.get("element", "")]
        if entry.failed:
            seen[_key(entry, IDENTITY[1:])].append(entry)
    batteries = {key[which.index("battery")] for key in nested} if "battery" in which else set()
    elements = {element for own in nested.values() for element in own}
    for name in sorted(units.keys() - {"", *elements, *batteries, *map(_name, nested)}):
        if which != ["element"]:
            raise UsageError(
                f'--units names "{name}", which is no element or '
                f"group.{Speller(elements).hint(name)}"
            )
        hint = Speller(elements).hint(name)
        journal.warnings.append(
            warning(f'"{name}" has no record, and is taken never to have failed.{hint}')
        )
        nested[name,][name] = {}
    populations = {}
    for key, members in nested.items():
        sample = populations[key] = Sample("", units=0)
        for element in members if "element" in which else sorted(elements):
            names = _name(key), element, *(own for own in key if own in batteries)
            count = (
                1
                if "unit" in which
                else next((units[n] for n in names if n and n in units), units.get(""))
            )
            seen = members.get(element, {})
            if count is None:
                raise UsageError(
                    f'say how many units of "{element or "it"}" were watched, with --units N: '
                    "those that never failed count too"
                )
            if len(seen) > count:
                place = list(seen.values())[count][0].place
                message = (
                    f'"{_name(key)}" has records for {counted(len(seen), "unit")}, and --units is '
                    f"{count:,}"
                )
                raise ModelError([Problem(message, place)])
            sample.units, sample.pooled = (
                (sample.units or 0) + count,
                sample.pooled or (pooled and count > 1),
            )
            for entries in seen.values():
                sample.spells += _spells(journal, entries, period, pooled and count > 1)
            if count > len(seen):
                sample.spells.append(Spell(period.hours, None, 0, count - len(seen)))
    for key_of_part in ("battery", "side") if "unit" not in which else ():
        parts = {entry.values.get(key_of_part) for entry in journal.entries}
        if len(parts) > 1 and not any(own.scope in parts for own in journal.units):
            title = journal.titles[key_of_part]
            scope = f'each "{title}"' if key_of_part in which else f'every "{title}" together'
            journal.warnings.append(warning(f"the number of units is taken as that of {scope}"))
    if "unit" in which:
        journal.warnings.append(
            warning("a unit that never failed has no group, so these groups are the worse ones")
        )
    samples = _samples(journal, keys, which, populations)
    for sample in samples:
        sample.moments = [moment / period.hours for moment in sample.moments]
    return samples


def _spells(
    journal: Journal, entries: list[Entry], period: Period, pooled: bool
) -> Iterator[Spell]:
    """If `pooled`, these are several units' failures, and only the hours' sum has a meaning."""
    began = 0.0
    # A date alone is taken at noon.
    times = [
        ((e.when or period.start) - period.start) / _HOUR + 12 * (not e.timed) for e in entries
    ]
    last = None
    for time, entry in sorted(zip(times, entries, strict=True), key=lambda own: own[0]):
        time = min(max(time, 1 / 60), period.hours)
        hours = time - began
        if hours <= 0 and not pooled and last:
            if (entry.timed and last.timed) or hours < -24:
                message = f"this unit is still down from the failure at {last.place}"
                journal.faults.append(("a failure while down", Problem(message, entry.place)))
                continue
            hours = _WITHIN_A_DAY
            message = (
                f"this failure follows another within the day, and is taken {hours:g} h after it"
            )
            journal.warnings.append(warning(message, entry.place))
        yield Spell(hours, entry, began)
        began, last = min(began + hours + (entry.repair or 0), period.hours), entry
    if period.hours > began or pooled:
        yield Spell(period.hours - began, None, began)
