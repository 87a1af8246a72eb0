"""How a claim's spot and dates can be moved: how far, and what the claim then is."""

from dataclasses import replace

import numpy as np
import shapely.affinity

import rcs
from feh._claims import Claim, Extreme, Hit, Region, Survival
from feh._laws.limits import MAX_PRICE
from rcs._support.checks import Array

EXPIRED = 1e-100  # years. A date that is nearer than this is today


def spot_room(claim: Claim) -> tuple[Array, np.ndarray]:
    """How far the spot can move before its mean has a kink, and the side it must keep to (0 for both).

    A spot on a barrier has breached it, and moves on outwards.
    """
    spot = claim.spot[..., None]
    side = np.where(claim.spot > MAX_PRICE / 2, -1, 0)
    if isinstance(claim, Extreme):
        return abs(claim.level - claim.spot), side
    low, high = _barriers_today(claim.region)
    low = np.where(low > 0, low, -np.inf)  # no price gets to zero
    gap = np.maximum(low - spot, spot - high).min(axis=-1, initial=np.inf)
    is_inside = (low <= spot) & (spot <= high)
    above = np.where(is_inside, high - spot, 0).max(axis=-1, initial=0)
    below = np.where(is_inside, spot - low, 0).max(axis=-1, initial=0)
    depth = np.maximum(above, below)
    room = np.where(gap > 0, gap, np.where(depth > 0, depth, np.inf))
    return room, np.where(gap > 0, side, np.where(above > below, 1, -1))


def is_hit_today(claim: Hit | Survival) -> np.ndarray:
    """Where the spot lies in the claim's region."""
    low, high = _barriers_today(claim.region)
    spot = claim.spot[..., None]
    return np.logical_or.reduce((low <= spot) & (spot <= high), axis=-1)


def next_date(claim: Claim) -> Array:
    """For each trade, the first of its dates that lies ahead. It is infinite if none does."""
    soonest = np.inf if isinstance(claim, Hit) else _if_ahead(claim.maturity)
    if isinstance(claim, Extreme):
        return np.asarray(soonest)
    region = claim.region
    of_rectangles = np.minimum(_if_ahead(region.start), _if_ahead(region.end)).min(axis=-1, initial=np.inf)
    of_rest = _if_ahead(np.array(region.rest.bounds.time)).min() if region.rest.bounds else np.inf
    return np.minimum(np.minimum(of_rectangles, of_rest), soonest)


def has_shape(claim: Claim) -> bool:
    """Whether the claim's region holds more than rectangles. All the trades share that part."""
    return not isinstance(claim, Extreme) and not claim.region.rest.is_empty


def aged(claim: Claim, time: Array) -> Claim:
    """The claim once a `time` has passed that is less than its next date. It is one number for a shape."""
    if isinstance(claim, Extreme):
        return replace(claim, maturity=_nearer(claim.maturity, time))
    region = claim.region
    start = _nearer(region.start, time[..., None])
    end = _nearer(region.end, time[..., None])
    low, high, start, end = np.broadcast_arrays(region.low, region.high, start, end)
    region = Region(low, high, start, end, _earlier(region.rest, time))
    if isinstance(claim, Hit):
        return replace(claim, region=region)
    return replace(claim, region=region, maturity=_nearer(claim.maturity, time))


def _barriers_today(region: Region) -> tuple[Array, Array]:
    """The intervals of price that are hit at time 0, along a last axis. The others are put out of reach."""
    is_watched = (region.start <= 0) & (region.end >= 0)
    of_rest = np.empty((0, 2)) if region.rest.is_empty else region.rest.slice(0.0)
    shared = np.broadcast_to(of_rest, (*region.shape, *of_rest.shape))
    low = np.concatenate([np.where(is_watched, region.low, np.inf), shared[..., 0]], axis=-1)
    high = np.concatenate([np.where(is_watched, region.high, np.inf), shared[..., 1]], axis=-1)
    return low, high


def _if_ahead(dates: Array) -> Array:
    return np.where(dates > EXPIRED, dates, np.inf)


def _nearer(dates: Array, time: Array) -> Array:
    return np.where(dates > EXPIRED, dates - time, dates)


def _earlier(shape: rcs.ClosedSet, time: Array) -> rcs.ClosedSet:
    """The part of a shape that lies ahead once `time` has passed."""
    if shape.is_empty:
        return shape
    moved = rcs.from_shapely(shapely.affinity.translate(shape.to_shapely(), yoff=-time.item()))
    return moved.restrict(rcs.Rectangle(time=(0, np.inf)))
