"""Touch probabilities by the solver, on the article's market."""

from functools import partial

import numpy as np

import feh
from tests.benchmarks.harness import compare
from tests.markets import EURUSD, MODELS
from tests.quantlib import heston_touch

FEH = feh.FastExcursionHeston(**EURUSD)


def largest_error(estimate):
    return f"error {np.max(estimate.error):.0e}"


def rows():
    ladder = feh.below(np.linspace(1.06, 1.159, 1000), 0.08)
    quantlib = partial(heston_touch, feh.Heston(**EURUSD, reversion=1000), 1.15, 30, (100, 100, 50))
    for name, target in ("feh", 1), ("frh", 4):
        task, peer = partial(MODELS[name](**EURUSD).capacity, ladder), "QuantLib, one barrier"
        label = f"1,000 {name.upper()} barriers"
        yield compare(label, task, peer, quantlib, target=target, repeat=15, note=largest_error)

    book = feh.OneTouch(maturity=np.linspace(0.1, 1, 10)[:, None], lower=np.linspace(1.05, 1.15, 100))
    many, one = (partial(feh.price, FEH, trade) for trade in (book, feh.OneTouch(maturity=0.5, lower=1.1)))
    yield compare("1,000 touches, ten maturities", many, "one touch", one, target=15, note=largest_error)
