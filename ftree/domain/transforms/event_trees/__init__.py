"""Event trees as fault trees: each sequence becomes a gate."""
