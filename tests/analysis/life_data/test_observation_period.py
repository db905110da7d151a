"""The period and the number of units of a dated journal."""

from copy import deepcopy
from datetime import datetime

import pytest

from ftree.analysis.life_data.observation_period import (
    choose_period,
    choose_unit_counts,
    restrict_to_period,
)
from ftree.domain.journals import SET_ASIDE_REASONS, set_aside_label
from ftree.readers.journals import read_journal

TEXT = """Period;01.01.2025;31.01.2025
Units;5
Date;Unit;Downtime, h
31.12.2024;1;2
01.01.2025;2;900
31.01.2025;3;2
01.02.2025;4;2
"""


@pytest.fixture
def journal(save):
    return read_journal([str(save(TEXT, "j.csv"))], [], [], {}, None)


def test_the_period_includes_the_whole_of_its_last_day(journal):
    assert choose_period(journal, None, None, None) == (datetime(2025, 1, 1), datetime(2025, 2, 1))
    assert choose_period(journal, "11.01.2025", None, None).hours == 21 * 24


def test_records_outside_the_period_are_bad_rows_of_a_new_journal(journal):
    original = deepcopy(journal)
    restricted = restrict_to_period(journal, choose_period(journal, None, None, None))
    assert journal == original
    assert [entry.values["unit"] for entry in restricted.entries] == ["2", "3"]
    assert [(row.code, row.location.line) for row in restricted.bad_rows] == [
        ("date-outside-period", 4),
        ("date-outside-period", 7),
    ]
    assert [problem.code for problem in restricted.warnings] == ["long-downtime"]


def test_a_given_number_of_units_replaces_the_stated_one_only_in_the_new_journal(journal):
    changed, counts = choose_unit_counts(journal, 9, [])
    assert (counts, changed.stated_unit_counts) == ({"": 9}, ())
    assert choose_unit_counts(journal, None, [])[1] == {"": 5}


def test_each_reason_to_set_a_row_aside_keeps_its_released_key_and_has_a_label():
    keys = [
        "a row of totals",
        "a record's further line",
        "a defect without failure",
        "an unreadable value",
        "a blank",
        "an unknown code",
        "several units",
        "a duplicate",
        "a time of zero",
        "a negative time",
        "a date outside the period",
        "a failure while down",
    ]
    assert {reason.key for reason in SET_ASIDE_REASONS.values()} == set(keys)
    assert len({set_aside_label(key) for key in keys}) == len(keys)
