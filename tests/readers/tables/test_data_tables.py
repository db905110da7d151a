"""Tables of probabilities, rates and labels, in CSV files and in workbooks."""

import datetime
import io
import math

import openpyxl
import pytest
from pytest import approx

import ftree
from support.workbooks import workbook
from support.xml import TIME, document, event, gate, parameter, ref, tag, use

MODEL = document(
    gate("top", tag("or", ref("K8", "spare"))),
    event("K8", "<label>Pusher</label>", 0.5),
    event("spare", 0.0),
)
# The probability of a failure within 100 hours, at a rate of 1e-4 per hour.
IN_100_HOURS = -math.expm1(-0.01)


@pytest.fixture
def with_data(save):
    """Load a model with the given content as its file of data."""

    def read(content, model=MODEL):
        name = "data.csv"
        if content[:2] == b"PK":
            name = "data.xlsx"
        elif content[:1] == "<":
            name = "data.xml"
        return ftree.load(save(model), data=save(content, name))

    return read


def probability_of(model):
    return ftree.analyze(model, mission_time=100).probability


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("event,probability\nK8,0.25", 0.25),
        ('Name,Prob.\nK8,"0,25"', 0.25),
        ("Событие;Вероятность отказа\r\nK8;2,5Е-01\r\n", 0.25),
        ("Подія\tЙмовірність, %\nK8\t25", 0.25),
        ("id|q\nK8|25 %", 0.25),
        ("sep=;\nКод;Неготовность\nK8;2,5·10⁻¹", 0.25),
        (
            "Reliability data, 2030;;\n\n№;Код;Вероятность\n;;\n1; "
            "K8\xa0;0.25\n№;Код;Вероятность\n",
            0.25,
        ),
        ("Код;Наработка\n;тыс. ч\n1;2\nK8;10", IN_100_HOURS),
        ("Event,Failure rate (1/h)\nK8,1e-4", IN_100_HOURS),
        ("event,failure_rate_per_year\nK8,0.876", IN_100_HOURS),
        ("Event,λ [FIT]\nK8,100 000", IN_100_HOURS),
        ("Event,Failure rate per million hours\nK8,100", IN_100_HOURS),
        ("Элемент;Интенсивность отказов λ·10⁶, ч⁻¹\nK8;100", IN_100_HOURS),
        ("Элемент;Интенсивность отказов, 1/год\nK8;0,876", IN_100_HOURS),
        ("Елемент;Інтенсивність відмов, 1/год\nK8;0,0001", IN_100_HOURS),
        ("Елемент;Середнє напрацювання на відмову, год\nK8;10 000", IN_100_HOURS),
        ("Код;Наработка на отказ, тыс. ч\nK8;10", IN_100_HOURS),
        ('Event,MTBF (h)\nK8,"10,000.0"', IN_100_HOURS),
        ("Event,MTBF\nK8,600000 min", IN_100_HOURS),
        ("Event,MTBF (h),Failure rate (1/h)\nK8,10000,1e-4", IN_100_HOURS),
        ("Подія;MTBF, h;Час відновлення, хв\nK8;9;60", 0.1),
        ("Event,Rate (1/h),Test interval (d)\nK8,0.0025,4", IN_100_HOURS),
        ("Код;Наработка на отказ, тыс. ч\nK8;10 тыс. ч", IN_100_HOURS),
        ("Код;Наработка на отказ·10^-3, ч\nK8;10", IN_100_HOURS),
        ("Код;Интенсивность отказов, 10^-6 1/ч\nK8;0,876 1/год", IN_100_HOURS),
        ("Код;Интенсивность отказов, отк./ч\n;×10⁻⁶\nK8;100", IN_100_HOURS),
        ("Код;Частота отказов;Ед. изм.\nK8;0,876;1/год", IN_100_HOURS),
        ("Код;Наименование;λ, 1/г\nK8;x;0,876", IN_100_HOURS),
        ("№;Код;Наработка на отказ\n;K8;600000 мин", IN_100_HOURS),
        ("ID;Annual failure rate\nK8;0.876", IN_100_HOURS),
        ("ID;Failures per year\nK8;0.876", IN_100_HOURS),
        ("Код;Значение, 1/ч\nK8;1e-4", IN_100_HOURS),
        ("Код;Значение, %\nK8;25", 0.25),
        ("Код;Вероятность, ‰\nK8;250", 0.25),
        ("ID;% probability\nK8;25", 0.25),
        ("ID;Probability ppm\nK8;250000", 0.25),
        ("ID;PFDavg;Причина отказа;Input by\nK8;0.25;износ;x", 0.25),
        ("Event,Probability,Error factor\nK8,0.25,3", 0.25),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tables_as_people_write_them(with_data, table, expected, encoding):
    assert probability_of(with_data(table.encode(encoding))) == approx(expected)


