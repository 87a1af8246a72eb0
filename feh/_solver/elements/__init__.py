"""Finite elements in the log-price. See docs/finite-elements.md.

A question goes through the modules in this order:

    outline, sweep       from a test set to the barriers that hold on each stretch of time
    sheet                those barriers, with the laws, the spots and the strikes
    chords, schedule     stages in which nothing changes, each in a frame that follows its barriers
    cuts, fronts, mesh   where a mesh ends, and where it must be fine
    space, waves         the basis on a mesh, and generators from a law's symbol
    operators, solution  the matrices for a stage, and the way back through all the stages
    plans, refinement    ever finer solutions, within a budget of work
"""

from feh._solver.elements.trades import solve

__all__ = ["solve"]
