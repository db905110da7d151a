"""A sweep over the cases of a table, against one analysis for each case."""

import pytest
from pytest import approx

import ftree

EQUATIONS = "top = a & (b | h)\na = exponential(r, t_years)\nb = 0.5\nh = false\nparameter r = 0.1"


def test_a_sweep_is_a_run_for_each_case(run, save):
    model = save(EQUATIONS, "m.txt")
    cases = save("Вариант;b;h;r\nизнос;25 %;;0,2\nобход;;да;\n".encode("cp1251"), "cases.csv")
    runs = run("sweep", model, "--cases", cases, "--format", "json").json["runs"]
    for case_run, values in zip(runs, ({}, {"b": 0.25, "r": 0.2}, {"h": True}), strict=True):
        assert case_run["probability"] == approx(
            ftree.analyze(ftree.what_if(ftree.load(model), values)).probability
        )
    assert (runs[2]["case"], runs[2]["ratio"]) == ("обход", 2)
    each = run("sweep", model, "example:coke", "--each", "--format", "csv").out.splitlines()
    assert [line.split(",")[0] for line in each] == ["model", "m.txt", "example:coke"]
    assert run("sweep", model, "--cases", cases, "-o", "r.html", "-o", "r.xlsx").status == 0
    assert run("sweep", model, "--cases", cases, "-o", cases).status == 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("case,b\nx,2", "cases.csv:2: Cannot set"),
        ("case,bb\nx,0.1", 'Did you mean "b"'),
        ("case,b\nx,0.1\nx,0.2", "another case"),
        ("case,b\nx,0,1", "more cells"),
        ("b,h\n0.1,true", 'a column "case"'),
    ],
)
def test_bad_cases(run, save, table, message):
    done = run("sweep", save(EQUATIONS, "m.txt"), "--cases", save(table, "cases.csv"))
    assert (done.status, message in done.err) == (1, True), done.err
