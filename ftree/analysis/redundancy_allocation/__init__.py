"""Redundancy allocation: which elements should get spares, and how many.

`improve` is the entry point. It finds the `candidates`, states the `problem` and its `objective`,
and solves it by a `greedy` heuristic or an exact `search`. `gains` and `strategies` then describe
the plan. The manual is docs/spares.md.
"""
