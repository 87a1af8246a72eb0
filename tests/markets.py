"""The article's market, seeded random markets and contracts, and the reference tables."""

import csv
from pathlib import Path

import numpy as np

import feh

EURUSD = dict(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
HOUR = 1 / 8760
MODELS = {"feh": feh.FastExcursionHeston, "frh": feh.FastReversionHeston}


def table(name):
    """The rows of a file in tests/data, with numbers as floats and empty cells as None."""
    with open(Path(__file__).parent / "data" / f"{name}.csv") as stream:
        return [{key: _cell(text) for key, text in row.items()} for row in csv.DictReader(stream)]


def _cell(text):
    return None if not text else text if text[0].isalpha() else float(text)


def model_of(row):
    return MODELS[row["model"]](**{name: row[name] for name in EURUSD})


def agree(first, second):
    """Whether two estimates are within their errors of each other, everywhere."""
    return bool(np.all(np.abs(first.value - second.value) <= first.error + second.error))


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def heston_of(row):
    names = "spot", "r", "q", "v0", "kappa", "theta", "vol_of_vol", "rho"
    return feh.Heston.from_classical(**{name: row[name] for name in names})


def knock_out_of(row):
    terms = {name: row[name] for name in ("maturity", "lower", "upper")}
    if row["payoff"] == "cash":
        return feh.NoTouch(**terms)
    return feh.KnockOut(row["payoff"], strike=row["strike"], **terms)


def desk_trades():
    """For each desk market and both limits, four trades with barriers one deviation away, by label."""
    for row in table("desk_markets"):
        spot, maturity = row["spot"], row["maturity"]
        lower, upper = spot * np.exp(np.array([-1, 1]) * row["sigma"] * np.sqrt(maturity))
        contracts = {
            "touch down": feh.OneTouch(maturity=maturity, lower=lower),
            "touch up": feh.OneTouch(maturity=maturity, upper=upper),
            "double no-touch": feh.NoTouch(maturity=maturity, lower=lower, upper=upper),
            "up-and-out call": feh.KnockOut("call", strike=spot, maturity=maturity, upper=upper),
        }
        for name, kind in MODELS.items():
            for trade, contract in contracts.items():
                label = f"{name.upper()} {trade}, {row['name']}, T = {maturity:g}"
                yield label, kind(**{key: row[key] for key in EURUSD}), contract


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


def random_heston(rng):
    """A Heston model with σ 0.03 to 1, |ρ| up to 0.95, γ 0.02 to 3, reversion 0.1 to 1e6, v0 0.1 to 10."""
    r = rng.uniform(-0.01, 0.1)
    return feh.Heston(
        spot=100.0,
        r=r,
        q=r - rng.choice([0, rng.uniform(-0.03, 0.03), rng.uniform(-0.2, 0.2)]),
        sigma=log_uniform(rng, 0.03, 1),
        rho=rng.uniform(-0.95, 0.95),
        gamma=log_uniform(rng, 0.02, 3),
        reversion=log_uniform(rng, 0.1, rng.choice([20, 1e6])),
        v0=log_uniform(rng, 0.1, 10),
    )


def random_contract(rng, model):
    """A barrier trade of one hour to ten years, with barriers that matter."""
    maturity = log_uniform(rng, HOUR, 10)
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
