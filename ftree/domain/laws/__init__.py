"""Probability distributions, and the unavailability laws of basic events.

To add a life law, write one subclass of `base.Distribution` in `distributions/`, and give it one
line in `table.py`. The docstring of `Distribution` says what the subclass must define.
"""
