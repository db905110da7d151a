"""The probability that no stage of a mission fails, and the mean time to failure.

Without repair, `survival` is exact, by the method in `esary_ziehms`. With repair, `first_failure`
solves each independent part by its Markov `chain`, or else gives it `part_bounds`. `mttf` follows
the mission past its end.
"""
