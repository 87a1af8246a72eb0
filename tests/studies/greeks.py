"""How often the `error` of a Greek covers the distance to an independent value, on seeded random markets.

`python -m tests.studies.greeks [SWEEP ...]` prints the figures in docs/accuracy.md.
"""

import sys
from dataclasses import replace

import numpy as np

import feh
from tests.feh.pricing import formulas
from tests.markets import log_uniform
from tests.studies.cases import Case, market, report


def closed_forms(rng):
    """Barriers from 1e-4 to 2 standard deviations away, against derivatives of closed forms."""
    maturity = log_uniform(rng, 1 / 365, 10)
    common = market(rng, log_uniform(rng, 0.05, 0.8))
    gamma = log_uniform(rng, 0.03, 1) if rng.random() < 0.5 else 0
    model = feh.FastExcursionHeston(**common | ({"q": common["r"]} if gamma else {}), rho=0, gamma=gamma)
    deviation = model.sigma * np.sqrt(maturity)
    side = rng.choice([-1, 1])
    option = str(rng.choice(["call", "put"]))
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
    move = model.spot * deviation
    rate = deviation / maturity
    scales = {"price": 1, "delta": move, "gamma": move**2, "theta": maturity, "vega": model.sigma}
    scales |= {"d_gamma": gamma, "d_r": rate, "d_q": rate}
    found = feh.greeks(model, contract)
    for name, expected in formulas.greeks(model, contract).items():
        unit = max(money / scales[name], abs(expected))
        doubt = unit * (1e-7 if name == "gamma" else 1e-11)
        label = f"{type(contract).__name__}, closed form" if name == "price" else name
        yield Case(label, getattr(found, name), expected, doubt, unit, (model, contract))


def finer_prices(rng):
    """Barriers under FEH, FRH and Heston with skew and carry, against differences of prices at tol=1e-9."""
    maturity = log_uniform(rng, 1 / 52, 3)
    shape = market(rng, log_uniform(rng, 0.05, 0.5))
    shape |= {"rho": rng.uniform(-0.8, 0.8), "gamma": log_uniform(rng, 0.2, 1.2) * np.sqrt(maturity)}
    heston = feh.Heston(**shape, reversion=log_uniform(rng, 1, 100), v0=log_uniform(rng, 0.5, 2))
    model = [feh.FastExcursionHeston(**shape), feh.FastReversionHeston(**shape), heston][rng.integers(3)]
    deviation = model.sigma * np.sqrt(maturity)
    lower, upper = model.spot * np.exp(deviation * rng.uniform(0.3, 2, 2) * [-1, 1])
    contract = [
        feh.NoTouch(maturity=maturity, lower=lower, upper=upper),
        feh.OneTouch(maturity=maturity, lower=lower, pay="hit"),
        feh.KnockOut("call", strike=model.spot, maturity=maturity, upper=upper),
    ][rng.integers(3)]
    money = model.spot * deviation if isinstance(contract, feh.KnockOut) else 1
    found = feh.greeks(model, contract)

    def slope(name, step):
        up, down = (replace(model, **{name: getattr(model, name) + each}) for each in (step, -step))
        return (feh.price(up, contract, tol=1e-9) - feh.price(down, contract, tol=1e-9)) / (2 * step)

    variables = {
        "delta": ("spot", model.spot * deviation),
        "d_rho": ("rho", 0.5),
        "d_q": ("q", deviation / maturity),
    }
    for greek, name in {
        "vega": "sigma",
        "d_gamma": "gamma",
        "d_v0": "v0",
        "d_reversion": "reversion",
    }.items():
        if hasattr(model, name):
            variables[greek] = name, getattr(model, name)
    for greek, (name, scale) in variables.items():
        fine = slope(name, 0.01 * scale)
        coarse = slope(name, 0.02 * scale)
        expected = fine + (fine - coarse) / 3
        unit = max(money / scale, abs(expected.value))
        doubt = expected.error + abs(fine.value - coarse.value) / 100
        label = f"{greek}, {type(model).__name__}"
        yield Case(label, getattr(found, greek), expected.value, doubt, unit, (model, contract))


SWEEPS = {closed_forms: 500, finer_prices: 60}

if __name__ == "__main__":
    report(SWEEPS, sys.argv[1:])
