"""The ways in which plants really keep journals: each gives the right figure, or is refused."""

import re
from datetime import datetime, time

import openpyxl
import pytest
from pytest import approx

import ftree

YEAR = {"start": "01.01.2025", "end": "31.12.2025", "units": 10}
DATED = "Дата;Печь;Элемент;Простой, ч\n10.02.2025;1;Дверь;2\n10.03.2025;2;Дверь;4\n"


@pytest.fixture
def fit(save):
    """Fit a journal that is given as the content of a CSV file."""
    return lambda text, **options: ftree.fit(save(text, "j.csv"), **options)


@pytest.fixture
def book(save):
    """Write a workbook from the rows of each sheet, and return the name of its file."""

    def write(sheets, merged=()):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cells in merged:
                sheet.merge_cells(cells)
        workbook.save("j.xlsx")
        return "j.xlsx"

    return write


def sheet_of(year, units, months):
    """Return the rows of one year's journal, in which one door fails in each of the months."""
    heading = [["Период", f"01.01.{year}", f"31.12.{year}"], ["Количество печей", units]]
    rows = [[datetime(year, month, 1), 1, "Дверь"] for month in months]
    return [*heading, ["Дата", "Печь", "Элемент"], *rows]


@pytest.mark.parametrize(
    ("title", "failed", "working"),
    [
        ("Цензурировано", "ЛОЖЬ", "ИСТИНА"),
        ("Цензурирование", "отказ", "работает"),
        ("Censored", "F", "S"),
        ("Censored", "0.0", "1.0"),
        ("Отказ", "1,0", "0,0"),
        ("Состояние двери", "неисправна", "исправна"),
        ("Число отказов", "1", "0"),
        ("Последствие", "остановка", "без отказа"),
    ],
)
def test_every_way_to_tell_a_failure_from_a_suspension(fit, title, failed, working):
    group = fit(f"Наработка, ч;{title}\n100;{failed}\n250;{working}\n400;{working}")["all"]
    assert (group.failures, group.suspensions, group.mtbf) == (1, 2, 750)


def test_repaired_does_not_mean_working(fit):
    text = "Дата;Печь;Статус\n10.02.2025;1;исправлено"
    with pytest.raises(ftree.ModelError, match=re.escape('columns={"failed": "none"}')):
        fit(text, **YEAR, skip_bad=True)
    assert fit(text, **YEAR, columns={"failed": "none"})["all"].failures == 1


def test_consequences_are_listed_as_they_are_taken(fit):
    rows = enumerate(["остановка", "дефект без отказа", "нет", "Без последствий."], 1)
    result = fit(
        "Дата;Последствие\n" + "\n".join(f"{day}.2.2025;{text}" for day, text in rows), **YEAR
    )
    assert result.rows == (4, 1, {"a defect without failure": 3})
    assert 'taken as failures: "остановка".' in result.warnings[0]


def test_only_a_count_of_units_is_taken_for_one(fit):
    heading = "Период;01.01.2025;31.12.2025\nПериодичность;1;месяц\nКоличество печей;65\n"
    assert fit(heading + "Количество отказов;2\n" + DATED)["Дверь"].operating_time == 65 * 8760 - 6
    with pytest.raises(ftree.ModelError, match=r"j\.csv:4: 65 units are stated before"):
        fit(heading + "Число единиц;130\n" + DATED)


def test_a_sheet_for_each_battery(book):
    file = book({"Батарея 1": sheet_of(2025, 65, [2, 6]), "Батарея 2": sheet_of(2025, 45, [4])})
    whole, apart = ftree.fit(file)["Дверь"], ftree.fit(file, group="battery")
    assert (whole.units, whole.mtbf) == (110, approx(110 * 8760 / 3))
    assert [step.time for step in whole.survival] == [31.5 * 24, 90.5 * 24, 120 * 24]
    assert [(group.name, group.units, group.failures) for group in apart.groups] == [
        ("1", 65, 2),
        ("2", 45, 1),
    ]


