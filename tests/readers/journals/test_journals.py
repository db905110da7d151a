"""Failure journals, as plants keep them."""

import datetime
import random

import openpyxl
import pytest
from pytest import approx

import ftree
from ftree.domain.journals import SET_ASIDE_REASONS

YEAR = {"start": "2025-01-01", "end": "31.12.2025", "units": 3}
HEADER = "Дата;№ печи;Элемент;Причина;Простой, ч\n"
ROWS = (
    "11.01.2025 00:00;1;дверь;01;10\n"
    "21.01.2025 10:00;01;дверь;02;2,5\n"
    "02.02.2025 00:00;2;дверь;01;1\n"
)


@pytest.fixture
def fit(save):
    """Fit a journal that is given as the content of a CSV file."""
    return lambda text, **options: ftree.fit(save(text, "j.csv"), **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_times_between_failures_and_suspensions(fit, encoding):
    group = fit((HEADER + ROWS).encode(encoding), **YEAR)["дверь"]
    assert [(step.time, step.at_risk) for step in group.survival] == [(240, 6), (768, 4)]
    assert (group.failures, group.suspensions, group.operating_time) == (3, 3, 3 * 8760 - 13.5)
    assert (group.mttr, group.availability) == approx((4.5, 1 - 13.5 / (3 * 8760)))


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("03.02.2025", None),
        ("3.2.25", None),
        ("2025-02-03", None),
        ("2025/02/03", None),
        ("45691", None),
        ("3 февраля 2025 г.", None),
        ("03-Feb-25", None),
        ("Feb 3, 2025", None),
        ("2025-02-03T12:00:00", None),
        ("45691,5", None),
        ("3 лютого 2025", None),
        ("03/02/2025 12:00 PM", "dmy"),
        ("2/3/2025", "mdy"),
        ("25-02-03", "ymd"),
    ],
)
def test_dates_as_people_type_them(fit, text, order):
    group = fit(f"date;unit\n{text};1", **YEAR, date_order=order)["all"]
    assert group.survival[0].time == 33.5 * 24


def test_an_ambiguous_date_names_the_option_unless_another_settles_it(fit):
    with pytest.raises(ftree.ModelError, match=r'^j\.csv:2: .*date_order="dmy"'):
        fit("date;unit\n03/02/2025;1", **YEAR, skip_bad=True)
    assert fit("date;unit\n02/03/2025;1\n02/13/2025;2", **YEAR)["all"].survival[0].time == 33.5 * 24


def test_a_workbook_with_dates_and_times(save):
    book = openpyxl.Workbook()
    for row in (
        ["Date", "Time", "Oven", "Downtime"],
        [datetime.date(2025, 1, 2), datetime.time(6), 7, datetime.time(1, 30)],
    ):
        book.active.append(row)
    book.save("j.xlsx")
    group = ftree.fit("j.xlsx", **YEAR)["all"]
    assert (group.survival[0].time, group.mttr) == (30, 1.5)


def test_codes_defects_and_grouping_by_cause(fit, save):
    codes = save(
        "Графа;Код;Наименование;Отказ\nПричина;1;износ;да\n;2;нагар;да\n;3;осмотр;нет", "c.csv"
    )
    result = fit(
        HEADER + ROWS + "05.05.2025;3;дверь;3;0", **YEAR, codes=codes, group=["Элемент", "cause"]
    )
    assert {group.name: (group.failures, group.suspensions) for group in result.groups} == {
        "дверь-износ": (2, 4),
        "дверь-нагар": (1, 5),
    }
    assert result.rows == (4, 3, {"a defect without failure": 1})
    assert [share[1:] for share in result.pareto] == [
        ("дверь", 3, 13.5),
        ("износ", 2, 11),
        ("нагар", 1, 2.5),
    ]