def test_windows_1251_labels_costs_and_rows_that_match_nothing(with_data):
    table = (
        "Код;Наименование;Вероятность;Стоимость, руб.;Примечание\nK8;Коксовыталкиватель;0,1;1 "
        "500;\nК8;;0,2\nspare;;-\n"
    )
    model = with_data(table.encode("cp1251"))
    pusher = model.basic_events["K8"]
    assert pusher.label == "Коксовыталкиватель"
    assert (pusher.attributes["cost"], pusher.probability) == ("1500", 0.1)
    _, columns, alike, blank = map(str, model.warnings)
    assert columns == 'data.csv:1: These columns are not used: "Примечание".'
    assert alike.startswith('data.csv:3: "К8" matches nothing')
    assert 'Did you mean "K8"?' in alike
    assert "gives no value" in blank


def test_a_workbook_with_a_heading_percentages_and_a_sheet_of_notes(with_data):
    rows = [
        ["Plant data"],
        [],
        [None, "Event", "Probability, %"],
        [None, "K8", 0.25],
        [None, "spare", 20],
    ]
    model = with_data(workbook(rows, [["Notes"]], formats={"C4": "0.0%"}))
    assert probability_of(model) == approx(0.4)
    assert "This table is not read" in model.warnings[0].message


def test_a_row_keeps_the_rest_of_the_models_law(with_data):
    model = document(gate("top", ref("a")), event("a", tag("GLM", 0, 1, 0.9, TIME)))
    assert probability_of(with_data("event,rate (1/h)\na,0.1", model)) == approx(0.1)
    assert probability_of(with_data("event,MTTR (h)\na,1", model)) == approx(0.5)
    assert "replace the GLM law" in with_data("event,probability\na,0.1", model).warnings[0].message


