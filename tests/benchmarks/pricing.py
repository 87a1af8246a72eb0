"""Vanillas, lookbacks, Greeks and the figures."""

import contextlib
import io
import statistics
import tempfile
from functools import partial

import numpy as np
from scipy import integrate, stats

import feh
from feh._cli import main
from tests.benchmarks.harness import Row, against_quantlib, compare, over_inputs, peak_megabytes, seconds
from tests.markets import EURUSD, table

FEH = feh.FastExcursionHeston(**EURUSD)
STRIKES = np.linspace(1.05, 1.3, 200)
EIGHT_GREEKS = "delta", "gamma", "theta", "vega", "d_rho", "d_gamma", "d_r", "d_q"
MODELS = {
    "FEH": feh.FastExcursionHeston,
    "FRH": feh.FastReversionHeston,
    "Heston": partial(feh.Heston, reversion=10),
}


def desk(kind, make):
    """One trade on each desk market, by label. `make` takes the maturity, the spot and a price above it."""
    for row in table("desk_markets"):
        model = MODELS[kind](**{name: row[name] for name in EURUSD})
        above = row["spot"] * np.exp(row["sigma"] * np.sqrt(row["maturity"]))
        yield f"{row['name']}, {row['maturity']:g} years", (model, make(row["maturity"], row["spot"], above))


def vanilla(maturity, spot, above):
    return feh.Vanilla("call", strike=above, maturity=maturity)


def knock_out(maturity, spot, above):
    return feh.KnockOut("call", strike=spot, maturity=maturity, upper=above)


def lookback(maturity, spot, above):
    return feh.Lookback("call", maturity=maturity)


def all_greeks(model, contract):
    found = feh.greeks(model, contract)
    return [getattr(found, name) for name in EIGHT_GREEKS]


def greeks_over_price(name, trades):
    """The trade on which the ratio of the two times is the median, with the largest ratio as a note."""
    times = {
        label: [
            statistics.median(seconds(partial(task, *trade)) for _ in range(3))
            for task in (all_greeks, feh.price)
        ]
        for label, trade in trades.items()
    }
    ratios = {label: greeks / price for label, (greeks, price) in times.items()}
    labels = sorted(ratios, key=ratios.get)
    middle = labels[len(labels) // 2]
    megabytes = peak_megabytes(partial(all_greeks, *trades[middle]))[1]
    note = f"median of {len(labels)}; at worst {ratios[labels[-1]]:.1f}, on {labels[-1]}"
    return Row(f"Eight Greeks, {name}", times[middle][0], "its price", times[middle][1], 6, megabytes, note)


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
    for kind, make in ("FEH", vanilla), ("Heston", vanilla), ("FEH", lookback), ("FRH", lookback):
        tasks = {label: partial(feh.price, *trade) for label, trade in desk(kind, make)}
        yield from over_inputs(f"One {kind} {make.__name__}", tasks)
    yield greeks_over_price("FEH vanilla", dict(desk("FEH", vanilla)))
    for kind in MODELS:
        yield greeks_over_price(f"{kind} knock-out", dict(desk(kind, knock_out)))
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
    touches = feh.OneTouch(maturity=0.08, lower=np.linspace(1.1, 1.155, 100))
    yield against_quantlib("The shifts of 100 barriers", partial(feh.barrier_shift, FEH, touches), repeat=3)
    yield against_quantlib("All the figures", figures, repeat=1)
