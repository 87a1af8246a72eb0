"""Exotic prices in closed form, and their exact derivatives. They share nothing with the library.

They hold at gamma = 0. At rho = 0 and r = q, FEH is Black-Scholes run to the inverse Gaussian time X, so
the same formulas are mixed over its law. Every step is analytic, for the sake of complex-step derivatives.
"""

import numpy as np
from scipy.special import ndtr, roots_legendre

import feh

STEP = 1e-30


def price(contract, spot, r, q, sigma, gamma, maturity):
    """A single-barrier touch or knock-out without rebate, a vanilla, a digital or a lookback."""
    if gamma == 0:
        return _forward(contract, spot, r, q, sigma, maturity) * np.exp(-r * maturity)
    assert r == q
    reach = 2 * np.arcsinh(5 * gamma.real / np.sqrt(maturity.real))
    x = maturity.real * np.exp(np.linspace(-reach, reach, 401))
    density = maturity / gamma / np.sqrt(2 * np.pi * x) * np.exp(-((x - maturity) ** 2) / (2 * gamma**2 * x))
    return density @ _forward(contract, spot, 0, 0, sigma, x) * reach / 200 * np.exp(-r * maturity)


def greeks(model, contract):
    """The price and those Greeks that the formulas give, by name."""
    point = {name: getattr(model, name) for name in ("spot", "r", "q", "sigma", "gamma")}
    point["maturity"] = contract.maturity

    def slope(name, **moved):
        at = point | moved
        return price(contract, **at | {name: at[name] + STEP * 1j}).imag / STEP

    # A circle of spots gives the second derivative by Cauchy's formula, with no cancellation to speak of.
    radius = (
        0.01 * model.spot * model.sigma * contract.maturity / (np.sqrt(contract.maturity) + 10 * model.gamma)
    )
    turns = np.exp(2j * np.pi * np.arange(8) / 8)
    circle = np.array([price(contract, **point | {"spot": model.spot + radius * turn}) for turn in turns])
    known = {
        "price": price(contract, **point),
        "delta": slope("spot"),
        "gamma": 2 * np.mean(circle / turns**2).real / radius**2,
        "theta": -slope("maturity"),
        "vega": slope("sigma"),
    }
    return known | ({"d_gamma": slope("gamma")} if model.gamma else {"d_r": slope("r"), "d_q": slope("q")})


def window_no_touch(model, lower, start, end):
    """The chance of staying above `lower` from `start` to `end`, at gamma = 0."""
    z, weights = _above(model, lower, end)
    stays = _forward(
        feh.NoTouch(maturity=end, lower=lower),
        model.spot * np.exp(z),
        model.r,
        model.q,
        model.sigma,
        end - start,
    )
    return weights @ (_normal_density(model, z, start) * stays)


def dated_no_touch(model, lower, dates):
    """The chance of being above `lower` on each of the dates, at gamma = 0."""
    count = max(1000, int(25 * np.sqrt(dates[-1] / np.diff(dates, prepend=0).min())))  # for the shortest gap
    z, weights = _above(model, lower, dates[-1], count)
    density = _normal_density(model, z, dates[0])
    for step in np.diff(dates):
        density = _normal_density(model, z[:, None] - z, step) @ (weights * density)
    return weights @ density


def _above(model, lower, time, count=1000):
    """Gauss's nodes and weights for the log-returns that end above a barrier."""
    nodes, weights = roots_legendre(count)
    low = np.log(lower / model.spot)
    width = abs(model.r - model.q) * time + 8 * model.sigma * np.sqrt(time) - low
    return low + width * (nodes + 1) / 2, weights * width / 2


def _normal_density(model, z, time):
    variance = model.sigma**2 * time
    miss = z - (model.r - model.q) * time + variance / 2
    return np.exp(-(miss**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)


def _forward(contract, spot, r, q, sigma, time):
    drift, deviation = r - q - sigma**2 / 2, sigma * np.sqrt(time)

    def between(start, low, high, power=0):
        """The mean of close**power on the event low < close < high."""
        centre = np.log(start) + drift * time + power * deviation**2
        with np.errstate(divide="ignore"):
            a, b = (
                np.log(end) if end in (0, np.inf) else (np.log(end) - centre) / deviation
                for end in (low, high)
            )
        mass = np.where(np.real(a) > 0, ndtr(-a) - ndtr(-b), ndtr(b) - ndtr(a))
        return start**power * np.exp(power * (r - q) * time) * mass

    def european(start, low=0, high=np.inf):
        if not hasattr(contract, "option"):
            return between(start, low, high)
        strike, call = contract.strike, contract.option == "call"
        low, high = (min(max(low, strike), high), high) if call else (low, max(min(high, strike), low))
        if isinstance(contract, feh.Digital):
            return between(start, low, high)
        return (between(start, low, high, 1) - strike * between(start, low, high)) * (1 if call else -1)

    if isinstance(contract, feh.Vanilla | feh.Digital):
        return european(spot)
    if isinstance(contract, feh.Lookback):
        return _lookback(contract, spot, r - q, sigma, time)
    barrier, alive = contract.lower or contract.upper, (contract.lower or 0, contract.upper or np.inf)
    if getattr(contract, "pay", None) == "hit":
        gap, side = np.log(barrier / spot), 1 if contract.upper else -1
        speed = np.sqrt(drift**2 + 2 * r * sigma**2)
        return np.exp(r * time) * sum(
            np.exp(gap * (drift + v) / sigma**2) * ndtr(-side * (gap + v * time) / deviation)
            for v in (speed, -speed)
        )
    image = (barrier / spot) ** (2 * drift / sigma**2) * european(barrier**2 / spot, *alive)
    surviving = european(spot, *alive) - image
    return 1 - surviving if isinstance(contract, feh.OneTouch) else surviving


def _lookback(contract, spot, carry, sigma, time):
    """Goldman, Sosin and Gatto's formula for a floating strike, with its limit where there is no carry."""
    side, level, deviation = 1 if contract.option == "put" else -1, contract.extreme, sigma * np.sqrt(time)
    forward = spot * np.exp(carry * time)
    d = np.log(forward / level) / deviation + deviation / 2
    vanilla = side * (level * ndtr(side * (deviation - d)) - forward * ndtr(-side * d))
    if carry == 0:
        return vanilla + spot * deviation * (
            np.exp(-(d**2) / 2) / np.sqrt(2 * np.pi) + side * d * ndtr(side * d)
        )
    power = 2 * carry / sigma**2
    image = spot * (level / spot) ** power * ndtr(side * (d - power * deviation))
    return vanilla + side * (forward * ndtr(side * d) - image) / power
