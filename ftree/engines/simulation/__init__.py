"""Discrete-event simulation, for laws that no Markov chain can represent."""
