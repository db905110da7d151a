"""From expressions to numbers, and the model that is in force at a given time."""
