"""How often `error` covers the distance to a finer or an independent value, on seeded random trades.

python -m tests.studies.coverage solver|simulation [CASES]
"""

import os
import sys
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple
from unittest import mock

import numpy as np
from tqdm import tqdm

import feh
import rcs
from feh import _solver
from feh._claims import Hit, Region
from tests.benchmarks.harness import ONE_THREAD
from tests.feh.pricing import formulas
from tests.markets import random_contract, random_model

PATHS = 20_000


class Case(NamedTuple):
    """`ratio` is the miss over the error allowed for it, and `error` is relative to the trade's size."""

    groups: tuple[str, ...]
    ratio: float
    error: float
    about: tuple


def solver_cases(seed):
    """A solve at the default tolerance against a much finer one, and against two other methods."""
    model, kind, contract, _ = _trade(seed)
    size, name = 100 if kind == "knock-out" else 1, _name(model)
    found = feh.price(model, contract, forward=True)
    with mock.patch("feh._solver.elements.plans.WORK", 2e11):
        finer = feh.price(model, contract, forward=True, tol=1e-8)
    yield _case(("finer mesh", name, kind), found, finer.value, 0, size, model, contract, finer)

    level, date = contract.lower or contract.upper, contract.maturity
    put = feh.below(level, date, start=date)
    found = _solver.hitting(model.law, Hit(spot=np.asarray(model.spot), region=Region.of(put)), 1e-6)
    exact = model.cdf(level, date)
    yield _case(("Fourier",), found, exact.value, exact.error, 1, model, put, exact)

    if hasattr(model, "gamma") and model.gamma:
        model = replace(model, rho=0, q=model.r).with_excursions()
        touch = feh.OneTouch(maturity=date, **{"lower" if level < model.spot else "upper": level})
        exact = formulas.price(touch, model.spot, model.r, model.q, model.sigma, model.gamma, date)
        yield _case(("mixture",), feh.price(model, touch), exact, 1e-13, 1, model, touch, exact)


def simulation_cases(seed):
    """A simulation against the solver."""
    model, kind, contract, rng = _trade(seed)
    solved = feh.price(model, contract, tol=1e-5, method="solver")
    found = feh.price(model, contract, method="simulation", n=PATHS, rng=rng)
    size = 100 if kind == "knock-out" else 1
    yield _case(
        ("solver", _name(model), kind), found, solved.value, solved.error, size, model, contract, solved
    )


def cases(study, seeds):
    with warnings.catch_warnings(action="ignore", category=rcs.AccuracyWarning):
        return [case for seed in seeds for case in study(seed)]


def _trade(seed):
    rng = np.random.default_rng(seed)
    model = random_model(rng)
    return model, *random_contract(rng, model), rng


def _name(model):
    family = (
        type(model.clock).__name__ if hasattr(model, "clock") else "ρ = ±1" if abs(model.rho) == 1 else "fast"
    )
    return f"{family}, {'Z•X' if model.excursions else 'Z∘X'}"


def _case(groups, found, expected, doubt, size, *about):
    ratio = abs(found.value - expected) / (found.error + doubt + 1e-300)
    return Case(groups, ratio, found.error / size, (found, *about))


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
    print("| Group | Cases | Covered | Worst miss ÷ error | Error ≤ 1e-6 | Median error | Largest error |")
    for name, group in sorted(groups.items()):
        ratios, errors = np.transpose([(case.ratio, case.error) for case in group])
        shares = f"{np.mean(ratios <= 1):.1%} | {ratios.max():.2f} | {np.mean(errors <= 1e-6):.0%}"
        print(f"| {name} | {len(group)} | {shares} | {np.median(errors):.0e} | {errors.max():.0e} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