def test_without_units_only_a_rate_and_an_element_that_never_failed(fit):
    result = fit("date;element\n01.03.2025;a\n01.03.2025;a", **YEAR | {"units": {"a": 10, "b": 2}})
    assert (result["a"].mtbf, result["a"].survival, result["b"].operating_time) == (
        43_800,
        (),
        17_520,
    )
    assert any("which unit failed" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("element,time,failed\na,240,1\na,480,0", {}),
        ("Елемент;Напрацювання, діб;Відмова\na;10;так\na;20;ні", {}),
        ("Component;Life (h);Censored\na;240;0\na;480;1", {}),
        ("Component;Life (h);Status\na;240;F\na;480;S", {}),
        ("X;Y;Z\na;10 d;1\na;480 h;0", {"columns": {"element": "x", "time": "Y", "failed": "Z"}}),
    ],
)
def test_durations(fit, text, options):
    group = fit(text, **options)["a"]
    assert (group.failures, group.suspensions, group.mtbf, group.survival[0].time) == (
        1,
        1,
        720,
        240,
    )


@pytest.mark.parametrize(
    ("row", "reason", "cause"),
    [
        ("01.06.2025;3;дверь;01;-1", "a negative time", "is negative"),
        ("01.01.2026;3;дверь;01;1", "a date outside the period", "outside the period"),
        ("31.02.2025;3;дверь;01;1", "an unreadable value", "is not a date"),
        ("02.02.2025 0:00;2;дверь;1;1,0", "a duplicate", "repeats the one at j.csv:4"),
        ("01.06.2025;3;дверь;77;1", "an unknown code", '"77" is not a code of "Причина"'),
        ("01.06.2025;;дверь;01;1", "a blank", "№ печи"),
        ("11.01.2025 05:00;1;дверь;02;1", "a failure while down", "still down"),
    ],
)
def test_a_bad_row_is_reported_and_counted(fit, save, row, reason, cause):
    options = YEAR | {"codes": save("Код причины;Название\n1;износ\n2;нагар", "c.csv")}
    with pytest.raises(ftree.ModelError, match=rf"skip_bad=True\.\nj\.csv:5: .*{cause}") as raised:
        fit(HEADER + ROWS + row, **options)
    assert SET_ASIDE_REASONS[raised.value.problems[-1].code].key == reason
    result = fit(HEADER + ROWS + row, **options, skip_bad=True)
    assert (result.rows, result["дверь"].failures) == ((4, 3, {reason: 1}), 3)
    assert result.warnings[0].startswith("j.csv:5: ")


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("fit j.csv", 2, "--start DATE"),
        ("fit j.csv --start 1.1.2025 --end 1.1.2026", 2, "--units N"),
        ("fit j.csv --start 1.1.2025 --end 1.1.2026 --units 1", 1, "records for 2 units"),
        ("fit example:coke-journal --group colour", 2, 'no column "colour"'),
        ("fit example:coke", 1, "`ftree analyze` takes it"),
        ("analyze j.csv", 1, "`ftree fit`"),
        ("analyze example:coke --data j.csv", 1, "`ftree fit`"),
    ],
)
def test_a_wrong_call_says_what_is_needed(run, save, words, status, message):
    save(HEADER + ROWS, "j.csv")
    done = run(*words.split())
    assert (done.status, message in done.err) == (status, True), done.err


def test_a_mutated_journal_gives_a_result_or_a_clear_error(run, save):
    rng, cells = random.Random(1), (HEADER + ROWS).replace("\n", ";\n;").split(";")
    for _ in range(150):
        mutated = list(cells)
        replacement = rng.choice([*cells, "", "1e999", "99999", "-", "25:61", "0"])
        mutated[rng.randrange(len(mutated))] = replacement
        file = save(";".join(mutated).replace(";\n;", "\n"), "j.csv")
        words = ["--start", "1.1.2025", "--end", "1.1.2026", "--units", 3, "--format", "json"]
        if rng.randrange(2):
            words.append("--skip-bad")
        assert run("fit", file, *words).status in (0, 1, 2)
