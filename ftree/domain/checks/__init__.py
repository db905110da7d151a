"""The rules that a model must keep, whatever it was read from."""
