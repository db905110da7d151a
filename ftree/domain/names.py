"""Which names are valid, how they sort, and how they are shown safely."""

import re

# The letters that every XML library takes in a name: Latin, Greek, Cyrillic, kana and ideographs.
LETTERS = "A-Za-z_À-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώЁ-ЌЎ-яё-ќў-ҁҐ-ӄぁ-ゔァ-ヺ一-龥"
IDENTIFIER = rf"[{LETTERS}][{LETTERS}0-9]*(?:-[{LETTERS}0-9]+)*"
# A longer run of digits is split, so that a huge number is never converted.
_DIGITS = re.compile(r"(\d{1,18})")
# Word processors put these into ordinary text: fixed spaces, soft hyphens and joiners.
_HARMLESS = "\xa0\xad\u2002\u2003\u2007\u2009\u200c\u200d\u202f"


def natural_sort_key(name: str) -> tuple[list[str | int], str]:
    """Return a sort key that puts K2 before K10."""
    # The split gives text at the even positions, and digits at the odd positions.
    parts = _DIGITS.split(name)
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], name


def printable(text: str) -> str:
    """Return the text with control characters escaped, so that it cannot control a terminal."""
    if text.isprintable():
        return text
    return "".join(map(_escaped, text))


def _escaped(character: str) -> str:
    if character.isprintable() or character in _HARMLESS:
        return character
    return ascii(character)[1:-1]
