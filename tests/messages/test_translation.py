"""In another language, every word that a person reads changes, and nothing else does."""

import gettext
import re
from functools import cache

import lxml.html
import pytest

from ftree.messages import use_wording
from support.golden import COMMANDS, GOLDEN, run_command
from support.outside import ROOT

ENGLISH_WORD = re.compile(r"[A-Za-z][a-z]{2,}")
FOR_PEOPLE = ("txt", "html")
# The name of the program, words of formulas, and a keyword that a warning tells the user to write.
SYMBOLS = {"ftree", "inf", "sum", "demand"}
# The names and labels of what ftree adds to a model are data: JSON and converted models hold them.
GENERATED_NAMES = (
    "common itself expressions collected this substitutions seen unseen covered uncovered"
)


class Cyrillic(gettext.NullTranslations):
    """A language in which each letter of each template is ж."""

    def gettext(self, template):
        return re.sub(r"(\{[^{}]*\})|[A-Za-z]", lambda match: match[1] or "ж", template)

    def ngettext(self, singular, plural, count):
        return self.gettext(plural)


def suffixes_for_people(words):
    return {"convert": (), "validate": ("txt",)}.get(words[0], FOR_PEOPLE)


@cache
def words_of_the_inputs():
    """Names, labels and notes come from the user's files, and are never translated."""
    files = [*GOLDEN.glob("inputs/*"), GOLDEN / "commands.txt", *ROOT.glob("models/*.*")]
    texts = (re.sub(r"(?m)^#.*|<!--.*?-->", "", path.read_text("utf-8")) for path in files)
    return {word.lower() for text in texts for word in ENGLISH_WORD.findall(text)}


def visible_text(html):
    page = lxml.html.fromstring(html)
    for element in page.xpath("//script | //style | //code"):
        element.drop_tree()
    return " ".join(page.itertext())


@pytest.mark.parametrize("name", COMMANDS)
def test_only_the_words_depend_on_the_language(name, tmp_path):
    for_people = suffixes_for_people(COMMANDS[name][1])
    in_english = run_command(name, tmp_path / "en")
    with use_wording(Cyrillic()):
        translated = run_command(name, tmp_path / "other", for_people)
    assert {file: translated[file] for file in in_english} == in_english
    for suffix in for_people:
        text = translated[f"result.{suffix}"]
        text = visible_text(text) if suffix == "html" else text
        text = re.sub(r"`ftree .*?`|--[a-z-]+|\b[0-9a-f]{64}\b", "", text)
        assert "жжж" in text
        # A long label is cut off in a chart, perhaps in the middle of a word.
        words = {word.lower() for word in ENGLISH_WORD.findall(text)}
        allowed = {*words_of_the_inputs(), *SYMBOLS, *GENERATED_NAMES.split()}
        assert {
            word for word in words if not any(name.startswith(word) for name in allowed)
        } == set()
