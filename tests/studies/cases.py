"""What the studies of prices and of Greeks share: a case, a random market and the table of results."""

import warnings
from collections import defaultdict
from typing import NamedTuple

import numpy as np

import rcs
from tests.markets import log_uniform


class Case(NamedTuple):
    """`doubt` is the error of `expected`, and `unit` a natural size of the quantity."""

    name: str
    found: rcs.Estimate
    expected: float
    doubt: float
    unit: float
    about: object

    @property
    def miss(self):
        return abs(self.found.value - self.expected)

    @property
    def covered(self):
        return self.miss <= self.found.error + self.doubt


def market(rng, sigma):
    return {
        "spot": log_uniform(rng, 0.01, 5000),
        "r": rng.uniform(-0.02, 0.1),
        "q": rng.uniform(-0.02, 0.1),
        "sigma": sigma,
    }


def cases(sweep, count):
    with warnings.catch_warnings(action="ignore", category=rcs.AccuracyWarning):
        return [case for seed in range(count) for case in sweep(np.random.default_rng(seed))]


def report(sweeps, names):
    """Print a table for the {sweep: number of markets}, or for those of them that are named."""
    print("| Quantity | Cases | Covered | Largest miss | Median `error` | Largest `error` |")
    for sweep, count in sweeps.items():
        if names and sweep.__name__ not in names:
            continue
        groups = defaultdict(list)
        for case in cases(sweep, count):
            groups[case.name].append(case)
        for name, group in groups.items():
            errors = [case.found.error / case.unit for case in group]
            figures = max(case.miss / case.unit for case in group), np.median(errors), max(errors)
            covered = sum(case.covered for case in group)
            print(f"| {name} | {len(group)} | {covered} |", *(f"{figure:.0e} |" for figure in figures))
