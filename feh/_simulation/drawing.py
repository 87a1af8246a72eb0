"""Drawing one whole path of a law, from a seed or along the user's Brownian motions."""

import math
import reprlib
from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

import rcs
from feh._laws import Law
from feh._laws.samplers import LogPath, Noise, without_ties
from feh._simulation.path import Path
from feh._simulation.prices import prices
from rcs._support import checks
from rcs._support.checks import Array

_INSTANT = 1e-100  # a time within which no price moves
_LARGEST_NOISE = 1e100  # its square does not overflow


def sample_path(
    law: Law, spot: float, maturity: float, steps: int, rng: Generator, noise: Noise | None = None
) -> Path:
    """One path up to `maturity`. Each piece of the law draws its own part, with its share of the steps."""
    parts = []
    for start, end, piece in law.pieces(maturity):
        sampler = piece.sampler()
        duration = end - start
        if duration < _INSTANT:
            y = np.unique([0.0, duration])
            part = LogPath(Noise(y, np.zeros((sampler.brownian_motions, len(y)))), y, np.zeros_like(y))
        elif noise is None:
            part = sampler.path(duration, math.ceil(steps * (duration / maturity)), rng)
        else:
            part = sampler.driven_path(duration, noise, math.ceil(steps * (duration / maturity)), rng)
            noise = noise.after(part.noise.x[-1])
        y = np.where(part.y < duration, np.minimum(start + part.y, end), end) if start else part.y
        parts.append(part._replace(y=y))
    whole = _joined(parts)
    return Path(whole.noise.x, whole.y, prices(spot, whole.log_return), law.is_connected, whole.noise.w)


def checked_noise(law: Law, brownian: rcs.Cadlag | Sequence[rcs.Cadlag]) -> Noise:
    """The user's Brownian motions, on all their knots up to where the shortest ends."""
    needed = law.pieces(0)[0].law.sampler().brownian_motions
    motions = list(brownian) if isinstance(brownian, Sequence) else [brownian]
    for motion in motions:
        checks.instance("brownian", motion, rcs.Cadlag, "made of rcs.Cadlag paths, such as path.brownian")
        if motion.time[0] != 0 or motion.value[0] != 0:
            raise ValueError(f"brownian must start at 0 when x is 0, got {reprlib.repr(motion)}")
        checks.require("brownian", motion.time[1:], np.diff(motion.time) > 0, "have no jump at any x")
        checks.reals("brownian", [motion.value, motion.time], -_LARGEST_NOISE, _LARGEST_NOISE)
    if len(motions) != needed:
        raise ValueError(f"brownian must hold {needed} Brownian motions for this model, got {len(motions)}")
    x = reduce(np.union1d, (motion.time for motion in motions))
    x = x[x <= min(motion.time[-1] for motion in motions)]
    return Noise(x, np.array([motion(x) for motion in motions]))


def fine_and_coarse(path: Path, coarse_steps: int, hits_points: bool) -> tuple[rcs.ClosedSet, rcs.ClosedSet]:
    """The set of a path, and that of the same outcome on a grid of about `coarse_steps` steps.

    Z and X share their knots, so their compositions are read off directly, which halves the cost.
    """
    is_kept = _coarse_knots(path.y, coarse_steps)
    z = path.z[is_kept]
    y = path.y[is_kept]
    if path.connected:
        return rcs.Graph(path.z, path.y), rcs.Graph(z, y)
    # Straight lines cross single prices at any resolution. If the true set cannot, the coarse one moves
    # only by jumps, so that those crossings count as bias.
    coarse = rcs.Cadlag(z, y) if hits_points else rcs.Cadlag.steps(z, y)
    return rcs.Cadlag(path.z, path.y).closure, coarse.closure


def _coarse_knots(y: Array, steps: int) -> NDArray[np.bool_]:
    """Which knots a coarser grid keeps. An excursion that it meets keeps both its ends.

    Those ends are knots too, so a path with excursions is met at half as many places.
    """
    has_excursions = (y[1:] == y[:-1]).any()
    places = max(steps // 2, 1) if has_excursions else steps
    is_kept = np.zeros(len(y), bool)
    is_kept[np.linspace(0, len(y) - 1, places + 1).round().astype(int)] = True
    times = y[is_kept]
    is_kept[y.searchsorted(times, "left")] = True
    is_kept[y.searchsorted(times, "right") - 1] = True
    return is_kept


def _joined(parts: list[LogPath]) -> LogPath:
    """Each part goes on from the end of the one before. Their times are calendar times already."""
    shifted = parts[:1]
    for noise, y, log_return in parts[1:]:
        last = shifted[-1]
        moved = Noise(noise.x + last.noise.x[-1], noise.w + last.noise.w[:, -1:])
        shifted.append(LogPath(moved, y[1:], log_return[1:] + last.log_return[-1]))
    if len(shifted) == 1:
        return shifted[0]
    noise = Noise.joined([part.noise for part in shifted])
    return LogPath(
        noise._replace(x=without_ties(noise.x)),
        np.concatenate([part.y for part in shifted]),
        np.concatenate([part.log_return for part in shifted]),
    )
