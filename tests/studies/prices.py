"""How often `error` covers the distance to an independent value, on seeded random markets.

`python -m tests.studies.prices` prints the figures in docs/accuracy.md. The tests run a few of each.
"""

import sys
import warnings
from collections import defaultdict
from typing import NamedTuple

import numpy as np

import feh
import rcs
from tests.feh.pricing import formulas, oracles
from tests.markets import HOUR, log_uniform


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


def europeans(rng):
    """Out to 12 standard deviations, against normal laws mixed over the clock's density."""
    maturity, common = log_uniform(rng, HOUR, 30), market(rng, log_uniform(rng, 0.01, 1.5))
    if rng.random() < 0.5:
        gamma = log_uniform(rng, 1e-8 if rng.random() < 0.3 else 0.02, 3)
        model = feh.FastExcursionHeston(**common, rho=rng.uniform(-0.99, 0.99), gamma=gamma)
        name, oracle = "FEH", oracles.fast_marginal
    else:
        theta = rng.uniform(-0.3, 0.1) - common["sigma"] ** 2 / 2
        model = feh.Subordinated(**common, clock=feh.Gamma(nu=log_uniform(rng, 0.01, 2)), theta=theta)
        name, oracle = "Variance Gamma", oracles.gamma_marginal
    for deviations in -12, -2, -0.1, 0.5, 4, 12:
        strike = model.spot * np.exp(model.drift * maturity + deviations * model.sigma * np.sqrt(maturity))
        fine, coarse = (oracle(model, np.log(strike / model.spot), maturity, nodes) for nodes in (6001, 4001))
        for kind, option, key, scale in (
            (feh.Vanilla, "call", "call", model.spot),
            (feh.Vanilla, "put", "put", model.spot),
            (feh.Digital, "call", "sf", 1),
            (feh.Digital, "put", "cdf", 1),
        ):
            contract = kind(option, strike=strike, maturity=maturity)
            doubt = scale * (abs(fine[key] - coarse[key]) + 1e-11 * fine[key] + 1e-300)
            unit = 1 if kind is feh.Digital else max(model.mean(maturity).value, strike)
            found = feh.price(model, contract, forward=True)
            yield Case(f"{kind.__name__}, {name}", found, scale * fine[key], doubt, unit, (model, contract))


def hestons(rng):
    """Reversion from 1e-3 to 1e8, against Lewis's integral along its straight line."""
    maturity, reversion = (
        log_uniform(rng, HOUR, 30),
        log_uniform(rng, 1e-3, 1e8 if rng.random() < 0.5 else 10),
    )
    shape = {
        "rho": rng.uniform(-0.95, 0.95),
        "gamma": log_uniform(rng, 0.01, 1),
        "v0": log_uniform(rng, 0.25, 4),
    }
    model = feh.Heston(**market(rng, log_uniform(rng, 0.01, 1)), **shape, reversion=reversion)
    forward = model.mean(maturity).value
    k = model.sigma * np.sqrt(maturity) * np.array([-4, -1, 0.2, 3])
    fine, coarse = (oracles.lewis_call(model, k, maturity, panels) for panels in (3000, 2000))
    found = feh.price(model, feh.Vanilla("call", strike=forward * np.exp(k), maturity=maturity), forward=True)
    for j, unit in enumerate(forward * np.maximum(np.exp(k), 1)):
        doubt = forward * abs(fine[j] - coarse[j]) + 1e-14 * unit
        yield Case("Vanilla, Heston", found[j], forward * fine[j], doubt, unit, (model, maturity, k[j]))


