"""Failure laws from a journal, and plans of observation."""
