"""Every headline of an analysis names its measure and its period."""

import lxml.html
import pytest

from ftree.exporters.report.formatting import rounded_span, span


def page_of(run, save, *lines, options=()):
    assert (
        run("analyze", save("\n".join(lines), "plant.eq"), *options, "-o", "page.html").status == 0
    )
    return lxml.html.parse("page.html").getroot()


def lead_of(page):
    return page.find_class("lead")[0].text_content()


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("exponential(1e-5)", "happens at least once in 1 y is 0.0839"),
        ("GLM(0, 1e-4, 0.1, t)", "this state at the end of 1 y is 9.99e-04"),
        ("periodic-test(2e-6, 4380, 4380, t)", "on average over 1 y, this state lasts for 0.437%"),
        ("0.01", "the demand that the data refer to, is 0.0100"),
    ],
)
def test_the_lead_says_which_figure_it_gives(run, save, law, words):
    assert words in lead_of(page_of(run, save, "stop = pump", f"P(pump) = {law}"))


def test_the_screen_leads_with_the_mean_of_a_tested_part(run, save):
    model = save("stop = valve\nP(valve) = periodic-test(2e-6, 8030, 8030, t)", "plant.eq")
    screen = run("analyze", model).out
    assert screen.index("Mean unavailability") < screen.index("Unavailability")
    assert "of one instant" in screen
    assert "averages over the mission" in run("analyze", model, "--measure", "mean").out


def test_a_period_has_its_date_if_the_model_has_a_start(run, save):
    lines = "stop = pump", "P(pump) = exponential(1e-5)", '@model plant start="2027-01-01"'
    assert "in 1 y (2028-01-01)" in lead_of(page_of(run, save, *lines))


@pytest.mark.parametrize(
    "words",
    [
        ("analyze", "example:coke"),
        ("analyze", "example:coke-modernised"),
        ("compare", "example:coke", "--set", "K8=0"),
        ("improve", "example:coke", "--budget", "1"),
        ("timeline", "example:coke"),
        ("availability", "example:pair-and-element"),
    ],
    ids=" ".join,
)
def test_no_command_line_text_stands_above_the_answer(run, words):
    assert run(*words, "-o", "page.html").status == 0
    page = lxml.html.parse("page.html").getroot()
    above = page.find(".//header").text_content() + lead_of(page)
    assert "ftree " not in above
    assert "--" not in above


def test_an_interval_has_digits_enough_to_differ():
    assert str(rounded_span(0.1812, 0.1824, 2)) == "0.181 to 0.182"
    assert str(rounded_span(0.18, 0.18, 2)) == "0.18 to 0.18"
    assert str(span((0.5000012, 0.5000034))) == "0.500001 to 0.500004"
