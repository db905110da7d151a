"""Describes an `Improvement`, the result of a redundancy allocation, for every format."""

from .data import document, tables
from .provenance import provenance
from .sections import report

__all__ = ["document", "provenance", "report", "tables"]
