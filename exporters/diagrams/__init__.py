"""Lays a Drawing out as sheets of lines and text. Each picture format paints those sheets."""
