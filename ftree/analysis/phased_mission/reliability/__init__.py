"""The probability that no stage of a mission fails, and the mean time to failure.

Without repair, `survival` is exact, by the method in `esary_ziehms`. With repair, or if the exact
diagrams are too large, there are `bounds`. `mttf` follows the mission past its end.
"""
