"""Functions from one model to another."""
