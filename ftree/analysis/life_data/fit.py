"""Failure laws and indicators from a plant's journal."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple, get_args

from ftree.analysis.common.options import Options, options_given
from ftree.domain.journals import IDENTITY, Entry, Journal
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.quantities import HOURS_A_YEAR, to_period
from ftree.engines.lifedata.groups import GroupFit, Settings, fit_group
from ftree.engines.lifedata.model_data import DataLaw, model_data
from ftree.engines.lifedata.samples import Period, Sample, look_alikes, of_dates, of_durations
from ftree.messages import (
    Location,
    ModelError,
    Problem,
    Speller,
    UsageError,
    english_texts,
    in_file_order,
    warning,
)
from ftree.readers.journals import read_journal
from ftree.readers.journals.codes import key_of
from ftree.readers.loading import Source
from ftree.registry import Displayed

from .observation_period import period_of, units_of

DateOrder = Literal["dmy", "mdy", "ymd"]
_MOST_WARNINGS = 30


class Rows(NamedTuple):
    """`set_aside` counts the rows that are not used, by the reason."""

    read: int
    used: int
    set_aside: Mapping[str, int]


class Share(NamedTuple):
    """The failures, and their hours of downtime, that have one value in one column."""

    by: str
    name: str
    failures: int
    downtime: float


@dataclass(frozen=True, kw_only=True)
class Fit(Displayed):
    """One group for each element: `fit["door"]`, or `fit.groups`. Times are in hours.

    Exported as XML, it is Open-PSA data that `load(..., data=...)` takes.
    """

    groups: tuple[GroupFit, ...]
    rows: Rows
    period: Period | None
    aged: bool
    confidence: float
    gamma: float
    service_time: float
    pareto: tuple[Share, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    data_law: DataLaw
    files: tuple[str, ...]
    checksums: Mapping[str, str] = field(repr=False)
    options: Options = field(repr=False)

    def __getitem__(self, name: str) -> GroupFit:
        return {group.name: group for group in self.groups}[name]

    def _data(self) -> tuple[Model, list[str]]:
        origin = (
            f"The laws of {quoted([own.name for own in self.groups])} are fitted to "
            f"{', '.join(self.files)}."
        )
        return model_data(self.groups, self.data_law, (origin, *self.notes))


def fit(
    *journals: Source,
    start: date | str | None = None,
    end: date | str | None = None,
    units: int | Mapping[str, int] | None = None,
    aged: bool = False,
    group: str | Iterable[str] | None = None,
    sheets: str | Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    codes: Source | Iterable[Source] = (),
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
    confidence: float | None = None,
    gamma: float | None = None,
    service_time: float | str | None = None,
    data_law: DataLaw | None = None,
) -> Fit:
    """Fit seven laws to each group of a journal, with its suspensions, and rank them by AICc.

    A journal holds durations, or dated records. Those need the period from `start` to `end`, and
    how many `units` were watched: one number, or a mapping by element with "" for the rest.
    They are taken as new at the start; if `aged`, laws are fitted to the lives after a repair.
    `group` names the columns to group by, `sheets` the sheets to read, and `columns` maps a meaning
    to a title. A bad row is an error, or with `skip_bad` is set aside and counted. The
    `confidence` is 0.9, the `gamma` percent 90 and the `service_time` a year, unless given.

    >>> import ftree
    >>> result = ftree.fit("example:coke-journal")
    >>> result["A5"].best, result["A5"].failures, result["A5"].suspensions
    ('exponential', 73, 65)
    """
    options = _options(options_given(locals()))
    settings = _settings(confidence, gamma, service_time, aged)
    for value, choices in ((date_order or "dmy", DateOrder), (data_law or "best", DataLaw)):
        if value not in get_args(choices):
            raise UsageError(f'"{value}" is not one of {quoted(get_args(choices))}')
    tables = [codes] if isinstance(codes, str | os.PathLike) else list(codes)
    if not journals or not all(isinstance(own, str | os.PathLike) for own in (*journals, *tables)):
        raise UsageError("give the path of each journal as an argument of its own")
    files = [os.fspath(own) for own in journals]
    picked = [sheets] if isinstance(sheets, str) else list(sheets)
    journal = read_journal(
        files, [os.fspath(own) for own in tables], picked, columns or {}, date_order
    )
    keys, period = _keys(journal, group), None
    if journal.dated:
        period = period_of(journal, start, end, date_order)
        _refuse_faults(journal, skip_bad)
        samples = of_dates(journal, keys, period, units_of(journal, units, keys))
    elif aged or any(own is not None for own in (start, end, units, date_order)):
        raise UsageError(
            "this journal holds durations, so a period, units, --aged and a date order do nothing. "
            "If it has dates too, --column time=none uses those"
        )
    else:
        for place in [own.place for own in journal.periods] + [own.place for own in journal.units]:
            message = "this is not used: among durations, a unit that still works needs a row"
            journal.warnings.append(warning(message, place))
        samples = of_durations(journal, keys)
    _refuse_faults(journal, skip_bad)
    _require_time(journal, samples)
    warnings = _warnings(journal, keys)
    groups = tuple(fit_group(sample, settings, warnings) for sample in samples)
    aside = journal.set_aside + Counter(kind for kind, _ in journal.faults)
    if journal.dated:
        aside += Counter("a defect without failure" for own in journal.entries if not own.failed)
    refused = {problem.location for _, problem in journal.faults}
    return Fit(
        groups=groups,
        rows=Rows(journal.read, journal.read - aside.total(), dict(aside)),
        period=period,
        aged=bool(aged),
        confidence=settings.confidence,
        gamma=100 * settings.gamma,
        service_time=settings.service_time,
        pareto=_pareto([own for own in journal.entries if own.failed and own.place not in refused]),
        notes=tuple(dict.fromkeys(journal.notes)),
        warnings=english_texts(warnings),
        data_law=data_law or "best",
        files=tuple(files),
        checksums=journal.checksums,
        options=options,
    )


def _options(given: Options) -> Options:
    """As the command line spells them."""
    options = {key: own for key, own in given.items() if key != "journals"}
    if "sheets" in options:
        options["sheet"] = options.pop("sheets")
    for key, flag in (("units", "units"), ("columns", "column")):
        if isinstance(pairs := options.get(key), Mapping):
            del options[key]
            options[flag] = [f"{name}={own}".removeprefix("=") for name, own in pairs.items()]
    return options


def _settings(
    confidence: float | None, gamma: float | None, time: float | str | None, aged: bool
) -> Settings:
    if confidence is not None and not 0.5 <= confidence < 1:
        raise UsageError(f"the confidence must be from 0.5 to below 1, not {confidence:g}")
    if gamma is not None and not 1 < gamma < 100:
        raise UsageError(f"gamma is a percentage between 1 and 100, such as 90, not {gamma:g}")
    return Settings(
        confidence or 0.9,
        (gamma or 90) / 100,
        HOURS_A_YEAR if time is None else to_period(time),
        aged,
    )


def _keys(journal: Journal, group: str | Iterable[str] | None) -> list[str]:
    if group is None:
        return ["element"] * ("element" in journal.titles)
    keys, titles = [], {title.casefold(): key for key, title in journal.titles.items()}
    for name in [group] if isinstance(group, str) else group:
        if (key := titles.get(name.casefold()) or key_of(name)) not in journal.titles:
            known = list(journal.titles.values())
            hint = Speller(known).hint(name) or f" It has {quoted(known)}."
            raise UsageError(f'the journal has no column "{name}" to group by.{hint}')
        keys.append(key)
    return list(dict.fromkeys(keys))


def _refuse_faults(journal: Journal, skip_bad: bool) -> None:
    if journal.faults and not skip_bad:
        advice = Problem("mend these rows, or set them aside with --skip-bad")
        raise ModelError([advice, *(problem for _, problem in journal.faults)])
    if journal.faults and not journal.entries:
        raise ModelError([problem for _, problem in journal.faults])


def _require_time(journal: Journal, samples: Sequence[Sample]) -> None:
    place = Location(journal.files[0])
    if not samples:
        raise ModelError(
            [
                Problem(
                    "no row gives a failure or a time; name an element with --units NAME=N", place
                )
            ]
        )
    for sample in samples:
        if not sum(spell.hours * spell.copies for spell in sample.spells) > 0:
            raise ModelError([Problem(f'"{sample.name}" has no time in operation', place)])
    if twice := [name for name, count in Counter(own.name for own in samples).items() if count > 1]:
        raise ModelError([Problem(f"two groups would have the name {quoted(twice)}", place)])


def _warnings(journal: Journal, keys: Sequence[str]) -> list[str]:
    skipped = (
        warning(f"{own.message}; the row is set aside", own.location) for _, own in journal.faults
    )
    problems = in_file_order([*journal.warnings, *look_alikes(journal, keys), *skipped])
    warnings = [str(problem) for problem in problems[:_MOST_WARNINGS]]
    warnings += [f"and {len(problems) - len(warnings):,} more like those"] * (
        len(problems) > len(warnings)
    )
    used = {*keys, "element", "cause", "consequence", *IDENTITY * journal.dated}
    if idle := [title for key, title in journal.titles.items() if key not in used]:
        warnings.append(f"these columns are not used, but can be grouped by: {quoted(idle, 30)}")
    instant = sum(entry.repair == 0 for entry in journal.entries)
    if journal.dated and instant and all(entry.failed for entry in journal.entries):
        warnings.append(
            f"a record without downtime counts as a failure ({instant:,} here); mark mere defects "
            'with 0 in a column "failed"'
        )
    return warnings


def _pareto(failures: Sequence[Entry]) -> tuple[Share, ...]:
    shares = []
    for key in ("element", "cause"):
        repairs: dict[str, list[float]] = defaultdict(list)
        for entry in (own for own in failures if key in own.values):
            repairs[entry.values[key] or "(blank)"].append(entry.repair or 0)
        found = (Share(key, name, len(own), float(sum(own))) for name, own in repairs.items())
        shares += sorted(found, key=lambda share: -share.failures)
    return tuple(shares)
