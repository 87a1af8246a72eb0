"""How often the `error` of a price covers the distance to an independent value, on seeded random markets.

`python -m tests.studies.prices [SWEEP ...]` prints the figures in docs/accuracy.md. The tests run a few.
"""

import sys
from dataclasses import replace

import numpy as np
import shapely

import feh
import rcs
from tests.feh.pricing import formulas, oracles
from tests.markets import HOUR, log_uniform
from tests.studies.cases import Case, market, report


def europeans(rng):
    """Out to 12 standard deviations, against normal laws mixed over the clock's density."""
    maturity = log_uniform(rng, HOUR, 30)
    common = market(rng, log_uniform(rng, 0.01, 1.5))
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
    maturity = log_uniform(rng, HOUR, 30)
    reversion = log_uniform(rng, 1e-3, 1e8 if rng.random() < 0.5 else 10)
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
    maturity = log_uniform(rng, 1 / 52, 2)
    common = market(rng, log_uniform(rng, 0.05, 0.5))
    side = rng.choice([-1, 1])
    if rng.random() < 0.75:
        model = feh.FastReversionHeston(**common, rho=rng.uniform(-0.9, 0.9), gamma=log_uniform(rng, 0.03, 1))
    else:
        model = feh.Subordinated(**common, clock=feh.Gamma(nu=log_uniform(rng, 0.03, 0.5)), excursions=False)
    extreme, doubt = oracles.spitzer_extreme(model, side, maturity)
    contract = feh.Lookback("put" if side > 0 else "call", maturity=maturity)
    expected = side * (model.spot * extreme - model.mean(maturity).value)
    found = feh.price(model, contract, forward=True)
    yield Case("Lookback, Z∘X", found, expected, doubt * model.spot, model.spot, (model, contract))


def gaussian_term_sheets(rng):
    """Windows, dates, asset touches and pieces under Black-Scholes, against quadrature and closed forms."""
    maturity = log_uniform(rng, 1 / 52, 5)
    model = feh.FastExcursionHeston(**market(rng, log_uniform(rng, 0.05, 0.6)), rho=0, gamma=0)
    deviation = model.sigma * np.sqrt(maturity)
    barrier = model.spot * np.exp(-deviation * rng.uniform(0.1, 2))
    terms = {"maturity": maturity, "lower": barrier}
    times = np.sort(rng.uniform(0.05, 0.95, 4)) * maturity

    def case(name, model, contract, expected, unit=1):
        found = feh.price(model, contract, forward=True)
        return Case(f"{name}, Black-Scholes", found, expected, 1e-10 * unit, unit, (model, contract))

    window = feh.NoTouch(**terms, start=times[0], end=times[-1])
    yield case("Window", model, window, formulas.window_no_touch(model, barrier, times[0], times[-1]))
    yield case(
        "Dates", model, feh.NoTouch(**terms, dates=times), formulas.dated_no_touch(model, barrier, times)
    )

    # Seen from the other currency, the asset is cash.
    abroad = feh.OneTouch(maturity=maturity, upper=1 / barrier)
    cash = formulas.price(abroad, 1 / model.spot, model.q, model.r, model.sigma, 0, maturity)
    expected = model.spot * cash * np.exp(model.r * maturity)
    yield case("Asset touch", model, feh.OneTouch(**terms, payout="asset"), expected, model.spot)

    # With no carry, only the total variance counts.
    sigma = feh.Piecewise([*times, maturity], model.sigma * rng.uniform(0.5, 1.5, 5))
    level = np.sqrt(np.square(sigma.values) @ np.diff(sigma.ends, prepend=0) / maturity)
    call = feh.KnockOut("call", strike=model.spot, **terms)
    expected = formulas.price(call, model.spot, 0, 0, level, 0, maturity)
    yield case("Piecewise", replace(model, sigma=sigma, q=model.r), call, expected, model.spot)


def simulated_term_sheets(rng):
    """The same kinds of trade and a sloping barrier under FEH and FRH, against simulation at 95%."""
    maturity = log_uniform(rng, 1 / 12, 2)
    common = market(rng, log_uniform(rng, 0.05, 0.4))
    kind = feh.FastExcursionHeston if rng.random() < 0.5 else feh.FastReversionHeston
    model = kind(**common, rho=rng.uniform(-0.7, 0.7), gamma=rng.uniform(0.2, 1) * np.sqrt(maturity))
    first, last = model.spot * np.exp(-model.sigma * np.sqrt(maturity) * rng.uniform(0.3, 1.5, 2))
    terms = {"maturity": maturity, "lower": first}
    wedge = rcs.from_shapely(shapely.Polygon([(0, 0), (first, 0), (last, maturity), (0, maturity)]))
    pieces = {
        name: feh.Piecewise([maturity / 3, maturity], getattr(model, name) * rng.uniform(0.6, 1.3, 2))
        for name in ("r", "q", "sigma", "rho", "gamma")
    }
    for name, under, contract in (
        ("Window", model, feh.NoTouch(**terms, start=maturity / 4, end=maturity / 2)),
        ("Dates", model, feh.KnockIn("put", strike=model.spot, **terms, dates=12)),
        ("Asset touch", model, feh.OneTouch(**terms, pay="hit", payout="asset")),
        ("Sloping barrier", model, feh.NoTouch(maturity=maturity, region=wedge)),
        ("Piecewise", replace(model, **pieces), feh.KnockOut("call", strike=model.spot, **terms)),
    ):
        simulated = feh.price(under, contract, method="simulation", n=10_000, rng=rng)
        found = feh.price(under, contract, tol=1e-4, method="solver")
        unit = contract.size(model.spot)
        yield Case(f"{name}, simulated", found, simulated.value, simulated.error, unit, (under, contract))


SWEEPS = {
    europeans: 500,
    hestons: 200,
    spitzer_lookbacks: 60,
    gaussian_term_sheets: 100,
    simulated_term_sheets: 20,
}

if __name__ == "__main__":
    report(SWEEPS, sys.argv[1:])
