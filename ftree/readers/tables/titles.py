"""What the title of a column means, in English, Russian or Ukrainian."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Literal

# A pattern for each meaning. The first pattern that is found in a title decides, so the narrower
# patterns come first. A pattern `^...$` must match the whole title, except for its unit.
Vocabulary = Mapping[str, str]
Language = Literal["ru", "uk"]

# Letters and words that only one of the two languages has.
_UKRAINIAN = "[іїєґ]|напрацюван|наймен|значення|ремонту|назва|час ремонт|простою"
_RUSSIAN = "[ыэъё]|отказ|наимен|вероят|значение|описание|наработ|интенсив|врем|событ|назван|восстан"
_TO_CYRILLIC = str.maketrans("aceopxyik", "асеорхуік")
_TO_LATIN = str.maketrans("асеорхуікмтв", "aceopxyikmtb")


def normalised(text: str) -> str:
    """Return a title or a unit in the form in which it is compared.

    That form has lower case, single spaces, plain hyphens, "^" before a power, and no quotes.
    """
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).casefold().replace("ё", "е")
    text = re.sub(r"['’ʼ`\"]", "", re.sub("[−–—]", "-", text))
    return " ".join(text.replace("_", " ").split()).strip(":*")


def language_of(text: str) -> Language | None:
    """Return the language of a text, if it is clearly Russian or clearly Ukrainian."""
    is_ukrainian = bool(re.search(_UKRAINIAN, text.casefold()))
    is_russian = bool(re.search(_RUSSIAN, text.casefold()))
    if is_ukrainian == is_russian:
        return None
    return "uk" if is_ukrainian else "ru"


def in_each_alphabet(text: str) -> tuple[str, str]:
    """Return a text with its look-alike letters all Cyrillic, and with them all Latin.

    A title that was typed with the wrong keyboard layout mixes such letters.
    """
    return text.translate(_TO_CYRILLIC), text.translate(_TO_LATIN)


def meaning_of(title: str, vocabulary: Vocabulary) -> str | None:
    """Return the first meaning in the vocabulary that fits a title."""
    text = normalised(title)
    without_unit = re.split(r"\s*[,(\[%]", text)[0].strip()
    for spelling in dict.fromkeys([without_unit, text, *in_each_alphabet(without_unit)]):
        for meaning, pattern in vocabulary.items():
            if re.search(pattern, spelling):
                return meaning
    return None
