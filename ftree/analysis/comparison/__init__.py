"""What a change does: the comparison of two models, or of one model at two times."""
