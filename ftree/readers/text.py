"""The one place where files are opened and their bytes become text."""

import codecs
import re
from itertools import islice
from pathlib import Path

from ftree.messages import LimitError, Location, Message, ModelError, Problem, Text, warning

MOST_BYTES = 512 * 2**20
_CHUNK_BYTES = 2**22
_BYTES_SAMPLED = 4096

# The mark of UTF-32 starts with the mark of UTF-16, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_SIGNATURES = {
    b"PK\x03\x04": Message("This is a ZIP archive or an Office document, not a text file."),
    b"\xd0\xcf\x11\xe0": Message("This is an Office document, not a text file."),
    b"\x1f\x8b": Message("This is a gzip archive, not a text file."),
    b"%PDF": Message("This is a PDF document, not a text file."),
    b"{\\rtf": Message("This is a rich-text document, not a text file."),
}
# Editors declare these by default, whatever the text really is.
_WESTERN_CODE_PAGES = ("iso8859-1", "cp1252")
_LEAST_LETTERS_PER_ANOMALY = 10
_LONGEST_WORD_SHOWN = 30


def file_error(
    description: Text,
    name: str,
    line: int | None = None,
    *,
    code: str = "unreadable-file",
) -> ModelError:
    """Return the error to raise when the rest of a file cannot be read."""
    return ModelError([Problem(description, Location(name, line), code=code)])


def require_content(text: str, name: str) -> None:
    """Raise a ModelError if the text of a file is blank."""
    if not text.strip():
        raise file_error(Message("The file is empty."), name, code="empty-file")


def first_word(text: str) -> str:
    """Return the start of a text that is not blank, to show what kind of file it is."""
    return text.split()[0][:_LONGEST_WORD_SHOWN]


def read_bytes(path: Path, name: str) -> bytes:
    """Return the content of a file or a pipe. Messages call the file `name`."""
    try:
        if path.is_dir():
            raise file_error(Message("This is a folder, not a file."), name)
        if path.stat().st_size > MOST_BYTES:
            raise _size_limit_error(name)
        with path.open("rb") as file:
            # A pipe has no size, so the reading is bounded too. One read would reserve all 512 MB.
            chunks = iter(lambda: file.read(_CHUNK_BYTES), b"")
            content = b"".join(islice(chunks, MOST_BYTES // _CHUNK_BYTES + 1))
    except OSError as error:
        message = Message("ftree cannot read the file: {cause}.", cause=error.strerror)
        raise file_error(message, name) from None
    if len(content) > MOST_BYTES:
        raise _size_limit_error(name)
    return content


def _size_limit_error(name: str) -> LimitError:
    return LimitError(
        Message("{file}: The file is larger than the file size limit, 512 MB.", file=name)
    )


def decode(content: bytes, name: str, declared: str | None = None) -> tuple[str, list[Problem]]:
    """Return the text of a file with plain line ends, and a warning if its encoding was inferred.

    `declared` is the encoding that the file states. The bytes count for more than that statement,
    because editors change the bytes and leave the statement as it was.
    """
    for signature, message in _BINARY_SIGNATURES.items():
        if content.startswith(signature):
            raise file_error(message, name, code="binary-file")
    encoding, inference = _detect_encoding(content, name, declared)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        message = Message(
            "The byte 0x{byte:02X} is not valid {encoding}. "
            "Save the file as UTF-8, or declare the encoding that it has.",
            byte=content[error.start],
            encoding=encoding.upper(),
        )
        raise file_error(message, name, line, code="wrong-encoding") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if inference is None:
        return text, []
    return text, [warning(inference, Location(name), code="inferred-encoding")]


def _detect_encoding(content: bytes, name: str, declared: str | None) -> tuple[str, Text | None]:
    """Return the encoding, and what to tell the user if it is not the expected one."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding, None
    if wide_encoding := _wide_encoding(content):
        return wide_encoding, None
    if content.isascii():
        return "ascii", None
    code_page = _declared_code_page(declared, name)
    if _can_decode(content, "utf-8"):
        if code_page is None:
            return "utf-8", None
        return "utf-8", Message(
            "The file declares {encoding} but is UTF-8, and was read as UTF-8.", encoding=declared
        )
    if code_page in (None, *_WESTERN_CODE_PAGES) and _looks_like_windows_1251(content):
        return "cp1251", Message(
            "The file is not {encoding} text, and was read as Windows-1251.",
            encoding=declared or "UTF-8",
        )
    return code_page or "utf-8", None


def _wide_encoding(content: bytes) -> str | None:
    """Return the form of UTF-32 or UTF-16 that a text without a byte-order mark has, if any."""
    if content.startswith(b"\0\0") and len(content) % 4 == 0:
        return "utf-32-be"
    if content[2:4] == b"\0\0" and len(content) % 4 == 0:
        return "utf-32-le"
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    # The high byte of a Latin letter is 0, and that of a Cyrillic letter is 4.
    for encoding, offset in (("utf-16-be", 0), ("utf-16-le", 1)):
        high_bytes = content[offset:_BYTES_SAMPLED:2]
        is_cyrillic_first = high_bytes.startswith(b"\4")
        if is_cyrillic_first and 2 * (high_bytes.count(0) + high_bytes.count(4)) > len(high_bytes):
            return encoding
    return None


def _declared_code_page(declared: str | None, name: str) -> str | None:
    """Return the declared encoding, or None for one that the bytes alone confirm or refute."""
    if declared is None or declared.lower() in ("ansi", "unicode"):
        return None
    try:
        encoding = codecs.lookup(re.sub(r"(?i)^win-?(?=\d)", "cp", declared)).name
        # This fails for a codec that is no text encoding, such as rot13.
        b" ".decode(encoding, "replace")
    except (LookupError, UnicodeError):
        message = Message('The declared encoding "{encoding}" is unknown.', encoding=declared)
        raise file_error(message, name, 1, code="unknown-encoding") from None
    return None if encoding.startswith(("utf", "ascii")) else encoding


def _can_decode(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _looks_like_windows_1251(content: bytes) -> bool:
    """Tell whether the high bytes spell Cyrillic words, and not accents or damaged UTF-8."""
    if not _can_decode(content, "cp1251"):
        return False
    text = content.decode("cp1251")
    letters = len(re.findall("[А-яЁёІіЇїЄєҐґ]", text))
    rare_signs = len(re.findall("[^\0-\x7fА-яЁёІіЇїЄєҐґ№«»–—’“”…°±§·\xa0]", text))
    # Accents stand inside Latin words. Text in KOI8 or a DOS code page shows capitals inside words.
    misplaced_letters = len(re.findall("[A-Za-z][А-я]|[А-я][A-Za-z]|[а-я][А-Я]", text))
    return letters > _LEAST_LETTERS_PER_ANOMALY * (rare_signs + misplaced_letters)
