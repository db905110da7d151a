"""Analyses that are specific to reliability block diagrams."""
