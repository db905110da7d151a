"""Measures text and breaks it into lines, without loading a font."""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from ftree.domain.names import printable

# Widths are in ems: multiples of the font size.
_KNOWN_WIDTHS = {
    **dict.fromkeys(" \xa0.,:;'|iljIІіїЇ", 0.34),
    **dict.fromkeys("!()[]/\\-ftr", 0.42),
    **dict.fromkeys("mwMW@%—№ЖШЩЮЫФМЉЊжшщюыфœæŒÆ", 1.08),
}
_BOLD_FACTOR = 1.12
# Symbols and ideographs start here, and most of them are wide.
_FIRST_SYMBOL = 0x2000


@lru_cache(maxsize=4096)
def _character_width(character: str) -> float:
    if character in _KNOWN_WIDTHS:
        return _KNOWN_WIDTHS[character]
    if unicodedata.category(character) in ("Mn", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF" or ord(character) > _FIRST_SYMBOL:
        return 1.1
    return 0.64 if character.islower() or character.isdigit() else 0.8


def text_width(text: str, size: float, bold: bool = False) -> float:
    """Return an upper bound of the width in DejaVu Sans. Other systems' fonts are narrower."""
    return sum(map(_character_width, text)) * size * (_BOLD_FACTOR if bold else 1)


def wrap(
    text: str, size: float, width: float, bold: bool = False, most_lines: int = 8
) -> list[str]:
    """Break a text into lines: at spaces, and inside a word only if the word is too long.

    A text that needs more than `most_lines` is cut, and ends with an ellipsis.
    """
    lines: list[str] = []
    for piece, separator in _pieces(printable(text), width / size, bold):
        if lines and text_width(longer := lines[-1] + separator + piece, size, bold) <= width:
            lines[-1] = longer
        elif len(lines) == most_lines:
            return [*lines[:-1], lines[-1][:-2] + "…"]
        else:
            lines.append(piece)
    return lines


def _pieces(text: str, line_width: float, bold: bool) -> Iterator[tuple[str, str]]:
    """Yield the words, or the parts of a long word, each with the separator that precedes it."""
    for word in filter(None, text.split(" ")):
        if text_width(word, 1, bold) <= line_width:
            yield word, " "
            continue
        start = 0
        for end, character in enumerate(word, 1):
            is_full = text_width(word[start : end + 1], 1, bold) > line_width
            if end == len(word) or character in "-_./" or is_full:
                yield word[start:end], "" if start else " "
                start = end


def with_label(name: str, label: str) -> str:
    """Return "name: label", or whichever of the two is not empty."""
    return ": ".join(filter(None, [name, label]))
