"""Fits failure laws and reliability indicators to a plant's journal."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from ftree.domain.dates import DateOrder
from ftree.domain.journals import SET_ASIDE_REASONS, Journal
from ftree.engines.lifedata.dated_samples import samples_from_dates
from ftree.engines.lifedata.groups import fit_sample
from ftree.engines.lifedata.model_data import DataLaw
from ftree.engines.lifedata.samples import BLANK_NAME, Period, Sample, samples_from_durations
from ftree.messages import (
    ElementName,
    Location,
    Message,
    ModelError,
    Names,
    Option,
    Problem,
    Speller,
    UsageError,
    english_texts,
    sentences,
)
from ftree.readers.journals import read_journal
from ftree.readers.journals.columns import column_key
from ftree.readers.loading import Source

from .journal_warnings import journal_warnings, unused_heading_warnings
from .observation_period import choose_period, choose_unit_counts, restrict_to_period
from .options import FitOptions
from .results import Fit, Rows, Share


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
    """Fit seven failure laws to each group of a journal, and rank them by AICc.

    The laws are fitted by maximum likelihood, with the units that still work as suspensions
    (right-censored data). Only the Laplace-Charlier law is fitted by the method of moments.

    A journal holds either durations or dated records. Dated records also need the period of
    observation and the number of units. Give these here, or in rows above the journal's header.

    Parameters
    ----------
    *journals : str or path
        The CSV files or workbooks. Their rows are joined.
    start : date or str, optional
        The first day of the observation.
    end : date or str, optional
        The last day of the observation.
    units : int or mapping, optional
        The number of observed units, including those that never failed. A mapping gives it by
        element, with the key "" for all other elements.
    aged : bool, optional
        If true, the units had an unknown age at the start, and the laws are fitted only to the
        lives after a repair. By default the units are taken as new.
    group : str or iterable of str, optional
        The columns to group by. The default is the element.
    sheets : str or iterable of str, optional
        The sheets to read. The default is all of them.
    columns : mapping, optional
        The title of the column for a meaning, as in ``{"time": "Hours run"}``. The title "none"
        says that no column has the meaning, and "sheet" takes the value from the sheet's name.
    codes : str, path or iterable of them, optional
        Tables that give the name for each code in the journal.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, where the dates do not show it.
    skip_bad : bool, optional
        If true, a bad row is set aside and counted. By default it is an error.
    confidence : float, optional
        The confidence level of the intervals. The default is 0.9.
    gamma : float, optional
        The percentage of the units that survive the gamma-percent life. The default is 90.
    service_time : float or str, optional
        The time over which the efficiency retention is averaged. The default is one year.
    data_law : {"best", "rate", "unavailability"}, optional
        The kind of law that an export as model data writes. The default is "best".

    Returns
    -------
    Fit
        The laws and the indicators of each group.

    Raises
    ------
    ModelError
        If the journal cannot be read, or has bad rows.
    UsageError
        If an option is wrong, or if the period or the number of units is missing.

    Examples
    --------
    >>> import ftree
    >>> result = ftree.fit("example:coke-journal")
    >>> result["A5"].best, result["A5"].failures, result["A5"].suspensions
    ('exponential', 73, 65)
    """
    options = FitOptions(
        start=start,
        end=end,
        units=units,
        aged=aged,
        group=group,
        sheets=sheets,
        columns=columns,
        codes=codes,
        date_order=date_order,
        skip_bad=skip_bad,
        confidence=confidence,
        gamma=gamma,
        service_time=service_time,
        data_law=data_law,
    )
    repeated_options = options.to_repeat()
    settings = options.settings()
    journal = _read(journals, options)
    group_keys = _group_keys(journal, group)
    journal, period, samples = _make_samples(journal, group_keys, options)
    _check_samples(samples, Location(journal.files[0]))
    warnings = journal_warnings(journal, group_keys)
    groups = []
    for sample in samples:
        group_fit, group_warnings = fit_sample(sample, settings)
        groups.append(group_fit)
        warnings += group_warnings
    return Fit(
        groups=tuple(groups),
        rows=_count_rows(journal),
        period=period,
        aged=bool(aged),
        confidence=settings.confidence,
        gamma=100 * settings.gamma,
        service_time=settings.service_time,
        pareto=_pareto_table(journal),
        notes=tuple(dict.fromkeys(journal.notes)),
        warnings=english_texts(warnings),
        data_law=data_law or "best",
        files=journal.files,
        checksums=journal.checksums,
        options=repeated_options,
    )


def _read(journals: Sequence[Source], options: FitOptions) -> Journal:
    codes, sheets = options.codes, options.sheets
    code_tables = [codes] if isinstance(codes, str | os.PathLike) else list(codes)
    paths = (*journals, *code_tables)
    if not journals or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise UsageError(Message("Give the path of each journal as an argument of its own."))
    return read_journal(
        [os.fspath(path) for path in journals],
        [os.fspath(path) for path in code_tables],
        [sheets] if isinstance(sheets, str) else list(sheets),
        options.columns or {},
        options.date_order,
    )


def _group_keys(journal: Journal, group: str | Iterable[str] | None) -> list[str]:
    """Return the keys of the columns to group by. The user names each by its title or meaning."""
    if group is None:
        return ["element"] if "element" in journal.titles else []
    keys_by_title = {title.casefold(): key for key, title in journal.titles.items()}
    keys = []
    for name in [group] if isinstance(group, str) else group:
        key = keys_by_title.get(name.casefold()) or column_key(name)
        if key not in journal.titles:
            titles = journal.titles.values()
            advice = Speller(titles).suggest(name)
            if advice is None and titles:
                advice = Message("You can group by {titles}.", titles=Names(titles))
            cause = Message('The journal has no column "{name}" to group by.', name=name)
            raise UsageError(sentences(cause, advice))
        keys.append(key)
    return list(dict.fromkeys(keys))


def _make_samples(
    journal: Journal, group_keys: Sequence[str], options: FitOptions
) -> tuple[Journal, Period | None, list[Sample]]:
    """Return the journal with all its bad rows and warnings, its period, and its samples."""
    period = None
    if journal.is_dated:
        period = choose_period(journal, options.start, options.end, options.date_order)
        journal = restrict_to_period(journal, period)
        _refuse_bad_rows(journal, options.skip_bad)
        journal, unit_counts = choose_unit_counts(journal, options.units, group_keys)
        sampling = samples_from_dates(journal, group_keys, period, unit_counts)
    else:
        options.refuse_those_for_dates()
        journal = replace(journal, warnings=(*journal.warnings, *unused_heading_warnings(journal)))
        sampling = samples_from_durations(journal, group_keys)
    journal = replace(
        journal,
        bad_rows=(*journal.bad_rows, *sampling.bad_rows),
        warnings=(*journal.warnings, *sampling.warnings),
    )
    _refuse_bad_rows(journal, options.skip_bad)
    return journal, period, sampling.samples


def _refuse_bad_rows(journal: Journal, skip_bad: bool) -> None:
    """Raise an error for the bad rows, unless they may be skipped and other rows remain."""
    if not journal.bad_rows:
        return
    if not skip_bad:
        advice = Message(
            "Correct these rows, or set them aside with {option}.", option=Option("skip-bad", True)
        )
        raise ModelError([Problem(advice, code="bad-rows"), *journal.bad_rows])
    if not journal.entries:
        raise ModelError(journal.bad_rows)


def _check_samples(samples: Sequence[Sample], location: Location) -> None:
    """Refuse samples that have no time in operation, or that share a name."""
    if not samples:
        message = Message(
            "No row gives a failure or a time. Name an element with {option}.",
            option=Option("units", "NAME=N"),
        )
        raise ModelError([Problem(message, location, code="empty-journal")])
    for sample in samples:
        if not sum(spell.hours * spell.copies for spell in sample.spells) > 0:
            message = Message('"{name}" has no time in operation.', name=sample.name)
            element = ElementName("element", sample.name)
            raise ModelError(
                [Problem(message, location, code="no-operating-time", element=element)]
            )
    name_counts = Counter(sample.name for sample in samples)
    if repeated := [name for name, count in name_counts.items() if count > 1]:
        message = Message("Two groups would have the same name: {names}.", names=Names(repeated))
        raise ModelError([Problem(message, location, code="duplicate-group")])


def _count_rows(journal: Journal) -> Rows:
    counts = Counter(journal.skipped_rows) + Counter(row.code for row in journal.bad_rows)
    # Among durations, a row without failure is a suspension, and is used.
    if journal.is_dated and (defects := sum(not entry.failed for entry in journal.entries)):
        counts["defect-without-failure"] = defects
    set_aside = {SET_ASIDE_REASONS[code].key: count for code, count in counts.items()}
    return Rows(journal.rows_read, journal.rows_read - counts.total(), set_aside)


def _pareto_table(journal: Journal) -> tuple[Share, ...]:
    """Return the failures and the downtime of each element, and then of each cause."""
    bad_locations = {row.location for row in journal.bad_rows}
    failures = [
        entry for entry in journal.entries if entry.failed and entry.location not in bad_locations
    ]
    table = []
    for key in ("element", "cause"):
        repair_times: dict[str, list[float]] = defaultdict(list)
        for entry in failures:
            if key in entry.values:
                repair_times[entry.values[key] or BLANK_NAME].append(entry.repair_time or 0)
        shares = [
            Share(key, name, len(times), float(sum(times))) for name, times in repair_times.items()
        ]
        table += sorted(shares, key=lambda share: -share.failures)
    return tuple(table)
