"""The warnings about a journal as a whole."""

from collections.abc import Iterator, Sequence

from ftree.domain.journals import IDENTITY_KEYS, Journal
from ftree.messages import (
    Message,
    Names,
    PluralMessage,
    Problem,
    in_file_order,
    latinised,
    sentences,
    warning,
)

# A long journal may have the same problem in thousands of rows.
_MOST_WARNINGS = 30
_MOST_TITLES_SHOWN = 30


def journal_warnings(journal: Journal, group_keys: Sequence[str]) -> list[Problem]:
    """Return the first warnings about the journal's rows, and then those about its columns."""
    row_warnings = in_file_order(
        [
            *journal.warnings,
            *_look_alike_values(journal, group_keys),
            *map(_set_aside_warning, journal.bad_rows),
        ]
    )
    warnings = list(row_warnings[:_MOST_WARNINGS])
    if omitted := len(row_warnings) - len(warnings):
        message = PluralMessage(
            "There is {count} more warning of this kind.",
            "There are {count:,} more warnings of this kind.",
            omitted,
        )
        warnings.append(warning(message, code="more-warnings"))
    return [*warnings, *_unused_columns(journal, group_keys), *_failures_without_downtime(journal)]


def unused_heading_warnings(journal: Journal) -> Iterator[Problem]:
    """Warn of each period and number of units that a journal of durations states."""
    message = Message(
        "This row is not used. In a journal of durations, each unit that still works needs a row."
    )
    for period in journal.stated_periods:
        yield warning(message, period.location, code="unused-row")
    for count in journal.stated_unit_counts:
        yield warning(message, count.location, code="unused-row")


def _set_aside_warning(bad_row: Problem) -> Problem:
    message = sentences(bad_row.description, Message("The row is set aside."))
    return warning(message, bad_row.location, code=bad_row.code)


def _look_alike_values(journal: Journal, group_keys: Sequence[str]) -> Iterator[Problem]:
    """Warn of values that may split one group, or one unit, in two."""
    for key in dict.fromkeys([*group_keys, *IDENTITY_KEYS]):
        first_locations = {
            entry.values.get(key, ""): entry.location for entry in reversed(journal.entries)
        }
        values_by_look: dict[str, str] = {}
        for value, location in sorted(first_locations.items(), key=lambda pair: pair[1]):
            other = values_by_look.setdefault(latinised(value.upper()).replace(" ", ""), value)
            if other != value:
                message = Message(
                    '"{value}" and "{other}" look alike, but are taken as different.',
                    value=value,
                    other=other,
                )
                yield warning(message, location, code="similar-names")


def _unused_columns(journal: Journal, group_keys: Sequence[str]) -> Iterator[Problem]:
    used_keys = {*group_keys, "element", "cause", "consequence"}
    if journal.is_dated:
        used_keys.update(IDENTITY_KEYS)
    if titles := [title for key, title in journal.titles.items() if key not in used_keys]:
        message = Message(
            "These columns are not used, but you can group by them: {titles}.",
            titles=Names(titles, _MOST_TITLES_SHOWN),
        )
        yield warning(message, code="unused-column")


def _failures_without_downtime(journal: Journal) -> Iterator[Problem]:
    """Warn if a dated journal marks no defects, and has records that look like defects."""
    if not journal.is_dated or not all(entry.failed for entry in journal.entries):
        return
    if count := sum(entry.repair_time == 0 for entry in journal.entries):
        message = sentences(
            PluralMessage(
                "{count} record without downtime counts as a failure.",
                "{count:,} records without downtime count as failures.",
                count,
            ),
            Message('Mark each defect that is not a failure with 0 in a column "failed".'),
        )
        yield warning(message, code="failure-without-downtime")
