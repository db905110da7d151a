"""How the rows of a data file change the numbers of a model."""
