"""The parts of a report, without any format."""
