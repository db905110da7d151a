"""An independent second calculation of a result."""
