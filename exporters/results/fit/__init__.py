"""Describes a `Fit` of failure laws to a journal, for every format."""

from .data import document, tables
from .provenance import provenance
from .sections import report

__all__ = ["document", "provenance", "report", "tables"]
