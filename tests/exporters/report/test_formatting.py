"""Rounding never changes what a number says."""

from ftree.exporters.report.formatting import percent, probability, span


def test_rounding_never_makes_a_probability_certain_or_impossible():
    probabilities = [probability(value) for value in (1, 1 - 1e-9, 1e-30, 0)]
    assert probabilities == ["1", "1 - 1.0e-09", "1.000e-30", "0"]
    assert [percent(share) for share in (1e-9, 0.999999, 1)] == ["1e-07%", ">99.99%", "100.00%"]


def test_an_interval_is_rounded_outwards():
    assert str(span((0.1239, 0.4561), 3)) == "0.123 to 0.457"
