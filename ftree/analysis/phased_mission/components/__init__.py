"""The state of each basic event through a mission.

A *component model* says how a component behaves under one law, from any state and at any age. A
*history* joins such models, so that the state carries over from one stage or change to the next.
"""
