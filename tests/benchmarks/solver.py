"""Continuous barriers under constant parameters. Each model is built anew, so nothing is cached."""

from dataclasses import replace
from functools import partial

import numpy as np

import feh
from tests.benchmarks.harness import against_quantlib, compare, over_inputs
from tests.markets import EURUSD, MODELS, desk_trades, heston_of, knock_out_of, table


def price(model, contract):
    return feh.price(replace(model), contract)


def largest_error(estimate):
    return f"error {np.max(estimate.error):.0e}"


def gamma_clock_trades():
    """The desk trades on a Gamma clock of the same variance, with and without excursions."""
    for label, model, contract in desk_trades():
        market = {name: getattr(model, name) for name in ("spot", "r", "q", "sigma")}
        clock = feh.Gamma(nu=model.gamma**2)
        subordinated = feh.Subordinated(**market, clock=clock, excursions=model.excursions)
        yield label.replace("FEH", "Z•X").replace("FRH", "Z∘X"), subordinated, contract


def rows():
    ladder = feh.OneTouch(maturity=0.08, lower=np.linspace(1.06, 1.159, 1000))
    for name, target in ("feh", 0.15), ("frh", 0.4):
        task = partial(price, MODELS[name](**EURUSD), ladder)
        yield against_quantlib(
            f"1,000 {name.upper()} barriers", task, target=target, repeat=51, note=largest_error
        )

    desk = {label: partial(price, model, contract) for label, model, contract in desk_trades()}
    yield from over_inputs("One desk trade, FEH or FRH", desk, target=0.3, slowest_target=6)
    heston = {
        f"row {number}, ρ = {row['rho']:g}": partial(price, heston_of(row), knock_out_of(row))
        for number, row in enumerate(table("heston_barrier"), start=1)
    }
    yield from over_inputs("One Heston knock-out", heston, target=1)
    clocks = {label: partial(price, model, contract) for label, model, contract in gamma_clock_trades()}
    yield from over_inputs("One desk trade on a Gamma clock", clocks, repeat=1)

    model = feh.FastExcursionHeston(**EURUSD)
    grid = feh.OneTouch(maturity=np.linspace(0.1, 1, 10)[:, None], lower=np.linspace(1.05, 1.15, 100))
    many, one = (partial(price, model, trade) for trade in (grid, feh.OneTouch(maturity=0.5, lower=1.1)))
    yield compare("1,000 touches, ten maturities", many, "one touch", one, target=15, note=largest_error)
