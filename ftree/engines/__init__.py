"""Numerical methods. They know nothing of files, options or reports."""