def test_sheets_that_may_be_batteries_are_not_guessed_at(book):
    file = book({"Север": sheet_of(2025, 30, [2, 6]), "Юг": sheet_of(2025, 30, [4])})
    with pytest.raises(ftree.ModelError, match=re.escape('columns={"battery": "sheet"}')):
        ftree.fit(file)
    assert ftree.fit(file, columns={"battery": "sheet"})["Дверь"].units == 60
    assert ftree.fit(file, sheets="Юг")["Дверь"].mtbf == 30 * 8760


def test_a_sheet_for_each_year(book):
    sheets = {"2022": sheet_of(2022, 5, [2]), "2023": sheet_of(2023, 5, [4])}
    assert ftree.fit(book(sheets))["Дверь"].mtbf == 5 * 8760
    with pytest.raises(ftree.ModelError, match=r"\[2025\]:1: This period differs"):
        ftree.fit(book(sheets | {"2025": sheet_of(2025, 5, [4])}))


def test_a_sheet_for_each_element(book):
    file = book(
        {name: [["Печь", "Наработка, ч"], [1, hours]] for name, hours in (("a", 5), ("b", 9))}
    )
    with pytest.raises(ftree.ModelError, match=re.escape('columns={"element": "sheet"}')):
        ftree.fit(file)
    groups = ftree.fit(file, columns={"element": "sheet"}).groups
    assert [group.mtbf for group in groups] == [5, 9]
    assert ftree.fit(file, columns={"element": "none"})["all"].mtbf == 7


def test_tables_with_different_columns_are_not_joined(book, save, run):
    journal = [["Элемент", "Наработка, ч", "Отказ"], ["a", 100, 1]]
    file = book({"Журнал": journal, "Нормы": [["Элемент", "Наработка на отказ, ч"], ["a", 43_800]]})
    assert "--sheet NAME" in run("fit", file).err
    assert ",100.0," in run("fit", file, "--sheet", "Журнал", "--format", "csv").out
    with pytest.raises(ftree.ModelError, match=r'old\.csv:1: .* no column that means "unit"'):
        ftree.fit(save("Дата;Элемент\n1.1.2025;Дверь", "old.csv"), save(DATED, "new.csv"), **YEAR)


@pytest.mark.parametrize("title", ["№", "Печь", "Элемент"])
def test_totals_are_no_failures(fit, title):
    result = fit(f"{title};Наработка, ч\n1;100\n1;300\nИтого:;400\nСреднее;200")
    assert (result.rows, result.groups[0].mtbf) == ((4, 2, {"a row of totals": 2}), 200)


def test_an_unnamed_total_is_pointed_out(fit):
    warnings = fit("Hours\n1\n2\n4\n7").warnings
    assert any("j.csv:5: This time is the sum" in text for text in warnings)


@pytest.mark.parametrize("title", ["Вид отказа", "Что случилось"])
def test_a_way_of_failing_keeps_the_suspensions(fit, title):
    result = fit(f"Наработка, ч;Отказ;{title}\n100;1;прогар\n200;1;трещина\n700;0;", group=title)
    assert {group.name: group.mtbf for group in result.groups} == {"прогар": 1000, "трещина": 1000}


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Простой оборудования, ч", "2,5"),
        ("Время простоя в часах", "2,5"),
        ("Простой в мин.", "150"),
        ("Час простою, год", "2,5"),
        ("Простой", "2 ч 30 мин"),
        ("Простой (ч:мм)", "2:30"),
        ("Downtime d", "0.104166666667"),
    ],
)
def test_downtime_as_it_is_titled_and_typed(fit, title, cell):
    assert fit(f"Дата;{title}\n10.02.2025;{cell}", **YEAR)["all"].mttr == approx(2.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Дата;Элемент;Простой, год\n10.02.2025;a;2", "an hour in Ukrainian"),
        ("Дата;Элемент;Простой, ч\n10.02.2025;a;2 год", "an hour in Ukrainian"),
        ("Дата;Простой (ч:мм)\n10.02.2025;2.30", "Write it as 2:30"),
        ("Дата;Время\n10.02.2025;14.30", 'columns={"clock": "TITLE"}'),
        ("Дата;Печь\n10.02.2025;1, 2, 3", "several units"),
        ("Дата;Печь\n9.02.2025;1\n9.02.2025;2\n10.02.2025;5-8", "several units"),
        ("Дата;Батарея;Печь\n10.02.2025;;1", 'no "Батарея"'),
        ("Дата;Печь\nБатарея 1\n10.02.2025;1", "cannot be the heading of a section"),
        ("Дата;Простой;;Элемент\n;ч;мин\n10.02.2025;2;30;a", "Column 3 has no title"),
    ],
)
def test_what_could_mean_two_things_is_refused(fit, text, cause):
    with pytest.raises(ftree.ModelError, match=cause):
        fit(text, **YEAR)


