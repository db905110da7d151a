"""One parser reads all dates. A table accepts more forms than a model does."""

from datetime import datetime, timedelta

import pytest

from ftree import UsageError
from ftree.domain.dates import AmbiguousDateError, to_date
from ftree.readers.tables.dates import DateReader


def in_a_table(text, order=None, other_cells=()):
    return DateReader([text, *other_cells], order).read(text)[0]


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M"]
)
def test_both_syntaxes_agree_with_the_standard_library(form):
    for step in range(200):
        text = f"{datetime(1999, 12, 1) + step * timedelta(hours=97, seconds=61):{form}}"
        assert to_date(text) == in_a_table(text) == datetime.strptime(text, form)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3.2.25", datetime(2025, 2, 3)),
        ("3.2.70", datetime(1970, 2, 3)),
        ("13/02/2025", datetime(2025, 2, 13)),
        ("Feb 3, 2025", datetime(2025, 2, 3)),
        ("45691", datetime(2025, 2, 3)),
        ("2025-02-03t06:00", datetime(2025, 2, 3, 6)),
        ("2025-02-03 12:30 AM", datetime(2025, 2, 3, 0, 30)),
        ("2025-02-03 24:00", datetime(2025, 2, 4)),
    ],
)
def test_only_a_table_takes_the_looser_forms(text, expected):
    assert in_a_table(text) == expected
    with pytest.raises(UsageError):
        to_date(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("30.02.2025", "no such day"),
        ("2025-13-01", "no such day"),
        ("2025-02-03 25:00", "no such time of day"),
        ("2025-02-03 10:60", "no such time of day"),
        ("soon", "not a clear date"),
    ],
)
@pytest.mark.parametrize("read", [to_date, in_a_table])
def test_both_syntaxes_refuse_what_is_not_a_date(read, text, cause):
    with pytest.raises(UsageError, match=cause):
        read(text)


def test_the_given_order_counts_for_more_than_the_other_dates():
    assert in_a_table("02/03/2025", None, ["02/13/2025"]) == datetime(2025, 2, 3)
    assert in_a_table("02/03/2025", "dmy", ["02/13/2025"]) == datetime(2025, 3, 2)
    with pytest.raises(AmbiguousDateError):
        in_a_table("02/03/2025", None, ["02/13/2025", "13/02/2025"])
