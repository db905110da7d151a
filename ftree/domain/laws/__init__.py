"""Probability distributions, and the unavailability laws of basic events."""
