"""How often `error` covers the distance to a finer or an independent value, on seeded random trades.

python -m tests.studies.coverage solver|simulation [CASES]
"""

import os
import sys
import time
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

import feh
import rcs
from tests.benchmarks.harness import ONE_THREAD
from tests.feh.solver.oracles import by_elements, touch_by_reflection
from tests.markets import random_contract, random_heston, random_model

PATHS = 20_000
_FROM_95_TO_999 = 3.29 / 1.96  # widens a simulation's interval, so that its own misses are rare


class Case(NamedTuple):
    """`ratio` is the miss over the error allowed for it, and `error` is relative to the trade's size."""

    groups: tuple[str, ...]
    ratio: float
    error: float
    seconds: float
    about: tuple


def solver_cases(seed):
    """A solve at the default tolerance against another method, a finer solve and the reflection principle.

    The other method is the finite elements. Heston has none that is as accurate, so it is simulated.
    """
    model, kind, contract, rng = _trade(seed)
    size = 100 if kind == "knock-out" else 1
    found, seconds = _timed(feh.price, model, contract)
    if isinstance(model, feh.Heston):
        other = feh.price(model, contract, method="simulation", n=PATHS, rng=rng)
        other = rcs.Estimate(other.value, other.error * _FROM_95_TO_999, other.method)
    else:
        with by_elements():
            other = feh.price(model, contract, tol=1e-7)
    groups = "against the other method", _name(model), kind
    yield _case(groups, found, other.value, other.error, size, seconds, model, contract, other)
    finer = feh.price(model, contract, tol=1e-8)
    yield _case(("against a finer solve",), found, finer.value, 0, size, seconds, model, contract, finer)

    if not isinstance(model, feh.Subordinated):
        model = replace(model, rho=0)
    model = replace(model, q=model.r).with_excursions()
    level = contract.lower or contract.upper
    region = (feh.below if level < model.spot else feh.above)(level, contract.maturity)
    found, seconds = _timed(model.capacity, region)
    exact = touch_by_reflection(model, level, contract.maturity)
    groups = ("against reflection" + ", Heston" * isinstance(model, feh.Heston),)
    yield _case(groups, found, exact.value, exact.error, 1, seconds, model, region, exact)


def simulation_cases(seed):
    """A simulation against the solver."""
    model, kind, contract, rng = _trade(seed)
    solved = feh.price(model, contract, tol=1e-5, method="solver")
    found, seconds = _timed(feh.price, model, contract, method="simulation", n=PATHS, rng=rng)
    size = 100 if kind == "knock-out" else 1
    groups = "against the solver", _name(model), kind
    yield _case(groups, found, solved.value, solved.error, size, seconds, model, contract, solved)


def cases(study, seeds):
    with warnings.catch_warnings(action="ignore", category=rcs.AccuracyWarning):
        return [case for seed in seeds for case in study(seed)]


def _trade(seed):
    rng = np.random.default_rng(seed)
    model = random_heston(rng) if seed % 5 == 0 else random_model(rng)
    return model, *random_contract(rng, model), rng


def _name(model):
    if isinstance(model, feh.Heston):
        return "Heston"
    family = (
        type(model.clock).__name__ if hasattr(model, "clock") else "ρ = ±1" if abs(model.rho) == 1 else "fast"
    )
    return f"{family}, {'Z•X' if model.excursions else 'Z∘X'}"


def _timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def _case(groups, found, expected, doubt, size, seconds, *about):
    ratio = abs(found.value - expected) / (found.error + doubt + 1e-300)
    return Case(groups, ratio, found.error / size, seconds, (found, *about))


def main(method, count=500):
    groups = defaultdict(list)
    study = partial(cases, {"solver": solver_cases, "simulation": simulation_cases}[method])
    os.environ |= ONE_THREAD
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        found = pool.map(study, ([seed] for seed in range(int(count))))
        for seed, case in ((seed, case) for seed, each in enumerate(tqdm(found)) for case in each):
            for group in case.groups:
                groups[group].append(case)
            if case.ratio > 1:
                print(f"seed {seed}, {case.groups[0]}: {case.ratio:.2f} errors off:", *case.about, flush=True)
    print("| Group | Cases | Covered | Worst miss ÷ error | Error ≤ 1e-6 | Worst error | Median | Longest |")
    for name, group in sorted(groups.items()):
        ratios, errors, seconds = np.transpose([(case.ratio, case.error, case.seconds) for case in group])
        coverage = f"{np.mean(ratios <= 1):.1%} | {ratios.max():.2f}"
        accuracy = f"{np.mean(errors <= 1e-6):.1%} | {errors.max():.0e}"
        times = f"{1000 * np.median(seconds):.0f} ms | {seconds.max():.2f} s"
        print(f"| {name} | {len(group)} | {coverage} | {accuracy} | {times} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
