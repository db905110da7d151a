"""The one place where files are opened and their bytes become text."""

import codecs
import re
from itertools import islice
from pathlib import Path

from ftree.messages import LimitError, Location, ModelError, Problem, warning

MOST_BYTES = 512 * 2**20
_CHUNK = 2**22

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a ZIP archive or an Office document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
}


def refusal(message: str, name: str, line: int | None = None) -> ModelError:
    return ModelError([Problem(message, Location(name, line))])


def read_bytes(path: Path, name: str) -> bytes:
    try:
        if path.is_dir():
            raise refusal("this is a folder, not a file", name)
        too_large = path.stat().st_size > MOST_BYTES
        with path.open("rb") as file:
            # A pipe has no size, so the reading is bounded too. One read would reserve all 512 MB.
            chunks = iter(lambda: file.read(_CHUNK), b"")
            data = b"" if too_large else b"".join(islice(chunks, MOST_BYTES // _CHUNK + 1))
    except OSError as error:
        raise refusal(f"cannot read the file: {error.strerror}", name) from None
    if too_large or len(data) > MOST_BYTES:
        raise LimitError(f"{name}: the file is larger than the file size limit, 512 MB")
    return data


def decode(data: bytes, name: str, declared: str | None = None) -> tuple[str, list[Problem]]:
    """The text of a file, with plain line ends, and a warning if its encoding was inferred.

    The bytes themselves count for more than the encoding that the file declares, because editors
    change the one and not the other.
    """
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise refusal(f"this is {kind}, not a text file", name)
    encoding, doubt = _detect(data, name, declared)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise refusal(
            f"byte 0x{data[error.start]:02X} is not valid {encoding.upper()}; "
            "save the file as UTF-8, or declare the encoding that it has",
            name,
            line,
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    return text, [warning(doubt, Location(name))] if doubt else []


def _detect(data: bytes, name: str, declared: str | None) -> tuple[str, str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, ""
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le", ""
    if data.isascii():
        return "ascii", ""
    code_page = _code_page(declared, name)
    if _reads_as(data, "utf-8"):
        doubt = f"the file declares {declared} but is UTF-8, and was read as UTF-8"
        return "utf-8", doubt if code_page else ""
    if code_page not in (None, "iso8859-1", "cp1252") or not _looks_like_1251(data):
        return code_page or "utf-8", ""
    return "cp1251", f"the file is not {declared or 'UTF-8'} text, and was read as Windows-1251"


def _code_page(declared: str | None, name: str) -> str | None:
    """The declared encoding, unless it is one that the bytes have already confirmed or refuted."""
    if declared is None or declared.lower() in ("ansi", "unicode"):
        return None
    try:
        encoding = codecs.lookup(re.sub(r"(?i)^win-?(?=\d)", "cp", declared)).name
        b" ".decode(encoding, "replace")
    except (LookupError, UnicodeError):
        raise refusal(f'the declared encoding "{declared}" is unknown', name, 1) from None
    return None if encoding.startswith(("utf", "ascii")) else encoding


def _reads_as(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _looks_like_1251(data: bytes) -> bool:
    """Whether the high bytes spell Cyrillic words, rather than accents or damaged UTF-8."""
    if not _reads_as(data, "cp1251"):
        return False
    text = data.decode("cp1251")
    letters = len(re.findall("[А-яЁёІіЇїЄєҐґ]", text))
    strange = len(re.findall("[^\0-\x7fА-яЁёІіЇїЄєҐґ№«»–—’“”…°±§·\xa0]", text))
    # Accents sit inside Latin words; KOI8 and DOS text show capitals inside words.
    misplaced = len(re.findall("[A-Za-z][А-я]|[А-я][A-Za-z]|[а-я][А-Я]", text))
    return letters > 10 * (strange + misplaced)
