"""Changing parameters and barriers on dates, against the reference tables."""

import csv
from pathlib import Path

import numpy as np
import pytest

import feh
from tests.markets import EURUSD, MODELS, table


def term_structures():
    """The table's rows, whose cells hold lists."""
    with open(Path(__file__).parents[3] / "data" / "term_structure.csv") as stream:
        return list(csv.DictReader(stream))


def knock_out(payoff, strike, **terms):
    return feh.NoTouch(**terms) if payoff == "cash" else feh.KnockOut(payoff, strike=float(strike), **terms)


@pytest.mark.parametrize("row", term_structures(), ids=lambda row: f"{row['model']} {row['payoff']}")
def test_term_structure_table(row):
    ends = np.array(row["ends"].split(), dtype=float)
    carry, sigma, rho, gamma = (
        feh.Piecewise(ends, np.array(row[name].split(), dtype=float))
        for name in ("carry", "sigma", "rho", "gamma")
    )
    model = MODELS[row["model"]](spot=float(row["spot"]), r=carry, q=0, sigma=sigma, rho=rho, gamma=gamma)
    barriers = {name: float(row[name]) for name in ("lower", "upper")}
    contract = knock_out(row["payoff"], row["strike"], maturity=ends[-1], **barriers)
    found = feh.price(model, contract, forward=True)
    assert found.method == "solver" and found.error <= 1e-6 * model.spot
    assert abs(found.value - float(row["forward_price"])) <= found.error + float(row["accuracy"])


@pytest.mark.parametrize("row", table("dated_barrier"), ids=lambda row: f"{row['dates']} {row['payoff']}")
def test_dated_barrier_table(row):
    terms = {name: row[name] for name in ("maturity", "lower", "upper")}
    contract = knock_out(row["payoff"], row["strike"], dates=int(row["dates"]), **terms)
    model = feh.FastExcursionHeston(**{name: row[name] for name in EURUSD})
    found = feh.price(model, contract, forward=True)
    assert found.method == "solver" and found.error <= 1e-6 * row["spot"]
    assert abs(found.value - row["forward_price"]) <= found.error + row["accuracy"]
