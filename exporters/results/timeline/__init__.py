"""Describes a `Timeline`, the result of a phased-mission analysis, for every format."""

from .data import document, tables
from .provenance import provenance
from .sections import report

__all__ = ["document", "provenance", "report", "tables"]
