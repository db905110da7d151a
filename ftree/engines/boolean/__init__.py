"""Boolean functions as decision diagrams: probabilities, cut sets and estimates."""
