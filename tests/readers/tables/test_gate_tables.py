"""Fault trees written as tables of gates."""

import pytest

import ftree
from support.workbooks import workbook


@pytest.mark.parametrize(
    "table",
    [
        "Gate,Type,Inputs\ntop,OR,g c\ng,2/3,a b d",
        'Gate,Type,k,Inputs\ntop,or,,"g, c"\ng,vote,2,a; b; d',
        "Вентиль;Тип;Вход 1;Вход 2;Вход 3\ntop;ИЛИ;g;c\ng;2 из 3;a;b;d",
        "Name;Type;Inputs\ntop;OR;g;c\ng;at least 2;a;b;d",
        "Parent,Logic,Child\ntop,OR,g\n,,c\ng,2 of 3,a\ng,,b\ng,2 of 3,d",
        "Gate description;Gate;Type;Number of inputs;Input 1;Input 2;Input "
        "3\nx;top;OR;2;g;c;-\ny;g;2/3;3;a;b;d",
        "Подія;Формула\ntop;g або c\ng;2 з (a, b, d)",
        workbook(
            [["Gate", "Type", "Inputs"], ["top", "OR", "g c"]],
            [["Gate", "Formula"], ["g", "a&b | d&(a|b)"]],
        ),
    ],
    ids=range(8),
)
def test_gate_tables(save, table):
    result = ftree.analyze(
        ftree.load(save(table, "tree.csv" if isinstance(table, str) else "tree.xlsx"))
    )
    assert {"".join(cut_set.events) for cut_set in result.cut_sets} == {"c", "ab", "ad", "bd"}


def test_gates_and_data_in_one_table(save):
    table = (
        "Name,Type,Inputs,Probability,Description\ntop,AND,a ~b,,No "
        "flow\na,basic,,0.5,Pump\nb,,,0.2,\n"
    )
    result = ftree.analyze(ftree.load(save(table, "tree.csv")))
    assert (result.probability, result["top"].label, result.importance["a"].label) == (
        0.4,
        "No flow",
        "Pump",
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("g,ORR,a b", "Its type must be"),
        ("g,2/3,a b", "has 2 inputs"),
        ("g,,a b", "Its type"),
        ("g,OR,g a", "g -> g"),
        ("g,OR,", "needs at least 1"),
    ],
)
def test_a_bad_gate(save, row, cause):
    with pytest.raises(ftree.ModelError, match=rf"^tree\.csv:2: .*{cause}"):
        ftree.load(save(f"Gate,Type,Inputs\n{row}", "tree.csv"))


def test_inputs_in_rows_keep_their_spaces_and_a_type_must_fit_its_formula(save):
    model = ftree.load(save("Вентиль;Тип;Входы\nT;ИЛИ;Отказ насоса\nT;ИЛИ;Отказ клапана", "t.csv"))
    assert set(model.basic_events) == {"Отказ насоса", "Отказ клапана"}
    with pytest.raises(ftree.ModelError, match="not of that type"):
        ftree.load(save("Gate;Type;Formula\nT;НЕ;A | B", "t.csv"))
