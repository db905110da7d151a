"""State graphs of standby and repairable systems: how they are made, and solved."""