def test_parameters_and_open_psa_data(with_data, save):
    model = document(
        gate("top", ref("a")),
        event("a", tag("exponential", use("r"), TIME)),
        parameter("r", 9, "years-1"),
    )
    for table in (
        "name,value\nr,0.876",
        "name,MTBF (h)\nr,10000",
        document(parameter("r", 1e-4, "hours-1")),
    ):
        assert probability_of(with_data(table, model)) == approx(IN_100_HOURS)
    overridden = with_data(document(tag("model-data", event("K8", 0.25), event("К8", 0.1))))
    assert (probability_of(overridden), overridden.basic_events["K8"].label) == (0.25, "Pusher")
    assert 'Did you mean "K8"?' in overridden.warnings[0].message
    first, second = save("event,q\nK8,0.1", "a.csv"), save(document(event("K8", 0.2)), "b.xml")
    assert [
        probability_of(ftree.load(save(MODEL), data=files))
        for files in ([first, second], [second, first])
    ] == [0.2, 0.1]


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ("event,probability\nK8,25", 2, "from 0 to 1"),
        ("event,probability\nK8,0,25", 2, "decimal comma needs quotes"),
        ("Код,Вероятность,Описание\nK8,0,25", 2, "decimal comma needs quotes"),
        ("id,q,cost\nK8,0,001", 2, "decimal comma needs quotes"),
        ("id,Failure rate (per demand)\nK8,0.1", 1, "is a probability"),
        ("event,probability\nK8,about 0.1", 2, "is not a number"),
        ("event,probability\nK8,0.1-0.2", 2, "is not a number"),
        ("event,probability\n,0.1", 2, "no event"),
        ("event,probability\nK8,0.1\nK8,0.2", 3, "other values at data.csv:2"),
        ("event,probability\ntop,0.1", 2, "It is a gate"),
        ("event,probability\nК8,0.1", 2, 'Did you mean "K8"?'),
        ("event,probability,rate\nK8,0.1,1e-3", 2, "Keep one kind"),
        ("event,MTBF (h),rate (1/h)\nK8,100,1e-3", 2, 'but the column "MTBF" gives 0.01'),
        ("event,MTTR\nK8,8", 2, "needs a failure rate"),
        ("event;MTBF\nK8;43,800", 2, "could mean"),
        ("event;MTBF\nK8;43.800\nspare;0,5", 2, "could mean"),
        ("event,MTBF (cycles)\nK8,100", 1, "not a unit"),
        ("event;λ, 1/год\nK8;1", 1, "hour in Ukrainian and a year in Russian"),
        ("event,probability per year\nK8,0.1", 1, "no unit of time"),
        ("Код;Вероятность безотказной работы\nK8;0,99", 1, "This table is not read"),
        ("K8,0.1\nspare,0.2", 1, "It needs a header"),
        ('event,label,q\nK8,"open,0.1\nspare,x,0.2', 2, "quotation mark"),
        (workbook([["event", "q"], ["K8", "=1/4"]]), 2, "no saved result"),
        (workbook([["event", "q"], ["K8", "#DIV/0!"]]), 2, "is not a number"),
        (
            workbook([["event", "MTBF"], ["K8", datetime.date(2030, 5, 1)]]),
            2,
            "changed a number to a date",
        ),
        (workbook([["event", "q"]])[:900], None, "cannot open this as a workbook"),
        (document(gate("top", ref("K8"))), 2, "data cannot define"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_table_gets_a_located_error(with_data, table, line, cause):
    with pytest.raises(ftree.ModelError) as raised:
        with_data(table)
    (problem,) = raised.value.problems
    assert (cause in problem.message, problem.location.line) == (True, line), problem


@pytest.mark.parametrize(
    "title",
    [
        "Межремонтный период, ч",
        "Периодичность ремонта, мес",
        "Количество ремонтов",
        "Год последнего ремонта",
        "Затраты на ремонт",
        "Период наблюдения, лет",
        "Наработка с начала эксплуатации, ч",
        "Гамма-процентная наработка до отказа, ч",
        "Вероятность исправной работы",
        "Вероятность отсутствия отказа",
        "Ймовірність справної роботи",
        "Probability of no failure",
        "P(t)",
        "Problem count",
        "Repairable",
        "Annual downtime, h",
    ],
)
def test_a_column_that_only_sounds_like_data_is_named_and_not_used(with_data, title):
    model = with_data(f"Код;λ, 1/ч;{title}\nK8;1e-4;0,9")
    assert probability_of(model) == approx(IN_100_HOURS)
    assert model.warnings[0].message == f'These columns are not used: "{title}".'


@pytest.mark.parametrize(
    ("law", "table"),
    [
        ("exponential(1e-4, 24)", "id;rate, 1/h\nA;1e-4"),
        ("mul(0.1, exponential(1e-4))", "id;rate, 1/h\nA;1e-4"),
        ("GLM(0, 0.876, 876, t_years)", "id;rate, 1/h\nA;1e-4"),
        ("GLM(0, 1e-4, 0.1, 5)", "id;MTTR, h\nA;10"),
        ("periodic-test(1e-4, 720, 100)", "id;test interval, h\nA;720"),
        ("periodic-test(1e-4, 0, 1, 720, 50, 0.01, 4, 0, 0.9, 0, t)", "id;test interval, d\nA;30"),
        ("exponential(r, t_years)\nparameter r = 0.1", "id;rate, 1/y\nr;0.1"),
        ("exponential(r)\nparameter r [years-1] = 0.876", "id;value, 1/h\nr;1e-4"),
        ("exponential(r)\nparameter r = 5e-6", "Код;Значение, 10^-6 1/ч\nr;5"),
        ("GLM(0, 1e-4, mu)\nparameter mu = 0.1", "id;MTTR, h\nmu;10"),
        ("p\nparameter p = exponential(1e-5)", "id;rate, 1/h\np;1e-5"),
    ],
)
def test_data_that_restate_the_model_change_nothing(save, law, table):
    model = save(f"T = A\nP(A) = {law}", "m.txt")
    restated = ftree.load(model, data=save(table, "d.csv"))
    assert ftree.analyze(restated).probability == approx(
        ftree.analyze(ftree.load(model)).probability
    )


@pytest.mark.parametrize("table", ["id;cost\nr;500", "id;MTTR, h\ns;8", "id;probability\nr;0.1"])
def test_a_parameter_takes_only_its_own_kind_of_number(save, table):
    model = save("T = A\nA = GLM(0, r, mul(2, s))\nparameter r = 1e-5\nparameter s = 1", "m.txt")
    with pytest.raises(ftree.ModelError, match=r"^d\.csv:2"):
        ftree.load(model, data=save(table, "d.csv"))


def test_a_workbook_is_read_as_it_is_seen(with_data):
    rows = [["Код", "MTBF", "MTTR"], [None, None, "ч"], ["K8", 1, 87.6], ["spare", 2]]
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(rows, formats=dict.fromkeys(["B3", "B4"], '0" лет"')))
    )
    for cells in ("A1:A2", "B1:B2", "C3:C4"):
        book.active.merge_cells(cells)
    book.create_sheet("old").append(["id", "label"])
    book["old"].append(["K8", "x"])
    book["old"].sheet_state = "hidden"
    book.save(stream := io.BytesIO())
    model = with_data(stream.getvalue())
    assert ftree.analyze(model).probability == approx(1 - 100 / 101 * 200 / 201)
    assert "sheet is hidden" in model.warnings[0].message


def test_a_repair_time_in_a_word_that_is_an_hour_or_a_year_is_refused(save):
    model = save("top = pump\n", "model.eq")
    header = "Код;Наработка на отказ, год;Время восстановления, {}\npump;2;8\n"
    with pytest.raises(ftree.ModelError, match=r"data.csv:1: .*год"):
        ftree.load(model, data=save(header.format("год"), "data.csv"))
    loaded = ftree.load(model, data=save(header.format("ч"), "data.csv"))
    assert ftree.analyze(loaded).probability == pytest.approx(8 / (8 + 2 * 8760))
