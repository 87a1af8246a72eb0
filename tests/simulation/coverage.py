"""How often a simulation's error covers its distance from the solver: python -m tests.simulation.coverage."""

import sys
import warnings
from collections import defaultdict

import numpy as np

import feh
import rcs


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_model(rng):
    """A model from σ 0.01 to 1.5, ρ -1 to 1, γ 0 to 3 and r - q ±0.2, with the boundaries often."""
    r = rng.uniform(-0.01, 0.1)
    carry = rng.choice([0, rng.uniform(-0.03, 0.03), rng.uniform(-0.2, 0.2)])
    market = dict(spot=100.0, r=r, q=r - carry, sigma=log_uniform(rng, 0.01, 1.5))
    if rng.random() < 0.7:
        rho = rng.choice([-1, 1, rng.uniform(-1, 1)], p=[0.1, 0.1, 0.8])
        gamma = rng.choice([0, 1e-3, log_uniform(rng, 0.02, 3)], p=[0.05, 0.05, 0.9])
        model = feh.FastExcursionHeston(**market, rho=rho, gamma=gamma)
    else:
        alpha, nu = rng.uniform(0.2, 0.95), log_uniform(rng, 0.01, 1)
        clocks = feh.Gamma(nu=nu), feh.Stable(alpha=alpha), feh.TemperedStable(alpha=alpha, nu=nu)
        model = feh.Subordinated(**market, clock=clocks[rng.integers(3)])
    return model if rng.random() < 0.5 else model.without_excursions()


def random_contract(rng, model):
    """A barrier trade of one hour to ten years, with barriers that matter."""
    maturity = log_uniform(rng, 1 / 8760, 10)
    moves = np.abs(np.log(model.sample_ohlc(maturity, n=200, steps=2, rng=rng).close / 100 + 1e-9))
    width = min(np.quantile(moves, 0.7), 1) + 1e-9
    lower, upper = (100 * np.exp(side * width * log_uniform(rng, 0.01, 2)) for side in (-1, 1))
    barriers = [dict(lower=lower), dict(upper=upper), dict(lower=lower, upper=upper)][rng.integers(3)]
    kind = str(rng.choice(["touch", "touch", "window", "at hit", "knock-out"]))
    if kind == "knock-out":
        strike = 100 * np.exp(width * rng.uniform(-0.5, 0.5))
        return kind, feh.KnockOut(
            str(rng.choice(["call", "put"])), strike=strike, maturity=maturity, **barriers
        )
    start = maturity * rng.uniform(0.05, 0.95) if kind == "window" else 0
    pay = "hit" if kind == "at hit" else "expiry"
    return kind, feh.OneTouch(maturity=maturity, start=start, pay=pay, **barriers)


def compare(seed, n):
    """One seeded case, with its simulated price and the solver's."""
    rng = np.random.default_rng(seed)
    model = random_model(rng)
    kind, contract = random_contract(rng, model)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rcs.AccuracyWarning)
        solved = feh.price(model, contract, tol=1e-5, method="solver")
    return model, kind, contract, feh.price(model, contract, method="simulation", n=n, rng=rng), solved


def main(cases=500, n=20_000):
    ratios = defaultdict(list)
    for seed in range(cases):
        model, kind, contract, simulated, solved = compare(seed, n)
        ratio = abs(simulated.value - solved.value) / (simulated.error + solved.error + 1e-300)
        for group in "all", type(model).__name__ + ("" if model.excursions else " (Z∘X)"), kind:
            ratios[group].append(ratio)
        if ratio > 1:
            print(
                f"seed {seed}, {ratio:.2f} errors apart: {model} {contract} {simulated} {solved}", flush=True
            )
    for group, values in sorted(ratios.items()):
        print(
            f"{group:28}{len(values):5} cases {np.mean(np.less_equal(values, 1)):7.1%} covered, worst {max(values):.2f}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
