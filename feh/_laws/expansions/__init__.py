"""Generators in a small basis of the hidden state, in which they are ODEs in the log-price.

The hidden state is Heston's variance, the depth of an excursion, or the phase of a clock's jump.
docs/solver.md explains the method.
"""
