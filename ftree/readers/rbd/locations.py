"""Finds the line of each key in a TOML text, since `tomllib` keeps no lines."""

import re
from bisect import bisect
from typing import TypeAlias

# The keys that lead from the top of the file to a value.
KeyPath: TypeAlias = tuple[str, ...]

_TOKEN = re.compile(
    r"""(?P<skip>\#[^\n]*|"{3}(?:[^\\]|\\.)*?"{3,5}|'{3}.*?'{3,5})
      | (?P<text>"(?:[^"\\\n]|\\.)*"|'[^'\n]*') | (?P<word>[\w-]+) | (?P<sign>[][{}=.,\n])""",
    re.VERBOSE | re.DOTALL,
)
# Word processors put no-break spaces at the start of a line and around the equals sign.
_LAYOUT_SPACES = re.compile("(?m)^[ \xa0]+|\xa0(?==)|(?<==)\xa0")


def scan_keys(text: str) -> tuple[dict[KeyPath, int], str]:
    """Return the line of each key and of each string under it, and the text as strict TOML.

    In the strict text, Cyrillic keys are in quotation marks. TOML demands them, but people do
    not write them.
    """
    line_ends = [line_end.start() for line_end in re.finditer("\n", text)]
    lines: dict[KeyPath, int] = {}
    pieces: list[str] = []
    copied_to = 0
    position = _Position()
    for match in _TOKEN.finditer(text.replace("\xa0", " ")):
        token, kind = match[0], match.lastgroup
        if kind not in ("text", "word"):
            position.pass_sign(token)
            continue
        path = (*position.path, token[1:-1] if kind == "text" else token)
        lines.setdefault(path, bisect(line_ends, match.start()) + 1)
        if position.is_in_key:
            position.path = path
            if kind == "word" and not token.isascii():
                pieces += [text[copied_to : match.start()], f'"{token}"']
                copied_to = match.end()
    pieces.append(text[copied_to:])
    return lines, _LAYOUT_SPACES.sub(" ", "".join(pieces))


class _Position:
    """Where the scan is in the structure of the file."""

    def __init__(self) -> None:
        self.path: KeyPath = ()
        self.is_in_key = True
        self._is_in_header = False
        # For the current section and each open bracket: its path, and whether it holds keys.
        self._levels: list[tuple[KeyPath, bool]] = [((), True)]

    def pass_sign(self, sign: str) -> None:
        is_in_brackets = len(self._levels) > 1
        if sign == "[" and self.is_in_key and not is_in_brackets:
            self.path, self._is_in_header = (), True
        elif sign == "]" and self._is_in_header:
            self._levels[0] = self.path, True
        elif sign in ("[", "{"):
            self.is_in_key = sign == "{"
            self._levels.append((self.path, self.is_in_key))
        elif sign in ("]", "}") and is_in_brackets:
            self.path, _ = self._levels.pop()
            self.is_in_key = False
        elif sign == "=":
            self.is_in_key = False
        elif sign == "," or (sign == "\n" and not is_in_brackets):
            self.path, self.is_in_key = self._levels[-1]
            self._is_in_header = False
