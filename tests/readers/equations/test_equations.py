"""Fault trees written as equations."""

import math

import pytest

import ftree
from ftree.readers.equations.tokens import RESERVED_WORDS


@pytest.fixture
def read(save):
    return lambda text: ftree.load(save(text, "tree.txt"))


@pytest.mark.parametrize(
    ("text", "cut_sets"),
    [
        ("T = A | B & C", "A BC"),
        ("T = (A ∪ B) ∩ C", "AC BC"),
        ("T = A + B·C", "A BC"),
        ("T = A or B AND not C and D", "A BD"),
        ("T = A или B и C", "A BC"),
        ("T = A або B і C;", "A BC"),
        ("T = A ∩ B̄ ∪ C", "A C"),
        ("T = A ⊕ B", "A B"),
        ("T = at least 2 of (A, B, C)", "AB AC BC"),
        ("T = at least 2 of A, B, C", "AB AC BC"),
        ("T = atleast(2, A, B, C)", "AB AC BC"),
        ("T = 2/3(A, B, C)", "AB AC BC"),
        ("T = не менее 2 из (A; B; C)", "AB AC BC"),
        ("T = AND(A, OR(B, C))", "AB AC"),
        ("# a comment\nT = A |\n  G\n\n  | D\nG = (B &\n C)", "A BC D"),
        ('T = "A" & «B» & H\nH = true', "AB"),
        ("T = A₁ | B", "A1 B"),
    ],
)
def test_formulas_are_read_as_engineers_write_them(read, text, cut_sets):
    result = ftree.analyze(read(text))
    assert sorted("".join(cut_set.events) for cut_set in result.cut_sets) == cut_sets.split()


def test_values_and_labels_are_read(read):
    model = read(
        "T6 = K8 | K9 | K10        carbon on the door\n"
        "K8 = 0,1  # Толкатель\nP(K9) = 20%\nparameter rate [years-1] = 0.5\nK10 = "
        "exponential(rate)\n"
    )
    assert (model.gates["T6"].label, model.basic_events["K8"].label) == (
        "carbon on the door",
        "Толкатель",
    )
    assert ftree.analyze(model).probability == pytest.approx(1 - 0.72 * math.exp(-0.5))


def test_look_alike_names_are_pointed_out(read):
    assert "only in Cyrillic and Latin" in read("T = K8 & К8").warnings[0].message


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("G = A B", 'Expected an operator or the end of the equation. Found "B".'),
        ("G = A      B | C", "Expected an operator"),
        ("G = A      pump", "Expected an operator"),
        ("G = (A | B", 'Expected ")"'),
        ("G = A |", "the equation ends"),
        ("G A", 'Expected "="'),
        ("G = A | 5", "put it in quotes"),
        ("G = 2 of 4 (A, B, C)", "the length of its list is 3"),
        ("G = at least 2 of A, B | C", "in brackets"),
        ('G = "A', "not closed"),
        ("G = T", "cycle"),
        ("T = A", "a second time"),
        ("A = 1.5", "outside [0, 1]"),
        ("A = 1,000", "decimals or thousands"),
        ("A = Weibull(1000, 1,5, 0)", "one number or two"),
        ("A = uniform(0,1)", "one number or two"),
        ("P(A) = exponentail(1)", 'Did you mean "exponential"?'),
        ("@set A = 0.1", "after a @stage"),
    ],
)
def test_a_bad_equation_gets_a_located_error(read, line, cause):
    with pytest.raises(ftree.ModelError) as raised:
        read(f"T = G | A\n{line}\n")
    (problem,) = raised.value.problems
    assert cause in problem.message
    assert problem.location.line == (1 if cause == "cycle" else 2)


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("exponential(1,5e-5)", "exponential(1.5e-5)"),
        ("exponential(0,001)", "exponential(0.001)"),
        ("Weibull(50000; 1,5; 0)", "Weibull(50000, 1.5, 0)"),
        ("GLM(0,1e-3,0.1)", "GLM(0, 1e-3, 0.1)"),
        ("0,001;", "0.001"),
        ('0,1 {subsystem="x"} // P = 1,250', "0.1"),
        ("2,5·10^-3", "0.0025"),
    ],
)
def test_a_decimal_comma_means_a_decimal_point(read, written, plain):
    first, second = (
        ftree.analyze(read(f"T = A\nA = {value}")).probability for value in (written, plain)
    )
    assert first == second


def test_a_label_is_left_as_it_is(read):
    assert read("T = A # P=0,6").gates["T"].label == "P=0,6"


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("G = imply(A)", "wrong-input-count", "IMPLY has 1 input, but needs exactly 2"),
        ("A = exponential(1, 2, 3)", "wrong-argument-count", "3 arguments, but needs 1 or 2"),
        ("P(A) = switch(1, 0.5)", "wrong-argument-count", "and then a default value"),
        ("P(A) = histogram(0)", "wrong-argument-count", "takes a lower bound"),
        ("A = 1e999", "invalid-value", "too large"),
        ("A = 1e5·10^3 %", "invalid-value", "not a number"),
        ("A = 1e-5 {type=exp}", "marked-number", "as exponential(RATE)"),
        ("house H = true | A", "invalid-state", "true or false"),
        ("parameter r [days] = 1", "invalid-value", "[days] must be one of hours"),
        ('G = A | ""', "missing-name", "blank"),
        ("@cycle c", "empty-cycle", "no @stage"),
        ("@cycle c\n@stage s", "missing-value", '"fraction" needs a value'),
        ("@cycle c\n@stage s fraction=1\n@cycle d", "second-cycle", "a second @cycle"),
        ("@change c at=1\n@set T = 0.5", "wrong-event-kind", "use @set gate NAME"),
        ("@change c at=1\n@set A = ?", "missing-value", "@set needs a value"),
    ],
)
def test_an_error_speaks_the_syntax_of_equations(read, line, code, cause):
    with pytest.raises(ftree.ModelError) as raised:
        read(f"T = G | A\n{line}\n")
    (problem,) = raised.value.problems
    assert (problem.code, problem.location.line) == (code, 2 + line.count("\n"))
    assert cause in problem.message
    assert "<" not in problem.message


def test_a_name_in_a_long_equation_is_located_on_its_line(read):
    assert read("T = A\n  | B").basic_events["B"].location.line == 2
    with pytest.raises(ftree.ModelError, match=r"^tree\.txt:3: .*parameter \"shape\""):
        read("T = A\nA = weibull(100,\n  shape, 0)")


def test_the_deepest_equation_fits_the_stack(read):
    depth = 99
    model = read("T = " + "A | B ^ C & (" * depth + "D" + ")" * depth)
    assert list(model.basic_events) == ["A", "B", "C", "D"]


@pytest.mark.parametrize("word", sorted(RESERVED_WORDS))
def test_a_reserved_word_in_quotation_marks_is_a_name(read, word):
    model = read(f'T = "{word}"\n"{word}" = exponential("{word}")\nparameter "{word}" = 1')
    assert list(model.basic_events) == list(model.parameters) == [word]
