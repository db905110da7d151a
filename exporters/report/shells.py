"""Writes a command so that a shell passes each word on unchanged."""

import re
import shlex
from collections.abc import Iterable

_PLAIN_WORD = re.compile(r"[\w.,:/+-][\w.,:/=+-]*")
# Each shell still interprets these between double quotation marks.
_SPECIAL_IN_POSIX = re.compile(r'[$`!"\\]')
_SPECIAL_IN_POWERSHELL = re.compile(r'[$`"“”„]|\\$')


def posix_command(words: Iterable[str]) -> str:
    """Return the command for sh, bash or zsh."""
    return " ".join(map(_posix_word, words))


def powershell_command(words: Iterable[str]) -> str:
    """Return the command for PowerShell."""
    return " ".join(map(_powershell_word, words))


def cmd_command(words: Iterable[str]) -> str:
    """Return the command for the Command Prompt of Windows."""
    return " ".join(map(_cmd_word, words))


def _posix_word(word: str) -> str:
    if _PLAIN_WORD.fullmatch(word):
        return word
    return shlex.quote(word) if _SPECIAL_IN_POSIX.search(word) else f'"{word}"'


def _is_plain_in_windows(word: str) -> bool:
    # In PowerShell a comma makes a list.
    return bool(_PLAIN_WORD.fullmatch(word)) and "," not in word


def _powershell_word(word: str) -> str:
    if _is_plain_in_windows(word):
        return word
    if _SPECIAL_IN_POWERSHELL.search(word):
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    return f'"{word}"'


def _cmd_word(word: str) -> str:
    if _is_plain_in_windows(word):
        return word
    # A percent sign can be escaped only outside the quotation marks.
    return "^%".join(_cmd_quoted(part) if part else "" for part in word.split("%")) or '""'


def _cmd_quoted(text: str) -> str:
    # A program takes backslashes before a quotation mark as escapes, so they are doubled.
    escaped = re.sub(r'(?<!\\)\\+(?="|\Z)', r"\g<0>\g<0>", text)
    return '"' + escaped.replace('"', '""') + '"'
