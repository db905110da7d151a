"""The analysis of a fault tree at one moment: probability, minimal sets and importance."""
