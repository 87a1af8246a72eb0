"""The running maximum Y of B = x - γW¹, on a grid that holds both ends of each of its excursions.

A step of the grid in which B sets a record gets two more knots: where B regains its old maximum, and where
it attains the new one. Time moves only between those two. So each excursion opens and closes at B = Y, as
the true ones do, and the almost sure statements of the article's Section 2.4 hold on the grid.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from feh._laws.samplers.bridges import bessel_minimum, bridge_point, first_share, nested_bridges, nested_grid
from feh._laws.samplers.noise import Noise, without_ties
from feh._laws.samplers.passage import LEAST_GAMMA
from feh._laws.variates import first_passage
from rcs._support.checks import Array

_OUT_OF_REACH = 4.5  # a bridge strays this many standard deviations of its step with probability exp(-40)
_ROUNDING = 1e-14  # of B, relative to the sizes of its terms


class Ascent(NamedTuple):
    """The noise (W⁰, W¹) until B first reaches a level, with Y and the depth (Y - B)/γ at each knot."""

    noise: Noise
    y: Array
    depth: Array


class _Knots(NamedTuple):
    """W⁰ and the gap R = (level - B)/γ, with the readings x scaled to run over [0, 1]."""

    x: Array
    w0: Array
    gap: Array


def is_steady(gamma: float, level: float) -> bool:
    """Whether γ is so small that Y is taken to be x."""
    return gamma <= LEAST_GAMMA * math.sqrt(level)


def draw_ascent(gamma: float, level: float, steps: int, rng: Generator) -> Ascent:
    """Draw the reading X at which B reaches `level`, and then R, which is a Bessel bridge down to 0."""
    own, *streams = (np.random.default_rng(seed) for seed in rng.integers(2**63, size=5))
    effective_gamma = max(gamma, LEAST_GAMMA * math.sqrt(level))
    end, w1_end = (float(draw[0]) for draw in first_passage(level, effective_gamma, 1, own))
    scale = math.sqrt(end)
    first_gap = level / effective_gamma / scale

    grid = nested_grid(steps)
    bridges = nested_bridges(steps, [own.standard_normal(), 0, 0, 0], streams)
    bridges[1] += (1 - grid) * first_gap
    knots = _Knots(grid, bridges[0], np.sqrt(np.einsum("ij,ij->j", bridges[1:], bridges[1:])))
    if not is_steady(gamma, level):
        knots = _with_records(knots, own)

    w = np.empty((2, len(knots.x)))
    np.multiply(knots.w0, scale, out=w[0])
    np.multiply(knots.gap - (1 - knots.x) * first_gap, scale, out=w[1])
    w[1] += knots.x * w1_end
    if is_steady(gamma, level):
        return Ascent(Noise(grid * level, w), grid * level, np.zeros_like(grid))
    least = np.minimum.accumulate(knots.gap)
    y = (1 - least / least[0]) * level
    return Ascent(Noise(without_ties(knots.x * end), w), y, (knots.gap - least) * scale)


def ascent_along(noise: Noise, gamma: float, level: float, steps: int, rng: Generator) -> Ascent:
    """The ascent of a given noise, which is linear between its knots, and is continued if it falls short."""

    def height(stretch: Noise) -> Array:
        return stretch.x - gamma * stretch.w[1]

    def rounding(stretch: Noise) -> Array:
        return _ROUNDING * (level + stretch.x)

    def reaches_level(stretch: Noise) -> bool:
        return bool(np.max(height(stretch) + rounding(stretch)) >= level)

    noise = noise.continued(reaches_level, steps, rng)
    b = height(noise)
    last = max(int(np.argmax(b + rounding(noise) >= level)) - 1, 0)
    noise = noise.cut(last, min((level - b[last]) / (b[last + 1] - b[last]), 1))

    b = height(noise)
    is_record = np.diff(np.maximum.accumulate(b), prepend=0) > rounding(noise)
    y = np.maximum.accumulate(np.where(is_record, b, 0))
    y[-1] = level
    depth = np.where(y - b > rounding(noise), y - b, 0)
    left = np.flatnonzero((y[1:] > y[:-1]) & (depth[:-1] > 0))
    regained = noise.x[left] + np.diff(noise.x)[left] * np.minimum(depth[left] / np.diff(b)[left], 1)
    x = without_ties(np.insert(noise.x, left + 1, regained))
    return Ascent(noise.at(x), np.insert(y, left + 1, y[left]), np.insert(depth, left + 1, 0) / (gamma or 1))


def _with_records(grid: _Knots, rng: Generator) -> _Knots:
    """Draw the minimum of R in every step in which it could be a record, and add the two knots of each."""
    longest_step = grid.x[-1] - grid.x[-2]
    is_near = grid.gap - np.minimum.accumulate(grid.gap) < _OUT_OF_REACH * math.sqrt(longest_step)
    steps = np.flatnonzero(is_near[:-1] | is_near[1:])
    new = bessel_minimum(grid.gap[steps], grid.gap[steps + 1], grid.x[steps + 1] - grid.x[steps], rng)[0]
    old = np.minimum.accumulate(np.append(grid.gap[0], new[:-1]))
    is_record = new < old
    steps = steps[is_record]

    left = _Knots(*(column[steps] for column in grid))
    right = _Knots(*(column[steps + 1] for column in grid))
    attained = _knots_between(left, right, new[is_record], rng)
    regained = _knots_between(left, attained, old[is_record], rng)
    # B starts at a record and ends at one, and the grid has those two knots already.
    is_new = np.column_stack([regained.gap < left.gap, attained.gap < right.gap]).ravel()
    places = (steps + 1).repeat(2)[is_new]
    places += np.arange(len(places))
    is_old = np.ones(len(grid.x) + len(places), bool)
    is_old[places] = False
    merged = _Knots(*np.empty((3, len(is_old))))
    for column, on_grid, *added in zip(merged, grid, regained, attained, strict=True):
        column[is_old] = on_grid
        column[places] = np.column_stack(added).ravel()[is_new]
    return merged


def _knots_between(left: _Knots, right: _Knots, gap: Array, rng: Generator) -> _Knots:
    """Where R first comes down to `gap`, given that this is its minimum, or that it ends at its minimum."""
    length = right.x - left.x
    share = first_share(left.gap - gap, np.abs(right.gap - gap), length, rng)
    x = np.minimum(left.x + share * length, right.x)
    return _Knots(x, bridge_point(left.w0, right.w0, length, share, rng), gap)
