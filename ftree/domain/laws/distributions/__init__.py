"""One module for each distribution.

They import scipy only inside the methods that need it, because the import takes longer than
reading and analysing a small model.
"""
