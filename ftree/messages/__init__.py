"""Everything that a person reads, as data: messages, problems and errors."""

from .errors import ExportWarning, FtreeError, LimitError, ModelError, UsageError
from .options import Command, Option
from .problems import (
    ElementKind,
    ElementName,
    Location,
    Problem,
    errors_among,
    in_file_order,
    problems_behind,
    warning,
)
from .suggestions import Speller, latinised
from .text import (
    EnglishText,
    Joined,
    Message,
    Names,
    PluralMessage,
    Text,
    english_texts,
    sentences,
    worded,
)
from .wording import ENGLISH, use_wording

__all__ = [
    "ENGLISH",
    "Command",
    "ElementKind",
    "ElementName",
    "EnglishText",
    "ExportWarning",
    "FtreeError",
    "Joined",
    "LimitError",
    "Location",
    "Message",
    "ModelError",
    "Names",
    "Option",
    "PluralMessage",
    "Problem",
    "Speller",
    "Text",
    "UsageError",
    "english_texts",
    "errors_among",
    "in_file_order",
    "latinised",
    "problems_behind",
    "sentences",
    "use_wording",
    "warning",
    "worded",
]
