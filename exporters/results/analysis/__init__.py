"""The description of an `Analysis`."""

from .data_tables import tables
from .documents import document
from .facts import provenance
from .sections import report

__all__ = ["document", "provenance", "report", "tables"]
