"""Marginal laws by routes that share nothing with the contour inversion."""

import numpy as np
from scipy import integrate, special


def normal_mixture(weights, mean, deviation, z):
    """cdf, sf, density, call and put at z of a mixture of normal laws, whose log-weights are given."""
    d = (z - mean) / deviation

    def total(log_terms):
        return np.exp(weights + log_terms).sum()

    share = mean + deviation**2 / 2
    return {
        "cdf": total(special.log_ndtr(d)),
        "sf": total(special.log_ndtr(-d)),
        "density": total(-(d**2) / 2 - np.log(deviation * np.sqrt(2 * np.pi))),
        "call": total(share + special.log_ndtr(deviation - d)) - total(z + special.log_ndtr(-d)),
        "put": total(z + special.log_ndtr(d)) - total(share + special.log_ndtr(d - deviation)),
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
