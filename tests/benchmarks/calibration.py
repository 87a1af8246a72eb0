"""Fits to smiles and surfaces, the market between maturities, and reading a large chain."""

import math
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import feh
from tests.benchmarks.harness import against_quantlib, over_inputs
from tests.markets import log_uniform

MATURITIES = 1 / 52, 2 / 52, 1 / 12, 2 / 12, 0.25, 0.5, 0.75, 1, 2
BROKER = dict(delta="spot-adjusted", butterfly="market")


def random_surface(seed, maturities=MATURITIES):
    """Five quotes a maturity, with the volatilities, skews and curvatures of liquid currency pairs."""
    rng = np.random.default_rng(seed)
    market = dict(spot=100, r=rng.uniform(0, 0.05), q=rng.uniform(0, 0.05))
    level = log_uniform(rng, 0.04, 0.2)
    slope = rng.uniform(-0.02, 0.06)
    skew = rng.uniform(-0.12, 0.12)
    curvature = rng.uniform(0.02, 0.04)
    shares = dict(atm=1, rr25=skew, bf25=curvature, rr10=1.9 * skew, bf10=3.5 * curvature)

    def smile(maturity):
        atm = level * maturity**slope
        return feh.FxQuotes(maturity=maturity, **market, **{name: atm * shares[name] for name in shares})

    return [smile(maturity) for maturity in maturities]


def markets_of_a_book(fits):
    market = feh.TermStructure(fits)
    return [market.model_at(days / 365) for days in range(1, 731, 2)]


def chain(expiries, strikes):
    """The text of an option chain."""
    lines = ["days,spot,r,q,strike,iv"]
    for days in range(30, 30 * expiries + 1, 30):
        for strike in np.linspace(70, 130, strikes):
            k = math.log(strike / 100)
            lines.append(f"{days},100,0.04,0.01,{strike:.3f},{0.2 - 0.1 * k + 0.1 * k * k:.5f}")
    return "\n".join(lines)


def worst_residual(surface):
    return f"worst residual {np.abs(surface.residuals).max():.1e}"


def rows():
    warnings.simplefilter("ignore", UserWarning)
    surfaces = {f"seed {seed}": random_surface(seed) for seed in range(9)}
    smiles = {f"seed {seed}": [random_surface(seed)[seed % len(MATURITIES)]] for seed in range(45)}
    for name, calibrate, inputs in (
        ("One smile of five quotes", feh.calibrate, smiles),
        ("One smile, by market strangles", partial(feh.calibrate, **BROKER), smiles),
        ("A surface of nine smiles", feh.calibrate_surface, surfaces),
        ("A surface, by market strangles", partial(feh.calibrate_surface, **BROKER), surfaces),
    ):
        yield from over_inputs(name, {label: partial(calibrate, quotes) for label, quotes in inputs.items()})

    fits = feh.calibrate(surfaces["seed 0"])
    yield against_quantlib("The models for 365 maturities", partial(markets_of_a_book, fits), repeat=3)
    largest = random_surface(0, np.linspace(0.05, 5, 100))
    yield against_quantlib(
        "A surface of 100 smiles", partial(feh.calibrate_surface, largest), repeat=1, note=worst_residual
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "chain.csv"
        path.write_text(chain(expiries=20, strikes=500))
        yield against_quantlib("Read a chain of 10,000 options", partial(feh.read_quotes, path), repeat=3)
        yield against_quantlib("Fit its 20 smiles", partial(feh.calibrate, feh.read_quotes(path)), repeat=3)
