"""<include> and XInclude, kept to the model's own folder."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from ftree.messages import LimitError

from ..xml import Element
from .document import Document

MOST_DEPTH = 50
_WHOLE_CONTENT = re.compile(r"xpointer\(/(opsa-mef|open-psa|\*)/(\*|node\(\))\)")


class Includes:
    def __init__(self) -> None:
        self.read: set[str] = set()
        # The files being read, outermost first.
        self.open: list[str] = []

    def target(self, element: Element, document: Document) -> str | None:
        """The file to read: None if it has been read already, or after an error."""
        key = "href" if "XInclude" in str(element.tag) or "href" in element.attrib else "file"
        document.leaf(element, key, "parse", "xpointer")
        if (written := document.text(element, key)) is None:
            return None
        pointer = element.get("xpointer")
        if element.get("parse", "xml") != "xml" or (
            pointer and not _WHOLE_CONTENT.fullmatch(pointer)
        ):
            document.error(element, "ftree includes only whole Open-PSA files")
            return None
        plain = (unquote(written) if key == "href" else written).replace("\\", "/")
        name = os.path.normpath(Path(document.name).parent / plain)
        folder = Path(os.path.realpath(Path(self.open[0]).parent))
        # A network path must not even be resolved, since that alone would reach the host.
        remote = re.match(r"[A-Za-z][\w+.-]*:|//", plain) or "\0" in plain
        if remote or not Path(real := os.path.realpath(name)).is_relative_to(folder):
            message = (
                f'cannot include "{written}": only files in the model\'s own folder, or below it'
            )
            document.error(element, f"{message}, are read. Pass it as another MODEL instead")
        elif real in map(os.path.realpath, self.open):
            document.error(element, f"includes form a cycle: {' -> '.join([*self.open, name])}")
        elif not os.path.isfile(real):
            document.error(element, f'cannot include "{written}": there is no such file')
        elif len(self.open) > MOST_DEPTH:
            raise LimitError(
                f"{document.locate(element)}: includes nest past the limit, {MOST_DEPTH}"
            )
        elif real not in self.read:
            return name
        return None
