"""TRANSITIONAL."""
from typing import Any
from . import _TextWriter
def write_sections(page: Any, sections: Any) -> None:
    for section in sections:
        _TextWriter(page._stream).write_section(section)
