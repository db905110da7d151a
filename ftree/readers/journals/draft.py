"""A journal while its tables are being read."""

from collections import Counter
from collections.abc import Sequence

from ftree.domain.journals import Entry, Journal, StatedPeriod, StatedUnitCount
from ftree.messages import Location, Problem, Text


class JournalDraft:
    """Collects what the tables give. See `Journal` for the meaning of the attributes."""

    def __init__(self) -> None:
        self.checksums: dict[str, str] = {}
        self.entries: list[Entry] = []
        self.titles: dict[str, str] = {}
        self.labels: dict[str, str] = {}
        self.rows_read = 0
        self.skipped_rows: Counter[str] = Counter()
        self.bad_rows: list[Problem] = []
        self.warnings: list[Problem] = []
        self.stated_periods: list[StatedPeriod] = []
        self.stated_unit_counts: list[StatedUnitCount] = []
        self.notes: list[str] = []
        # Where each record first appeared, so that a duplicate is found in any table.
        self.record_locations: dict[tuple[object, ...], Location] = {}
        # The first spelling of each value, by the column's key and the simplified text.
        self.spellings: dict[tuple[str, str], str] = {}

    def finish(self, files: Sequence[str], is_dated: bool, overlap: Problem | None) -> Journal:
        """Return the journal that has been read."""
        return Journal(
            files=tuple(files),
            checksums=self.checksums,
            is_dated=is_dated,
            entries=tuple(self.entries),
            titles=self.titles,
            labels=self.labels,
            rows_read=self.rows_read,
            skipped_rows=self.skipped_rows,
            bad_rows=tuple(self.bad_rows),
            warnings=tuple(self.warnings),
            overlap=overlap,
            stated_periods=tuple(self.stated_periods),
            stated_unit_counts=tuple(self.stated_unit_counts),
            notes=tuple(self.notes),
        )


class BadRowError(Exception):
    """A row cannot be used. The `code` is one of those in `SET_ASIDE_REASONS`."""

    def __init__(self, description: Text, code: str) -> None:
        super().__init__(description, code)
        self.description = description
        self.code = code
