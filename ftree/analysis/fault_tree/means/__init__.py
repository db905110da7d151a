"""Averages over the mission: of Q(t), of the frequencies, of the minimal sets and of importance.

The mean of a product is not the product of the means. So each figure is found at the nodes of a
quadrature, from the probabilities that all the events have at that one time.
"""
