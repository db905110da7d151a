"""Turns a model into a numbered Boolean graph, and simplifies, splits and orders that graph."""
