"""The availability of a repairable system: exactly, within bounds, or by simulation."""
