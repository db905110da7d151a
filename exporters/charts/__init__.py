"""Draws the chart data of `report.charts`. It knows nothing of results.

`images` gives a matplotlib figure or SVG, and `plain_text` gives bars made of characters.
"""
