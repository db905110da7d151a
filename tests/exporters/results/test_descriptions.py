"""What the reports of timelines, comparisons and the smaller results say, in each format."""

import gettext
import re

import lxml.html
import pytest

import ftree
from ftree import BasicEvent, Gate
from ftree.messages import use_wording
from support.reports import exported

RESULTS = {
    "timeline": lambda: ftree.timeline(ftree.load("example:coke-modernised"), mission_time="2y"),
    "comparison": lambda: ftree.compare(
        ftree.load("example:pair-and-element"), ftree.load("example:erlang-standby")
    ),
    "availability": lambda: ftree.availability(ftree.load("example:four-groups")),
    "improvement": lambda: ftree.improve(ftree.load("example:air-supply"), target=0.8),
    "fit": lambda: ftree.fit("example:coke-journal"),
    "plan": lambda: ftree.plan(mtbf="5y", units=130),
    "sweep": lambda: ftree.sweep(ftree.load("example:coke"), cases={"new": {"K8": 0}}),
}


class MarkedTranslations(gettext.NullTranslations):
    """A language in which every template is the English one between two marks."""

    def gettext(self, template):
        return f"«{template}»"

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


@pytest.fixture(scope="module", params=RESULTS)
def result(request):
    return RESULTS[request.param]()


def plain_text(result, **options):
    """Return the text report with every run of white space as one space."""
    return " ".join(exported(result, "text", **options).split())


def one_event_model(probability):
    return ftree.build(Gate("top", BasicEvent("pump", probability)))


@pytest.mark.parametrize("format", ["json", "csv"])
def test_data_do_not_depend_on_the_language(result, format):
    with use_wording(MarkedTranslations()):
        translated = exported(result, format)
    assert translated == exported(result, format)


def test_every_caption_and_column_title_is_translated(result):
    with use_wording(MarkedTranslations()):
        page = lxml.html.fromstring(exported(result, "html", listed=1))
    texts = [element.text_content().strip() for element in page.iter("th", "figcaption", "dt")]
    assert texts
    assert [text for text in texts if re.match("[A-Za-z]", text)] == []


def test_the_opening_sentence_is_the_same_in_text_and_html(result):
    page = lxml.html.fromstring(exported(result, "html", listed=1))
    for lead in page.find_class("lead"):
        assert " ".join(lead.text_content().split()) in plain_text(result)


@pytest.mark.parametrize(
    ("before", "after", "verdict"),
    [
        (0.4, 0.1, "4.000 times less likely: down by 75.00%."),
        (0.2, 0.3, "1.500 times more likely: up by 50.00%."),
        (0.1, 0.4, "4.000 times more likely."),
        (0.1, 0.1, "no change"),
        (0.1, 0, "has become impossible"),
        (0, 0.1, "has become possible"),
        (None, 0.1, "The change is unknown"),
    ],
)
def test_a_comparison_states_its_verdict(before, after, verdict):
    assert verdict in plain_text(ftree.compare(one_event_model(before), one_event_model(after)))


@pytest.mark.parametrize(
    ("options", "lead"),
    [
        ({"target": 0.7}, "Add 1 hot spare for a cost of 1. The reliability rises from 0.5000 to"),
        ({"target": 0.4}, "The reliability is 0.5000. This already meets the target of 0.4."),
        ({"budget": 0.5}, "This value cannot be raised within the limits."),
        (
            {"target": 0.99, "budget": 2},
            "out of reach at the assumed costs.",
        ),
    ],
)
def test_an_improvement_states_its_advice(options, lead):
    assert lead in plain_text(ftree.improve(one_event_model(0.5), **options))


def test_bounds_of_an_availability_are_labelled_and_rounded_outwards():
    result = RESULTS["availability"]()
    shown = re.search(r"Availability \S+ \(between (\S+) and (\S+);", plain_text(result))
    low, high = result.bounds["availability"]
    assert float(shown[1]) <= low <= high <= float(shown[2])


@pytest.mark.parametrize("format", ["text", "html"])
def test_a_shortened_table_says_so(format):
    report = exported(RESULTS["availability"](), format, listed=3)
    assert "Groups: the first 3 of 4 are listed." in report