def spitzer_lookbacks(rng):
    """Floating strikes without excursions, against Spitzer's identity."""
    maturity, common, side = (
        log_uniform(rng, 1 / 52, 2),
        market(rng, log_uniform(rng, 0.05, 0.5)),
        rng.choice([-1, 1]),
    )
    if rng.random() < 0.75:
        model = feh.FastReversionHeston(**common, rho=rng.uniform(-0.9, 0.9), gamma=log_uniform(rng, 0.03, 1))
    else:
        model = feh.Subordinated(**common, clock=feh.Gamma(nu=log_uniform(rng, 0.03, 0.5)), excursions=False)
    extreme, doubt = oracles.spitzer_extreme(model, side, maturity)
    contract = feh.Lookback("put" if side > 0 else "call", maturity=maturity)
    expected = side * (model.spot * extreme - model.mean(maturity).value)
    found = feh.price(model, contract, forward=True)
    yield Case("Lookback, Z∘X", found, expected, doubt * model.spot, model.spot, (model, contract))


def sensitivities(rng):
    """Barriers from 1e-4 to 2 standard deviations away, against derivatives of closed forms."""
    maturity, common = log_uniform(rng, 1 / 365, 10), market(rng, log_uniform(rng, 0.05, 0.8))
    gamma = log_uniform(rng, 0.03, 1) if rng.random() < 0.5 else 0
    model = feh.FastExcursionHeston(**common | ({"q": common["r"]} if gamma else {}), rho=0, gamma=gamma)
    deviation, side, option = (
        model.sigma * np.sqrt(maturity),
        rng.choice([-1, 1]),
        str(rng.choice(["call", "put"])),
    )
    level = model.spot * np.exp(side * deviation * log_uniform(rng, 1e-4 if rng.random() < 0.5 else 0.1, 2))
    terms = {"maturity": maturity, "strike": model.spot * np.exp(deviation * rng.normal())}
    barrier = {"upper" if side > 0 else "lower": level}
    paid = "hit" if gamma == 0 and model.r > 0 else "expiry"
    contract = [
        feh.Vanilla(option, **terms),
        feh.Digital(option, **terms),
        feh.NoTouch(maturity=maturity, **barrier),
        feh.OneTouch(maturity=maturity, **barrier, pay=paid),
        feh.KnockOut(option, **terms, **barrier),
        feh.Lookback("put" if side > 0 else "call", maturity=maturity, extreme=level),
    ][rng.integers(6)]
    money = model.spot * deviation if isinstance(contract, feh.Vanilla | feh.KnockOut | feh.Lookback) else 1
    move, rate = model.spot * deviation, deviation / maturity
    scales = {"price": 1, "delta": move, "gamma": move**2, "theta": maturity, "vega": model.sigma}
    scales |= {"d_gamma": gamma, "d_r": rate, "d_q": rate}
    found = feh.greeks(model, contract)
    for name, expected in formulas.greeks(model, contract).items():
        unit = max(money / scales[name], abs(expected))
        doubt = unit * (1e-7 if name == "gamma" else 1e-11)
        label = f"{type(contract).__name__}, closed form" if name == "price" else name
        yield Case(label, getattr(found, name), expected, doubt, unit, (model, contract))


SWEEPS = {europeans: 500, hestons: 200, spitzer_lookbacks: 60, sensitivities: 500}


def cases(sweep, count):
    with warnings.catch_warnings(action="ignore", category=rcs.AccuracyWarning):
        return [case for seed in range(count) for case in sweep(np.random.default_rng(seed))]


def main(names):
    print("| Quantity | Cases | Covered | Largest miss | Median `error` | Largest `error` |")
    for sweep, count in SWEEPS.items():
        groups = defaultdict(list)
        for case in cases(sweep, count) if not names or sweep.__name__ in names else ():
            groups[case.name].append(case)
        for name, group in groups.items():
            errors = [case.found.error / case.unit for case in group]
            figures = max(case.miss / case.unit for case in group), np.median(errors), max(errors)
            covered = sum(case.covered for case in group)
            print(f"| {name} | {len(group)} | {covered} |", *(f"{figure:.0e} |" for figure in figures))


if __name__ == "__main__":
    main(sys.argv[1:])
