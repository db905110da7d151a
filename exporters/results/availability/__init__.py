"""Describes an `Availability`, the result for a repairable system, for every format."""

from .data import document, tables
from .provenance import provenance
from .sections import report

__all__ = ["document", "provenance", "report", "tables"]
