"""Smiles, calibration and the figures."""

import contextlib
import io
import tempfile
from functools import partial

import numpy as np
from scipy import integrate, stats

import feh
from feh._cli import main
from tests.benchmarks.harness import compare
from tests.benchmarks.sampler import normals
from tests.markets import EURUSD

FEH = feh.FastExcursionHeston(**EURUSD)
STRIKES = np.linspace(1.05, 1.3, 200)
TENORS = 7 / 365, 14 / 365, 1 / 12, 1 / 6, 0.25, 0.5, 0.75, 1, 2


def scipy_puts():
    alpha, beta, delta, mu = FEH.to_nig()
    law = stats.norminvgauss(alpha * delta * 0.08, beta * delta * 0.08, (FEH.drift + mu) * 0.08, delta * 0.08)

    def payoff(z, strike):
        return (strike - 1.16 * np.exp(z)) * law.pdf(z)

    return [
        integrate.quad(payoff, -1, np.log(k / 1.16), args=(k,), epsabs=1e-10, epsrel=0)[0] for k in STRIKES
    ]


def figures():
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        main(["figures", folder])


def rows():
    puts = partial(feh.price, FEH, feh.Vanilla("put", strike=STRIKES, maturity=0.08), forward=True, tol=1e-10)
    yield compare(
        "A 200-strike smile",
        puts,
        "SciPy's norminvgauss",
        scipy_puts,
        target=0.1,
        repeat=2,
        note=lambda found: f"they differ by {abs(found.value - scipy_puts()).max():.0e}",
    )
    quotes = [
        feh.FxQuotes(maturity=tenor, spot=1.16, r=0.04, q=0.02, atm=0.11, rr25=0.005, bf25=0.002)
        for tenor in TENORS
    ]
    yardstick = "100 million normals", partial(normals, 100)
    yield compare("Calibrating nine tenors", partial(feh.calibrate, quotes), *yardstick, repeat=3)
    yield compare("All nine figures", figures, *yardstick, repeat=1)
