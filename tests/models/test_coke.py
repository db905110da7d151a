"""The bundled coke tree has the structure and the numbers that the manual states."""

import math

import pytest

import ftree
from ftree.readers.examples import example_bytes, example_files
from support.outside import assert_valid_open_psa

LEVEL_3 = "D2 D3 D4 D10 D11 K3 K5 K6 K8 K9 K16 K17 P4 P5"
LEVEL_2 = (
    "A1 A2 A3 A4 A5 A6 A13 A14 B2 B3 D5 D6 D7 K10 K11 K12 K15 K20 P1 P2 P3 P7 P8 U7 U9 U10 U11 U20"
)


@pytest.fixture(scope="module")
def coke():
    return ftree.load("example:coke")


def test_z_is_coherent_with_74_single_event_cut_sets(coke):
    (result,) = ftree.analyze(coke).results
    assert (result.name, result.has_negation, result.coherent) == ("Z", True, True)
    assert result.cut_sets.by_order == {1: 74}
    survival = math.prod(1 - row.probability for row in result.importance.values())
    assert result.probability == pytest.approx(1 - survival, rel=1e-12)


def test_the_stages_have_the_published_sizes(coke):
    analysis = ftree.analyze(coke, top=["S1", "S2", "S3", "S4", "S5"])
    assert [result.cut_sets.count for result in analysis] == [7, 40, 43, 33, 7]


def test_levels(coke):
    rows = ftree.analyze(coke).importance.values()
    levels = {level: {row.event for row in rows if row.level == level} for level in (1, 2, 3)}
    assert levels[3] == set(LEVEL_3.split())
    assert levels[2] == set(LEVEL_2.split())
    assert len(levels[1]) == 32


def test_the_model_says_that_its_numbers_are_illustrative(coke):
    assert "illustrative" in coke.notes[0]
    assert "К8" in coke.basic_events["K8"].label


@pytest.mark.parametrize("name", [n for n, file in example_files().items() if ".xml" in file])
def test_examples_are_valid_open_psa(name):
    assert_valid_open_psa(example_bytes(name))
