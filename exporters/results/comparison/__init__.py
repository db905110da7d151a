"""Describes a `Comparison` of two models, or of one model at two times, for every format."""

from .data import document, tables
from .provenance import provenance
from .sections import report

__all__ = ["document", "provenance", "report", "tables"]
