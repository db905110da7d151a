"""The system file: a reliability block diagram in TOML.

Only `sniff` is here, so that a file of another format does not wait for the reader to load.
"""

import re

_SECTION_HEADER = re.compile(rb"(?m)^[^\S\n]*\[(elements|blocks)[.\]]")
_BYTES_SNIFFED = 200_000


def sniff(content: bytes, name: str) -> bool:
    """Tell whether a file has a section of elements or of blocks, in any Unicode encoding."""
    return bool(_SECTION_HEADER.search(content[:_BYTES_SNIFFED].replace(b"\0", b"")))
