"""Life data analysis: from the failures and suspensions of a journal to fitted laws."""
