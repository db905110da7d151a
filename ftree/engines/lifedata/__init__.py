"""From a failure journal to the laws of failure."""
