"""Reads failure journals, which hold either dated records or hours of operation."""

from .reader import read_journal

__all__ = ["read_journal"]
