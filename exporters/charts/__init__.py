"""Draws the charts of a report from their data."""
