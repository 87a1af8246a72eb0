"""How often `error` covers a finer solution and a simulation, on seeded random term sheets.

python -m tests.studies.term_sheets [CASES]
"""

import sys
import time
import warnings
from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

import feh
import rcs
from tests.markets import log_uniform

KINDS = "pieces", "dates", "window", "steps", "slope", "band"
SPOT = 100.0
PATHS = 20_000


def random_model(rng, maturity, has_pieces):
    """An ordinary market: FEH or FRH with up to six pieces, or else a Gamma or tempered stable clock."""
    count = rng.integers(2, 7) if has_pieces else 1
    ends = np.append(np.sort(rng.uniform(0, maturity, count - 1)), maturity)
    sigma = log_uniform(rng, 0.05, 0.6)
    r, q = (feh.Piecewise(ends, rng.uniform(-0.01, 0.08, count)) for _ in range(2))
    if has_pieces or rng.random() < 0.7:
        model = feh.FastExcursionHeston(
            spot=SPOT,
            r=r,
            q=q,
            sigma=feh.Piecewise(ends, sigma * rng.uniform(0.7, 1.4, count)),
            rho=feh.Piecewise(ends, rng.uniform(-0.85, 0.5, count)),
            gamma=feh.Piecewise(ends, np.sqrt(maturity) * np.exp(rng.uniform(-2.5, 0.4, count))),
        )
    else:
        nu = maturity * log_uniform(rng, 0.02, 0.5)
        clock = feh.Gamma(nu=nu) if rng.random() < 0.5 else feh.TemperedStable(alpha=0.7, nu=nu)
        model = feh.Subordinated(spot=SPOT, r=r.values[0], q=q.values[0], sigma=sigma, clock=clock)
    return (model if rng.random() < 0.5 else model.without_excursions()), sigma * np.sqrt(maturity)


def random_barriers(rng, kind, maturity, deviation):
    """The terms that say where and when a contract is watched."""
    side = rng.choice([-1, 1])

    def level(side):
        return SPOT * np.exp(side * deviation * log_uniform(rng, 0.2, 2))

    barriers = {"upper" if side > 0 else "lower": level(side)}
    if rng.random() < 0.3:
        barriers = dict(lower=level(-1), upper=level(1))
    start, end = np.sort(rng.uniform(0, maturity, 2))
    if kind == "dates":
        dates = int(log_uniform(rng, 3, 400)) if rng.random() < 0.6 else rng.uniform(0, maturity, 8)
        return barriers | dict(dates=dates)
    if kind == "window":
        return barriers | dict(start=start, end=end)
    if kind == "steps":
        times = np.linspace(0, maturity, 7)
        beyond = feh.above if side > 0 else feh.below
        return dict(region=rcs.union(beyond([level(side) for _ in times[1:]], times[1:], times[:-1])))
    if kind == "slope":
        far = 1e50 if side > 0 else 0
        start *= rng.random() < 0.3
        corners = [(far, start), (level(side), start), (level(side), maturity), (far, maturity)]
        return dict(region=rcs.from_shapely(shapely.Polygon(corners)))
    if kind == "band":
        return dict(region=rcs.Rectangle(sorted([level(side), level(side)]), (start, end)))
    return barriers


def random_trade(seed):
    """A kind of term sheet, with a model, a contract and the trade's size."""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    maturity = log_uniform(rng, 0.02, 3)
    has_pieces = kind in ("pieces", "window", "band") or rng.random() < 0.3
    model, deviation = random_model(rng, maturity, has_pieces)
    terms = random_barriers(rng, kind, maturity, deviation) | dict(maturity=maturity)
    payoff = str(rng.choice(["call", "put", "expiry", "hit", "asset"]))
    if payoff in ("call", "put"):
        strike = SPOT * np.exp(deviation * rng.uniform(-0.7, 0.7))
        return kind, model, feh.KnockOut(payoff, strike=strike, **terms), max(SPOT, strike)
    touch = feh.OneTouch(pay="expiry" if payoff == "expiry" else "hit", **terms)
    if payoff == "asset":
        return kind, model, replace(touch, payout="asset"), SPOT
    return kind, model, touch, 1


def measured(seed):
    """The misses of a finer solution and of a simulation over the errors, the error itself, and the time."""
    kind, model, contract, size = random_trade(seed)
    started = time.process_time()
    found = feh.price(model, contract, method="solver")
    seconds = time.process_time() - started
    finer = feh.price(model, contract, tol=1e-8)
    simulated = feh.price(model, contract, method="simulation", n=PATHS, rng=seed)
    to_finer = abs(found.value - finer.value) / (found.error + 1e-300)
    to_simulated = abs(found.value - simulated.value) / (found.error + simulated.error + 1e-300)
    return kind, (to_finer, to_simulated, found.error / size, seconds)


def main(count=300):
    kinds = defaultdict(list)
    with warnings.catch_warnings(action="ignore", category=rcs.AccuracyWarning):
        for seed in range(int(count)):
            kind, figures = measured(seed)
            kinds[kind].append(figures)
    print("| Kind | Cases | Covers finer | Agrees with simulation | Error ≤ 1e-6 | Median time | Longest |")
    for kind, figures in kinds.items():
        to_finer, to_simulated, errors, seconds = np.transpose(figures)
        shares = (f"{np.mean(each):.0%}" for each in (to_finer <= 1, to_simulated <= 1, errors <= 1e-6))
        times = f"{np.median(seconds):.2g} s | {seconds.max():.2g} s"
        print(f"| {kind} | {len(figures)} | {' | '.join(shares)} | {times} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
