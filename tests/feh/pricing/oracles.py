"""Marginal laws by routes that share nothing with the contour inversion."""

from math import comb, factorial

import numpy as np
from scipy import integrate, special

from feh import _transforms


def normal_mixture(weights, mean, deviation, z):
    """cdf, sf, density, call and put at z of a mixture of normal laws, whose log-weights are given."""
    d = (z - mean) / deviation

    def total(log_terms):
        return np.exp(weights + log_terms).sum()

    def option(sign):
        """Out of the money a difference of Mills ratios keeps more digits than one of probabilities."""
        far = sign * d > deviation
        m = np.where(far, sign * d, deviation)
        ratios = special.erfcx((m - sign * deviation) / np.sqrt(2)) - special.erfcx(m / np.sqrt(2))
        outer = np.exp(weights + z - m**2 / 2) * ratios / 2
        asset = np.exp(weights + mean + deviation**2 / 2 + special.log_ndtr(sign * (deviation - d)))
        return sign * np.where(far, outer, asset - np.exp(weights + z) * special.ndtr(-sign * d)).sum()

    return {
        "cdf": total(special.log_ndtr(d)),
        "sf": total(special.log_ndtr(-d)),
        "density": total(-(d**2) / 2 - np.log(deviation * np.sqrt(2 * np.pi))),
        "call": option(1),
        "put": option(-1),
    }


def fast_marginal(p, z, maturity, nodes=20_001):
    """Quadrature over the inverse Gaussian density of the clock X = maturity·exp(u), for |rho| < 1."""
    reach = 2 * np.arcsinh(40 * p.gamma / np.sqrt(maturity))
    u = np.linspace(-reach, reach, nodes)
    x, w = maturity * np.exp(u), maturity * np.expm1(u) / p.gamma
    weights = np.log(2 * reach / (nodes - 1) * maturity / p.gamma / np.sqrt(2 * np.pi * x)) - w**2 / (2 * x)
    mean = p.drift * maturity + p.sigma * p.rho * w - p.sigma**2 * x / 2
    return normal_mixture(weights, mean, p.sigma * np.sqrt((1 - p.rho**2) * x), z)


def gamma_marginal(p, z, maturity, nodes=20_001):
    """Quadrature over the Gamma density. The mass that lies below the first node is moved onto it."""
    shape = maturity / p.clock.nu
    u = np.linspace(-120, np.log(3 * shape + 3000), nodes)
    weights = np.log((u[-1] - u[0]) / (nodes - 1)) + shape * u - np.exp(u) - special.gammaln(shape)
    weights[0] -= np.log(-np.expm1(-shape * (u[1] - u[0])))
    x = p.clock.nu * np.exp(u)
    return normal_mixture(weights, p.drift * maturity + p.clock_drift * x, p.sigma * np.sqrt(x), z)


def heston_exponent(p, s, maturity):
    """log E exp(sN), by integrating the Riccati equations numerically."""
    a, scale = p.reversion, p.sigma * p.gamma

    def slope(_, y):
        return [
            p.sigma**2 * s * (s - 1) / 2 - a * (1 - scale * p.rho * s) * y[0] + (a * p.gamma * y[0]) ** 2 / 2,
            a * y[0],
        ]

    end = integrate.solve_ivp(slope, (0, maturity), [0j, 0j], method="DOP853", rtol=1e-12, atol=1e-15).y[
        :, -1
    ]
    return p.v0 * end[0] + end[1]


def lewis_call(model, k, maturity, panels):
    """Calls over the forward at k = log(strike/forward), by the article's formula on Gauss panels."""
    edges = np.r_[0, np.geomspace(1e-2, 3e3 / model.sigma / np.sqrt(maturity), panels)]
    x, w = np.polynomial.legendre.leggauss(10)
    u, weights = (
        (edges[:-1, None] + np.outer(np.diff(edges), x + 1) / 2).ravel(),
        np.outer(np.diff(edges), w / 2),
    )
    transform = np.exp(model.law.cumulant(0.5 + 1j * u, maturity) - 1j * np.outer(k, u)).real
    return 1 - np.exp(k / 2) / np.pi * (transform / (u**2 + 0.25) @ weights.ravel())


def spitzer_extreme(model, side, maturity):
    """The mean high (`side` 1) or low (-1) of Z∘X over its spot, and its error, from vanillas alone.

    By Spitzer's identity, that mean at an exponential time of rate λ is exp(±∫exp(-λt)v(t)dt/t), where v is
    the at-the-money call or put. Stehfest's formula turns the exponential time into a fixed one.
    """
    step = 0.15
    times = maturity * np.exp(np.arange(-50, 4.6, step))
    vanillas = _transforms.vanilla(model.law, side, 0, times).value

    def stehfest(n):
        k = np.arange(1, 2 * n + 1)
        gains = np.expm1(side * step * np.exp(-np.outer(k, times) * np.log(2) / maturity) @ vanillas)
        sums = [
            sum(j ** (n + 1) * comb(n, j) * comb(2 * j, j) * comb(j, i - j) for j in range(1, min(i, n) + 1))
            for i in range(1, 2 * n + 1)
        ]
        return 1 + (-1.0) ** (n + k) / k / factorial(n) * np.array(sums, dtype=float) @ gains

    coarse, middle, fine = map(stehfest, (6, 7, 8))
    return fine, max(abs(fine - middle), abs(middle - coarse) / 4)
