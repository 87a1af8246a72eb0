"""Wrong types, NaN, infinities, empty arrays and extreme values, at every public entry point of feh."""

from functools import partial

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import feh
import rcs
from tests.fuzzing import EXTREMES, ODDITIES, assert_fair_outcome
from tests.markets import EURUSD

RATES = {name: EURUSD[name] for name in ("spot", "r", "q")}
FEH = feh.FastExcursionHeston(**EURUSD)
REGION = feh.below(1.15, 0.08)
TOUCH = feh.OneTouch(maturity=0.08, lower=1.15)
CALL = feh.Vanilla("call", strike=1.17, maturity=0.08)
BLACK_SCHOLES = feh.FastExcursionHeston(**EURUSD | {"gamma": 0})
BARRIERS = dict(maturity=0.08, lower=1.15, upper=1.2, start=0, end=None, dates=None, region=None)
STRIKE = dict(option="put", strike=1.17)
OPTIONS = dict(tol=1e-2, method="auto", rng=0, executor=None)
SMILE = dict(maturity=0.25, **RATES, tenor="3M")
SMILES = [feh.FxQuotes(**SMILE, atm=0.07, rr25=0.003, bf25=0.002)]


def use(make):
    """Build a model, and ask it one thing by each method: transform, solver and both samplers."""

    def run(**parameters):
        model = make(**parameters)
        results = [model.cdf(1.15, 0.08), model.sample_ohlc(0.08, n=3, steps=2, rng=0)]
        results.append(model.capacity(REGION, tol=0.1, n=3, steps=16, rng=0))
        return *results, model.sample(0.08, steps=8, rng=0)

    return run


def on_clock(make):
    return use(lambda **parameters: feh.Subordinated(**RATES, sigma=0.07, clock=make(**parameters)))


def priced(make):
    return lambda **terms: feh.price(BLACK_SCHOLES, make(**terms), tol=1e-2, n=3, rng=0)


def fitted(make):
    return lambda **quotes: feh.calibrate([make(**quotes)])


def stepped(**pieces):
    return use(feh.FastExcursionHeston)(**EURUSD | {"sigma": feh.Piecewise(**pieces)})


def greeks_of(make, **contract):
    """The Greeks of a contract, where the market may be odd as well as its terms."""

    def run(**arguments):
        model = feh.FastExcursionHeston(**{name: arguments.pop(name) for name in EURUSD})
        return all_greeks(model=model, contract=make(**arguments), tol=1e-2, rng=0)

    return run, EURUSD | contract


def all_greeks(**arguments):
    return repr(feh.greeks(**arguments, n=10))


