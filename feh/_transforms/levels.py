"""The chance that Z∘X hits a single price, where it does so by oscillating about that price.

The log-return is then a Lévy process, with the cumulant κ per year. Write q for the variable of a Laplace
transform in time, and not for the foreign rate. The q-potential has the continuous density

    u(x) = (1/2π) ∫ exp(-iξx) / (q - κ(iξ)) dξ.

The time τ at which it first equals x has E exp(-qτ) = u(x)/u(0): see Bertoin (1996), "Lévy processes",
Corollary II.18 and Theorem II.19. That Laplace transform is inverted by Abate and Whitt's (1995) Euler sums.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from feh._claims import Hit
from feh._laws import Law
from feh._laws.marginal import Complex
from feh._laws.piecewise import Piecewise
from feh._transforms.dates import METHOD
from rcs import Estimate
from rcs._support.checks import Array


class _Rule(NamedTuple):
    """How finely the transform is found and inverted."""

    damping: float  # the inversion's own bias is exp(-damping)
    terms: int  # of its alternating series, before they are averaged
    ratio: float  # of the two ends of a panel of frequencies
    highest: float  # of the frequencies, in units of one over a typical move


# The last rule gives the value, and its distance from the others is the error.
_RULES = (
    _Rule(damping=17.0, terms=15, ratio=1.3, highest=1e30),
    _Rule(damping=18.0, terms=25, ratio=1.2, highest=1e35),
    _Rule(damping=20.0, terms=50, ratio=1.1, highest=1e40),
)
_TRUSTED = 1e-3  # rules that differ by more have not begun to converge
_AVERAGED = 12  # partial sums, with binomial weights
_NODES = 12  # in a panel
_LOWEST = 1e-12  # where the first panel ends, in the units of `highest`
_ROUNDING = 1e-9  # the inversion multiplies the transform's rounding by exp(damping / 2)
_MOST_TRADES = 200  # each takes about a twentieth of a second, so more are quicker to simulate


def hitting_one_level(law: Law, claim: Hit) -> Estimate | None:
    """The mean of a discounted payment at the first hit, or None if this method does not serve.

    The inversion fails where the time of the hit is all but certain, as when the drift dwarfs the noise.
    """
    if not _is_one_level(law, claim):
        return None
    distance = np.log(claim.region.low[..., 0]) - np.log(claim.spot)
    maturity = claim.region.end[..., 0]
    discount = np.asarray(claim.discount)
    chance = np.vectorize(_chance, excluded={0, 1}, otypes=[float])
    with np.errstate(all="ignore"):
        *coarser, finest = (chance(law, rule, distance, maturity, discount) for rule in _RULES)
    most = np.maximum(np.exp(-discount * maturity), 1)
    error = np.abs(finest - coarser).max(axis=0) + _ROUNDING * most
    return Estimate(np.clip(finest, 0, most), error, METHOD) if np.all(error < _TRUSTED) else None


def _is_one_level(law: Law, claim: Hit) -> bool:
    """Whether the claim is on a single price from time 0 on, and the law is one that oscillates onto it."""
    region = claim.region
    if not (region.count == 1 and region.rest.is_empty and np.all(region.is_level & (region.start <= 0))):
        return False
    if claim.asset or isinstance(claim.discount, Piecewise) or np.prod(claim.shape) > _MOST_TRADES:
        return False
    first, *later = law.pieces(region.horizon)
    regularity = first.law.regularity
    oscillates = regularity.has_gaps and regularity.hits_points and not regularity.has_bounded_variation
    is_regular = bool(np.all(claim.spot > 0) and np.all(region.end > 0))
    return oscillates and is_regular and law.has_cumulant and not later


def _chance(law: Law, rule: _Rule, distance: float, maturity: float, discount: float) -> float:
    """E[exp(-discount·τ); τ ≤ maturity], where τ is the first time that the log-return equals `distance`."""
    if not distance:
        return 1.0
    index = np.arange(rule.terms + _AVERAGED + 1)
    abscissa = rule.damping / (2 * maturity) + max(-discount, 0)
    q = np.asarray(abscissa + 1j * np.pi * index / maturity, complex)
    transform = _potential_ratio(law, rule, distance, maturity, q + discount) / q
    terms = np.where(index, (-1.0) ** index, 0.5) * transform.real
    weights = special.binom(_AVERAGED, np.arange(_AVERAGED + 1)) / 2**_AVERAGED
    return float(np.exp(abscissa * maturity) / maturity * (weights @ terms.cumsum()[rule.terms :]))


def _potential_ratio(law: Law, rule: _Rule, distance: float, maturity: float, q: Complex) -> Complex:
    """u(distance)/u(0) at each q, by Filon's method on panels that grow geometrically."""
    move = law.deviation(maturity) + abs(law.shift(maturity))
    powers = np.arange(math.log(rule.highest / _LOWEST, rule.ratio))
    edges = np.append(0, rule.ratio**powers * (_LOWEST / move))
    half = np.diff(edges)[:, None] / 2
    middle = edges[:-1, None] + half
    nodes, weights = legendre.leggauss(_NODES)
    s = 1j * (middle + half * nodes)
    kappa = (law.cumulant(s, maturity) + s * law.shift(maturity)) / maturity
    waves = half * np.exp(-1j * distance * middle) * _filon_weights(distance * half, nodes, weights)

    ratios = []
    for each in q:
        positive = 1 / (each - kappa)
        negative = 1 / (each - kappa.conj())  # at the frequencies -ξ
        panels = (half * (positive + negative)) @ weights
        # Far out the integrand is a power of ξ, so the panels that are left out form a geometric series.
        decay = min(abs(panels[-1] / panels[-2]), 1 - _ROUNDING)
        at_zero = panels.sum() + panels[-1] * decay / (1 - decay)
        ratios.append(np.sum(waves * positive + waves.conj() * negative) / at_zero)
    return np.array(ratios)


def _filon_weights(omega: Array, nodes: Array, weights: Array) -> Complex:
    """For each ω of a column, the weights of ∫ f(v) exp(-iωv) dv over [-1, 1], exact for a polynomial f."""
    degrees = np.arange(len(nodes))
    moments = (-1j * np.sign(omega)) ** degrees * special.spherical_jn(degrees, np.abs(omega))
    return (moments * (2 * degrees + 1)) @ legendre.legvander(nodes, degrees[-1]).T * weights