def test_the_title_tells_a_time_of_day_from_hours_of_operation(fit):
    group = fit("Дата;Время;Печь\n1.1.2025;6:30;1\n1.1.2025;22.00;2", **YEAR)["all"]
    assert [step.time for step in group.survival] == [6.5, 22]
    text = "Дата;Наработка, ч;Печь\n1.1.2025;960:30;1"
    assert fit(text)["all"].mtbf == 960.5
    assert fit(text, **YEAR, columns={"time": "none"})["all"].survival[0].time == 12


@pytest.mark.parametrize("place", ["01;5", "1;№5", "1;5,0", "КБ-1;печь 05"])
def test_one_oven_in_several_spellings(fit, place):
    group = fit(f"Дата;Батарея;Печь\n1.1.2025;1;5\n3.1.2025;{place}", **YEAR)["all"]
    assert [step.time for step in group.survival] == [12, 48]


def test_an_oven_has_a_door_on_each_side(fit):
    group = fit("Дата;Печь;Сторона\n1.1.2025;5;м/с\n3.1.2025;5;к/с", **YEAR)["all"]
    assert [step.time for step in group.survival] == [12, 60]


def test_one_element_in_several_spellings(fit, save):
    def journal(*names):
        return "Дата;Элемент\n" + "\n".join(f"1.2.2025;{name}" for name in names)

    codes = save("Графа;Код;Наименование\nЭлемент;07;Дверь", "c.csv")
    (coded,) = fit(journal("7", "07", "дверь"), **YEAR, codes=codes).groups
    (typed,) = fit(journal("Съёмник", "съемник."), **YEAR).groups
    assert (coded.name, coded.failures, typed.name, typed.failures) == ("07", 3, "Съёмник", 2)
    assert len(fit(journal("1.1", "11", "1 1"), **YEAR).groups) == 3


def test_a_record_merged_over_two_rows_counts_once(book):
    rows = [["Печь", "Наработка, ч", "Причина"], [1, 100, "a"], [None, None, "b"], [2, 500, "a"]]
    assert ftree.fit(book({"a": rows}, ["A2:A3", "B2:B3"]))["all"].mtbf == 300
    rows = [["Дата", "Печь", "Простой"], [datetime(2025, 2, 1), 1, time(2)], [None, 2, None]]
    assert ftree.fit(book({"a": rows}, ["A2:A3", "C2:C3"]), **YEAR)["all"].failures == 2


def test_downtime_past_the_end_of_the_period_is_not_taken_from_it(fit):
    group = fit("Дата;Простой, сут\n30.12.2025;200", **YEAR)["all"]
    assert group.operating_time == 10 * 8760 - 36


def test_an_element_with_only_defects_gets_its_bound(fit):
    group = fit("Дата;Элемент;Отказ\n1.2.2025;a;1\n1.2.2025;b;0", **YEAR)["b"]
    assert (group.failures, group.operating_time) == (0, 87_600)


@pytest.mark.parametrize("other_form", ["Зыи\u0306 A1", "Зый Ａ１"])
def test_two_encodings_of_one_name_are_one_element(save, other_form):
    journal = save(f"element,time\nЗый A1,100\n{other_form},300\n", "journal.csv")
    assert [(group.name, group.mtbf) for group in ftree.fit(journal).groups] == [("Зый A1", 200)]


def test_the_midnight_after_the_last_day_of_the_calendar_is_refused(save):
    journal = save("element,date\npump,31.12.9999 24:00\n", "journal.csv")
    with pytest.raises(ftree.ModelError, match=r"journal.csv:2: .*no such day"):
        ftree.fit(journal, start="2024-01-01", end="2024-12-31", units=1)
