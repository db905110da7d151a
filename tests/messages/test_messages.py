"""A message is data until it is shown, and is then worded for its reader."""

import copy
import gettext
import pickle

import pytest

import ftree
from ftree.messages import (
    Command,
    ElementName,
    Location,
    Message,
    Names,
    Option,
    PluralMessage,
    Problem,
    english_texts,
    problems_behind,
    sentences,
    use_wording,
    warning,
    worded,
)

UNDEFINED = Message('Gate "{gate}" is not defined.', gate="T1")


class Russian(gettext.NullTranslations):
    """A catalogue of two messages. One has its slots in another order, and one has three forms."""

    def gettext(self, template):
        return {'Gate "{gate}" is not defined.': "«{gate}»: нет такого вентиля."}.get(
            template, template
        )

    def ngettext(self, singular, plural, count):
        return {1: "{count} строка", 2: "{count} строки"}.get(count, "{count} строк")


def test_a_message_is_worded_when_it_is_shown_and_not_when_it_is_made():
    error = ftree.UsageError(sentences(UNDEFINED, None, "T2?"))
    problem = Problem(UNDEFINED, Location("plant.eq", 3), code="undefined-event")
    with use_wording(Russian()):
        assert str(error) == "«T1»: нет такого вентиля. T2?"
        assert str(ftree.ModelError([problem])) == "plant.eq:3: «T1»: нет такого вентиля."
    assert str(error) == error.args[0] == 'Gate "T1" is not defined. T2?'


def test_the_catalogue_chooses_the_plural_form():
    messages = [PluralMessage("{count} row", "{count:,} rows", count) for count in (1, 2, 5000)]
    assert list(map(str, messages)) == ["1 row", "2 rows", "5,000 rows"]
    with use_wording(Russian()):
        assert list(map(str, messages)) == ["1 строка", "2 строки", "5000 строк"]


def test_public_strings_stay_english_and_remember_their_source():
    problem = warning(UNDEFINED, code="undefined-event", element=ElementName("gate", "T1"))
    with use_wording(Russian()):
        (text,) = english_texts([problem, problem])
        assert text == problem.message == 'Gate "T1" is not defined.'
        assert worded(text) == "«T1»: нет такого вентиля."
        assert str(Message("! {text}", text=text)) == "! «T1»: нет такого вентиля."
    assert problems_behind([text]) == [problem]


def test_braces_in_a_name_are_not_a_template():
    assert str(Message("{outer}.", outer=Names(["{x}", "{0"]))) == '"{x}", "{0".'


@pytest.mark.parametrize(
    ("slot", "in_python", "on_the_command_line"),
    [
        (Option("max-order"), "max_order=", "--max-order"),
        (Option("list", "all"), 'listed="all"', "--list all"),
        (Option("aged", True), "aged=True", "--aged"),
        (Option("column", "time=Hours"), 'columns={"time": "Hours"}', "--column time=Hours"),
        (Option("set"), "ftree.what_if()", "--set"),
        (Command("convert"), "`ftree.export()`", "`ftree convert`"),
        (Command("draw", Option("depth", 2)), "`ftree.draw(depth=2)`", "`ftree draw --depth 2`"),
    ],
)
def test_each_caller_sees_its_own_name_for_an_option(slot, in_python, on_the_command_line):
    assert str(slot) == in_python
    with use_wording(interface="command line"):
        assert str(slot) == on_the_command_line


def test_the_library_and_the_command_line_word_one_error_differently(run):
    with pytest.raises(ftree.UsageError, match="Leave out top= and stage="):
        ftree.draw(ftree.load("example:coke"), by_stage=True, top="S1")
    assert (
        "Leave out --top and --stage" in run("draw", "example:coke", "--by-stage", "--top=S1").err
    )


def test_texts_are_equal_by_their_data():
    same, other = (Message('Gate "{gate}" is not defined.', gate=name) for name in ("T1", "T2"))
    assert len({UNDEFINED, same, other}) == 2
    assert str(UNDEFINED) != UNDEFINED


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda item: pickle.loads(pickle.dumps(item))]
)
def test_messages_and_errors_can_go_to_another_process(duplicate):
    text = sentences(UNDEFINED, Message("Use {option}.", option=Option("top")))
    problem = Problem(text, Location("a.xml", 1), code="undefined-event")
    assert duplicate(text.english()).source == text
    assert duplicate(ftree.LimitError(text)).description == text
    assert duplicate(ftree.ModelError([problem])).problems == (problem,)


def test_another_package_may_raise_an_error_with_a_plain_string():
    assert str(ftree.UsageError("no {such} format")) == "no {such} format"


def test_a_long_list_of_errors_is_shortened():
    problems = [
        Problem(UNDEFINED, Location("a.eq", line), code="undefined-event") for line in range(23)
    ]
    lines = ftree.ModelError(problems).lines()
    assert (len(lines), lines[-1]) == (
        21,
        "There are 3 more errors. `ftree.validate()` lists them all.",
    )