ENTRY_POINTS = {
    "FastExcursionHeston": (use(feh.FastExcursionHeston), EURUSD),
    "FastReversionHeston": (use(feh.FastReversionHeston), EURUSD),
    "Heston": (use(feh.Heston), EURUSD | dict(reversion=10, v0=1)),
    "from_classical": (
        use(feh.Heston.from_classical),
        RATES | dict(v0=0.01, kappa=1, theta=0.01, vol_of_vol=0.1, rho=0),
    ),
    "from_nig": (use(FEH.from_nig), RATES | dict(alpha=40, beta=6, delta=11, mu=None)),
    "to_nig": (lambda **market: feh.FastExcursionHeston(**market).to_nig(), EURUSD),
    "Subordinated": (
        use(feh.Subordinated),
        RATES | dict(sigma=0.07, clock=feh.Gamma(nu=0.01), theta=-0.1, excursions=True),
    ),
    "InverseGaussian": (on_clock(feh.InverseGaussian), dict(gamma=0.2)),
    "Gamma": (on_clock(feh.Gamma), dict(nu=0.01)),
    "CompoundPoisson": (on_clock(feh.CompoundPoisson), dict(rate=50, size=0.02, shape=1)),
    "Drift": (on_clock(feh.Drift), dict(speed=1)),
    "Piecewise": (stepped, dict(ends=[0.04, 1], values=[0.07, 0.09])),
    "Stable": (on_clock(feh.Stable), dict(alpha=0.7)),
    "TemperedStable": (on_clock(feh.TemperedStable), dict(alpha=0.7, nu=0.01)),
    "below": (lambda **box: FEH.capacity(feh.below(**box), tol=0.1), dict(barrier=1.15, maturity=1, start=0)),
    "above": (lambda **box: FEH.capacity(feh.above(**box), tol=0.1), dict(barrier=1.17, maturity=1, start=0)),
    "capacity": (FEH.capacity, dict(region=REGION, n=3, steps=16, discount=0) | OPTIONS),
    "sample": (FEH.sample, dict(maturity=1, steps=8, rng=0)),
    "Heston.sample": (
        feh.Heston(**EURUSD, reversion=10).sample,
        dict(maturity=1, steps=8, rng=0, scheme="explicit", floor=0.1),
    ),
    "sample_ohlc": (FEH.sample_ohlc, dict(maturity=1, n=3, steps=2, rng=0, executor=None)),
    "characteristic_function": (FEH.characteristic_function, dict(u=1, maturity=1)),
    "mean": (FEH.mean, dict(maturity=1)),
    "cdf": (FEH.cdf, dict(price=1, maturity=1)),
    "density": (FEH.density, dict(price=1, maturity=1)),
    "quantile": (FEH.quantile, dict(level=0.1, maturity=1)),
    "Vanilla": (priced(feh.Vanilla), STRIKE | dict(maturity=1)),
    "Digital": (priced(feh.Digital), STRIKE | dict(maturity=1)),
    "OneTouch": (priced(feh.OneTouch), BARRIERS | dict(pay="hit", payout="cash")),
    "NoTouch": (priced(feh.NoTouch), BARRIERS | dict(start=0.01)),
    "dates": (priced(feh.NoTouch), BARRIERS | dict(dates=3)),
    "region": (priced(feh.NoTouch), BARRIERS | dict(lower=None, upper=None, region=REGION)),
    "KnockOut": (priced(feh.KnockOut), BARRIERS | STRIKE | dict(rebate=0.01)),
    "KnockIn": (priced(feh.KnockIn), BARRIERS | STRIKE | dict(rebate=0.01)),
    "Lookback": (priced(feh.Lookback), STRIKE | dict(maturity=1, extreme=1.1)),
    "price": (feh.price, dict(model=FEH, contract=TOUCH, forward=False, n=3) | OPTIONS),
    "excursion_premium": (feh.excursion_premium, dict(model=FEH, contract=TOUCH, forward=False) | OPTIONS),
    "implied_volatility": (feh.implied_volatility, dict(model=FEH, contract=CALL) | OPTIONS),
    "greeks": (all_greeks, dict(model=BLACK_SCHOLES, contract=CALL) | OPTIONS),
    "Greeks of a vanilla": greeks_of(feh.Vanilla, **STRIKE, maturity=0.08),
    "Greeks of a digital": greeks_of(feh.Digital, **STRIKE, maturity=0.08),
    "Greeks of a knock-out": greeks_of(feh.KnockOut, **STRIKE, maturity=0.08, lower=1.13, rebate=0.01),
    "Greeks of a lookback": greeks_of(feh.Lookback, **STRIKE, maturity=0.08, extreme=1.15),
    "barrier_shift": (feh.barrier_shift, dict(model=FEH, contract=TOUCH, tol=1e-2)),
    "DeltaQuotes": (
        fitted(feh.DeltaQuotes),
        SMILE | dict(deltas=[-0.25, 0.5, 0.25], volatilities=[0.08, 0.07, 0.075]),
    ),
    "FxQuotes": (fitted(feh.FxQuotes), SMILE | dict(atm=0.07, rr25=0.003, bf25=0.002, rr10=None, bf10=None)),
    "StrikeQuotes": (
        fitted(feh.StrikeQuotes),
        SMILE | dict(strikes=[1.1, 1.16, 1.2], volatilities=[0.08, 0.07, 0.075]),
    ),
    "calibrate": (feh.calibrate, dict(quotes=SMILES, delta="spot", atm="spot", butterfly="smile", tol=1)),
    "calibrate_surface": (feh.calibrate_surface, dict(quotes=SMILES, delta="spot", butterfly="smile", tol=1)),
    "TermStructure": (feh.TermStructure, dict(fits=feh.calibrate(SMILES))),
    "Trade": (
        lambda **trade: list(feh.price_book([feh.Trade(**trade)], FEH, tol=1e-2)),
        dict(contract=CALL, notional=1, name="", pair=""),
    ),
    "price_book": (
        lambda **arguments: list(feh.price_book(**arguments)),
        dict(
            trades=[feh.Trade(CALL)], market=FEH, greeks=["delta"], reversion=None, v0=None, tol=1e-2, rng=0
        ),
    ),
}

NUMBERS = st.sampled_from([*EXTREMES, 1e-12, 1, 2, 10, 100, 1000]) | st.floats()
OURS = FEH, TOUCH, CALL, feh.Clock(), feh.Gamma, rcs.Graph([1, 2], [0, 1]), rcs.Interior(REGION), SMILES
ANYTHING = st.one_of(NUMBERS, st.lists(NUMBERS, max_size=3), st.sampled_from([*ODDITIES, *OURS]))


@pytest.mark.parametrize("name", ["FastReversionHeston", "Heston", "Subordinated", "below", "capacity"])
def test_every_extreme_in_every_place(name):
    for key in ENTRY_POINTS[name][1]:
        for extreme in EXTREMES:
            assert_fair_outcome(ENTRY_POINTS[name], {key: extreme})


def test_every_public_callable_is_listed():
    bases = {"Clock", "Contract", "Model"}
    results = {"Bars", "Fit", "Greeks", "Path", "RefusedTrade", "SurfaceFit"}
    files = {"read_fits", "read_quotes", "read_trades", "write_fits"}  # see tests/feh/files
    assert set(feh.__all__) - set(ENTRY_POINTS) == bases | results | files


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_a_right_answer_or_a_clear_error(name):
    function, arguments = ENTRY_POINTS[name]
    function(**arguments)
    check = partial(assert_fair_outcome, ENTRY_POINTS[name])

    @settings(max_examples=20, phases=[Phase.generate], report_multiple_bugs=False)
    @given(st.dictionaries(st.sampled_from(list(arguments)), ANYTHING, min_size=1, max_size=2))
    def fuzz(changed):
        check(changed)

    fuzz()
