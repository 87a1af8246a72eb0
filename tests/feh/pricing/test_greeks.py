"""Greeks by each route, against closed forms, against each other, and at kinks."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import shapely

import feh
import rcs
from feh import _solver
from tests.markets import EURUSD, agree

FEH = feh.FastExcursionHeston(**EURUSD)
HESTON = feh.Heston.from_classical(
    spot=100, r=0.05, q=0, v0=0.04, kappa=2.5, theta=0.04, vol_of_vol=0.66, rho=-0.8
)
BLACK_SCHOLES = feh.FastExcursionHeston(spot=100, r=0.05, q=0.02, sigma=0.2, rho=0, gamma=0)
STEPPED = replace(
    FEH,
    r=feh.Piecewise([0.1, 1], [0.05, 0.02]),
    q=feh.Piecewise([0.2, 1], [0.02, 0.04]),
    sigma=feh.Piecewise([0.1, 1], [0.07, 0.1]),
    rho=feh.Piecewise([0.2, 1], [0.05, -0.4]),
)
PARAMETERS = dict(
    vega="sigma", d_rho="rho", d_gamma="gamma", d_r="r", d_q="q", d_v0="v0", d_reversion="reversion"
)
NAMES = "delta", "gamma", "theta", *PARAMETERS


def bumped(model, name, change):
    value = getattr(model, name)
    if isinstance(value, feh.Piecewise):
        return replace(model, **{name: feh.Piecewise(value.ends, np.add(value.values, change))})
    return replace(model, **{name: value + change})


def aged(model, time):
    pieces = {name: value for name, value in vars(model).items() if isinstance(value, feh.Piecewise)}
    nearer = {name: feh.Piecewise(np.subtract(old.ends, time), old.values) for name, old in pieces.items()}
    return replace(model, **nearer)


def slope(price_at, step):
    """The five-point rule."""
    return (8 * (price_at(step) - price_at(-step)) - (price_at(2 * step) - price_at(-2 * step))) / (12 * step)


def pairs(found, *names):
    return [(getattr(found, name).value, getattr(found, name).error) for name in names]


@pytest.mark.parametrize(
    "model",
    [
        STEPPED,
        replace(HESTON, spot=1.16),
        feh.Subordinated(spot=1.16, r=0.05, q=0.02, sigma=0.1, clock=feh.Gamma(nu=0.1), theta=-0.1),
        replace(FEH, sigma=1.5, rho=0.8, gamma=2),
    ],
    ids=["Piecewise", "Heston", "Gamma", "no martingale"],
)
@pytest.mark.parametrize(
    ("kind", "option"), [(feh.Vanilla, "call"), (feh.Vanilla, "put"), (feh.Digital, "put")]
)
def test_european_greeks_are_the_slopes_of_the_price(model, kind, option):
    contract = kind(option, strike=[1.0, 1.19, 1.4], maturity=[[0.15], [0.5]])
    found = feh.greeks(model, contract)
    expected = {
        greek: slope(lambda step, name=name: feh.price(bumped(model, name, step), contract).value, 1e-4)
        for greek, name in (PARAMETERS | {"delta": "spot"}).items()
        if hasattr(model, name)
    }
    expected["theta"] = slope(
        lambda step: feh.price(aged(model, step), replace(contract, maturity=contract.maturity - step)).value,
        1e-4,
    )
    expected["gamma"] = slope(
        lambda step: feh.greeks(bumped(model, "spot", step), contract).delta.value, 1e-5
    )
    for name in NAMES:
        greek = getattr(found, name)
        if name not in expected:
            assert greek is None
            continue
        assert greek.method == "fourier" and greek.error.max() < 1e-7, name
        assert greek.value == pytest.approx(expected[name], rel=1e-7, abs=1e-8), name


@pytest.mark.parametrize(
    "contract",
    [
        feh.OneTouch(maturity=0.08, lower=1.15, pay="hit"),
        feh.KnockIn("call", strike=1.16, maturity=0.08, upper=1.19, start=0.02, rebate=0.01),
        feh.Lookback("put", maturity=0.25, extreme=1.18),
    ],
    ids=lambda contract: type(contract).__name__,
)
def test_the_solutions_own_greeks_agree_with_differences(contract, monkeypatch):
    own = feh.greeks(FEH, contract)
    repr(own)
    monkeypatch.setattr(_solver, "sensitivities", lambda *_: None)
    differenced = feh.greeks(FEH, contract)
    for name in NAMES[:-2]:
        greek = getattr(own, name)
        assert agree(greek, getattr(differenced, name)), name
        assert greek.error < 5e-3 * abs(greek.value), name
    assert differenced.vega.error < 1e-2 * abs(differenced.vega.value)


def test_greeks_of_dates_and_pieces_are_the_slopes_of_the_price():
    def no_touch(time=0):
        return feh.NoTouch(maturity=0.3 - time, lower=1.13, dates=np.array([0.05, 0.15, 0.3]) - time)

    found = feh.greeks(STEPPED, no_touch())
    theta = slope(lambda step: feh.price(aged(STEPPED, step), no_touch(step)).value, 2e-3)
    vega = slope(lambda step: feh.price(bumped(STEPPED, "sigma", step), no_touch()).value, 2e-3)
    for greek, expected in (found.theta, theta), (found.vega, vega):
        assert abs(greek.value - expected) < greek.error < 0.02 * abs(expected)


def test_a_sloping_barrier_has_the_theta_of_a_flat_one_that_the_spot_drifts_from():
    wedge = rcs.from_shapely(shapely.Polygon([(0, 0), (90, 0), (90 * np.exp(0.002), 0.1), (0, 0.1)]))
    sloping = feh.greeks(BLACK_SCHOLES, feh.NoTouch(maturity=0.1, region=wedge), tol=1e-7)
    flat = feh.greeks(replace(BLACK_SCHOLES, q=0.04), feh.NoTouch(maturity=0.1, lower=90))
    assert sloping.delta.value == pytest.approx(flat.delta.value, rel=1e-3)
    assert sloping.theta.value == pytest.approx((flat.theta - 0.02 * 100 * flat.delta).value, rel=1e-3)


def test_hestons_barrier_greeks_obey_the_scaling_of_time():
    """The price is unchanged if time runs faster by some factor, and every rate is slower by it."""
    found = feh.greeks(HESTON, feh.KnockOut("call", strike=100, maturity=1, upper=135))
    assert f"{found.price:.5f} {found.delta:.3f} {found.gamma:.5f}" == "9.15496 0.520 -0.03794"
    by_variance = (HESTON.sigma * found.vega - HESTON.gamma * found.d_gamma) / 2
    total = found.theta + by_variance + HESTON.r * found.d_r + HESTON.reversion * found.d_reversion
    assert abs(total.value) <= total.error < 2e-3


@pytest.mark.parametrize("solves", [True, False], ids=["solution", "differences"])
@pytest.mark.parametrize(("strike", "gamma"), [(None, 0.040374), (100, 0.035618)])
def test_a_new_lookback_has_a_gamma(strike, gamma, solves, monkeypatch):
    if not solves:
        monkeypatch.setattr(_solver, "sensitivities", lambda *_: None)
    found = feh.greeks(BLACK_SCHOLES, feh.Lookback("call", maturity=1, strike=strike)).gamma
    assert found.value == pytest.approx(gamma, abs=5e-7) and found.error < 1e-6


def test_with_excursions_the_carry_decides_a_new_lookbacks_gamma():
    def gamma(model, option):
        return feh.greeks(model, feh.Lookback(option, maturity=0.25)).gamma.value

    assert (gamma(FEH, "call"), gamma(FEH, "put")) == (np.inf, 0)
    assert gamma(FEH.without_excursions(), "put") == np.inf
    level = replace(FEH, q=FEH.r)
    seasoned = feh.greeks(level, feh.Lookback("put", maturity=0.25, extreme=1.16001))
    assert gamma(level, "put") == pytest.approx(seasoned.gamma.value, rel=1e-3)


@pytest.mark.parametrize(("maturity", "sigma"), [(0, 0.2), (1, 0)], ids=["expired", "no volatility"])
def test_a_certain_close_has_exact_greeks_beside_a_kink_and_infinite_ones_on_it(maturity, sigma):
    model = replace(BLACK_SCHOLES, spot=5000, r=0, q=0, sigma=sigma)
    terms = dict(strike=[4999.9995, 5000, 5000.0005], maturity=maturity)
    for call in feh.Vanilla("call", **terms), feh.KnockOut("call", **terms, upper=5000.001):
        found = feh.greeks(model, call)
        assert found.delta.value.tolist() == [1, 0.5, 0] and found.delta.error == pytest.approx([0, 0.5, 0])
        assert found.gamma.value.tolist() == [0, np.inf, 0]
        assert found.vega.value == pytest.approx([0, maturity * 5000 / np.sqrt(2 * np.pi), 0])
    digital = feh.greeks(model, feh.Digital("put", **terms))
    assert digital.delta.value.tolist() == [0, -np.inf, 0] and digital.gamma.error.tolist() == [0, np.inf, 0]
    assert digital.vega.value.tolist() == [0, -np.inf if maturity else 0, 0]


def test_a_certain_path_that_runs_into_its_barrier_has_no_greeks():
    found = feh.greeks(
        replace(BLACK_SCHOLES, sigma=0), feh.KnockOut("call", strike=90, maturity=1, upper=[102, 104])
    )
    assert found.delta.value == pytest.approx([0, np.exp(-0.02)])


def test_greeks_keep_their_digits_a_second_before_expiry():
    maturity = 3e-8
    deviation = 0.2 * np.sqrt(maturity)
    model = replace(BLACK_SCHOLES, r=0, q=0)
    found = feh.greeks(model, feh.Vanilla("call", strike=100 * np.exp(deviation), maturity=maturity))
    density = np.exp(-((1 - deviation / 2) ** 2) / 2) / np.sqrt(2 * np.pi)
    assert found.gamma.value == pytest.approx(density / (100 * deviation), rel=1e-9)


@pytest.mark.parametrize("solves", [True, False], ids=["solution", "differences"])
def test_greeks_are_smooth_up_to_the_barrier_and_settled_past_it(solves, monkeypatch):
    if not solves:
        monkeypatch.setattr(_solver, "sensitivities", lambda *_: None)
    spots = 1.15 * (1 + np.array([1e-2, 1e-4, 0, -1e-5]))
    found = feh.greeks(replace(FEH, spot=spots), feh.NoTouch(maturity=0.08, lower=1.15))
    delta = found.delta[:2]
    assert np.all(delta.value > 0) and np.all(delta.error < 1e-2 * delta.value)
    assert not found.delta.value[2:].any() and not found.gamma.value[2:].any()


def test_a_single_price_that_is_jumped_over_has_no_greeks():
    level = feh.OneTouch(maturity=0.1, region=rcs.Rectangle(price=(1.15, 1.15)))
    found = feh.greeks(FEH.without_excursions(), level, method="solver")
    assert pairs(found, "price", "delta", "vega") == [(0, 0)] * 3


def test_a_breached_touch_is_a_bond():
    found = feh.greeks(STEPPED, feh.OneTouch(maturity=0.5, lower=1.2))
    bond = np.exp(-0.05 * 0.1 - 0.02 * 0.4)
    assert [greek.value for greek in (found.price, found.theta, found.d_r)] == pytest.approx(
        [bond, 0.05 * bond, -0.5 * bond]
    )
    assert pairs(found, "delta", "gamma", "vega", "d_q") == [(0, 0)] * 4


def test_simulated_greeks_cover_the_exact_ones():
    touch = feh.NoTouch(maturity=0.08, lower=1.14)
    exact = feh.greeks(FEH, touch)
    simulated = feh.greeks(FEH, touch, method="simulation", n=2000, rng=0)
    for name in "delta", "vega":
        greek = getattr(simulated, name)
        assert greek.method == "simulation" and greek.error < 0.5 * abs(greek.value), name
        assert agree(greek, getattr(exact, name)), name


def test_greeks_outlive_their_executor_and_pickle():
    call = feh.Vanilla("call", strike=1.16, maturity=1)
    with ThreadPoolExecutor(1) as executor:
        found = feh.greeks(FEH, call, executor=executor)
    assert pickle.loads(pickle.dumps(found)).vega == feh.greeks(FEH, call).vega


def test_an_empty_batch_has_empty_greeks():
    found = feh.greeks(FEH, feh.KnockIn("put", strike=[], maturity=1, lower=1))
    assert {getattr(found, name).shape for name in ("price", *NAMES[:-2])} == {(0,)}


def test_a_parameter_at_its_limit_is_moved_inwards():
    model = replace(FEH, rho=-1)
    put = feh.Vanilla("put", strike=1.15, maturity=0.5)
    inwards = (feh.price(replace(model, rho=1e-7 - 1), put) - feh.price(model, put)).value / 1e-7
    assert feh.greeks(model, put).d_rho.value == pytest.approx(inwards, rel=1e-5)
    with pytest.raises(ValueError, match="rho must have room to move"):
        repr(feh.greeks(replace(FEH, rho=feh.Piecewise([0.1, 1], [-1, 1])), put))
