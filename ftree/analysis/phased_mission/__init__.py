"""Trees that change with the stage and with the plant's age."""
