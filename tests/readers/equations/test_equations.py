import math

import pytest

import ftree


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
def test_as_engineers_write_them(read, text, cut_sets):
    found = ftree.analyze(read(text)).cut_sets
    assert sorted("".join(own.events) for own in found) == cut_sets.split()


def test_data_and_labels(read):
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
        ("G = A B", 'expected an operator or the end of the equation, not "B"'),
        ("G = A      B | C", "expected an operator"),
        ("G = A      pump", "expected an operator"),
        ("G = (A | B", 'expected ")"'),
        ("G = A |", "the equation ends"),
        ("G A", 'expected "="'),
        ("G = A | 5", "put it in quotes"),
        ("G = 2 of 4 (A, B, C)", "3 are listed"),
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
def test_decimal_commas(read, written, plain):
    first, second = (
        ftree.analyze(read(f"T = A\nA = {own}")).probability for own in (written, plain)
    )
    assert first == second


def test_a_label_is_left_as_it_is(read):
    assert read("T = A # P=0,6").gates["T"].label == "P=0,6"
