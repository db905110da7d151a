"""Continuous-time Markov chains of standby and repairable systems: building and solving them.

Users see a chain as a "state graph". To *wear* is to move towards a failure, as opposed to being
repaired. Wear can halt while the system is down.
"""
