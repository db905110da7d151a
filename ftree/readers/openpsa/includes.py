"""<include> and XInclude, kept to the model's own folder."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

from ftree.messages import LimitError, Message

from ..xml import Element
from .document import Document

MOST_DEPTH = 50
_WHOLE_CONTENT = re.compile(r"xpointer\(/(opsa-mef|open-psa|\*)/(\*|node\(\))\)")
# A URL, a drive letter or a network path.
_REMOTE = re.compile(r"[A-Za-z][\w+.-]*:|//")


def included_file(element: Element, document: Document, open_files: Sequence[str]) -> str | None:
    """Return the name of the file that an element includes, or None after an error.

    `open_files` are the files that are being read, outermost first.
    """
    key = "href" if "XInclude" in str(element.tag) or "href" in element.attrib else "file"
    document.check_leaf(element, key, "parse", "xpointer")
    written = document.required(element, key)
    if written is None:
        return None
    pointer = element.get("xpointer")
    if element.get("parse", "xml") != "xml" or (pointer and not _WHOLE_CONTENT.fullmatch(pointer)):
        message = Message("ftree includes only whole Open-PSA files.")
        document.error(element, message, code="partial-include")
        return None
    relative_path = (unquote(written) if key == "href" else written).replace("\\", "/")
    name = os.path.normpath(Path(document.name).parent / relative_path)
    # A network path must not even be resolved, since that alone would reach the host.
    if _REMOTE.match(relative_path) or "\0" in relative_path or not _is_beside(name, open_files[0]):
        message = Message(
            'ftree cannot include "{file}": it includes only files in the model\'s own folder, or '
            "below it. Pass that file as another model file instead.",
            file=written,
        )
        document.error(element, message, code="include-outside-folder")
    elif os.path.realpath(name) in map(os.path.realpath, open_files):
        message = Message(
            "The includes form a cycle: {path}.", path=" -> ".join([*open_files, name])
        )
        document.error(element, message, code="circular-include")
    elif not os.path.isfile(os.path.realpath(name)):
        message = Message('ftree cannot include "{file}": there is no such file.', file=written)
        document.error(element, message, code="missing-include")
    elif len(open_files) > MOST_DEPTH:
        raise LimitError(
            Message(
                "{location}: Includes nest deeper than the limit, {limit}.",
                location=document.locate(element),
                limit=MOST_DEPTH,
            )
        )
    else:
        return name
    return None


def _is_beside(name: str, model_file: str) -> bool:
    """Tell whether a file is in the folder of the model or below it, once links are followed."""
    folder = os.path.realpath(Path(model_file).parent)
    return Path(os.path.realpath(name)).is_relative_to(folder)
