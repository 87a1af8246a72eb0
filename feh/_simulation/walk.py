"""A chunk of paths, taken through time stage by stage, and the bands that they hit on the way.

A set without gaps hits a band unless it stays above the upper edge or below the lower one, so its bar
decides. A set with gaps may have jumped over a band that its bar spans. Such a hit is only *possible*, unless
more is known.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from feh._laws import Regularity
from feh._laws.samplers import Bar
from feh._simulation.bands import Bands
from feh._simulation.periods import Stage, initial_state
from rcs._support.checks import Array

Mask = NDArray[np.bool_]

_ORDINARY = 5.0  # a bar more than this many times the median one is taken to cross a band by a jump


class Visit(NamedTuple):
    """What the paths did from `start` to `end`, which may be one date. `close` is their log-return by then.

    `hits` is an array (case, trade, path). Its first case holds the sure hits, and its last holds the
    possible ones too. There is only one case if they are the same, and there is none if nothing was watched.
    """

    start: float
    end: float
    close: Array
    hits: Mask


class _Band(NamedTuple):
    """One band over one stage: a column of trades for each edge, and the bar's row that has its slope."""

    low: Array
    high: Array
    low_row: int
    high_row: int

    def is_spanned(self, bar: Bar) -> Mask:
        return (bar.high[self.low_row] >= self.low) & (bar.low[self.high_row] <= self.high)

    def is_surely_hit(self, opening: Array, bar: Bar, regularity: Regularity) -> Mask:
        """Whether a path with gaps, whose bar spans the band, cannot have jumped over it."""
        opens_under_top = opening <= self.high
        opens_over_bottom = opening >= self.low
        closes_under_top = bar.close[self.high_row] <= self.high
        closes_over_bottom = bar.close[self.low_row] >= self.low
        is_hit = (bar.low[self.low_row] >= self.low) | (bar.high[self.high_row] <= self.high)
        is_hit |= (opens_under_top & opens_over_bottom) | (closes_under_top & closes_over_bottom)
        if not regularity.gaps_up:
            is_hit |= opens_under_top | closes_over_bottom
        if not regularity.gaps_down:
            is_hit |= opens_over_bottom | closes_under_top
        return is_hit


def walk(stages: list[Stage], bands: Bands, size: int, rng: Generator) -> Iterator[Visit]:
    """Yield a visit to the date 0, and then one to each stage and one to the date on which it ends."""
    earliest = bands.start.min(axis=1)
    last_start = bands.start.max(axis=1)
    latest = bands.end.max(axis=1)
    state = initial_state(stages, size)
    close = np.zeros(size)
    yield _visit_date(0.0, bands.select(earliest == 0), close)
    for stage in stages:
        watched = bands.select((earliest < stage.end) & (stage.end <= latest))
        visit = _visit_stage(stage, watched, close, state, rng)
        yield visit
        close = visit.close
        starting = bands.select((earliest <= stage.end) & (stage.end <= last_start))
        yield _visit_date(stage.end, starting, close)


def _visit_date(date: float, bands: Bands, close: Array) -> Visit:
    """No excursion falls on a given date, so a band that starts then is hit if the close lies in it."""
    could_hit = (bands.start == date) & (bands.low <= close.max()) & (bands.high >= close.min())
    chosen = could_hit.any(axis=1)
    lows = np.where(could_hit, bands.low, np.inf)[chosen]
    hits = np.zeros((min(len(lows), 1), lows.shape[1], len(close)), bool)
    for low, high in zip(lows[..., None], bands.high[chosen, :, None], strict=True):
        hits |= (low <= close) & (close <= high)
    return Visit(date, date, close, hits)


def _visit_stage(stage: Stage, bands: Bands, opening: Array, state: Array, rng: Generator) -> Visit:
    is_watched = (bands.start < stage.end) & (stage.end <= bands.end) & (bands.low < np.inf)
    if not stage.regularity.hits_points:
        is_watched &= (bands.low < bands.high) | (bands.low_slope != bands.high_slope)
    shape = is_watched.shape[1], len(opening)
    if not is_watched.any():
        close = opening + stage.sampler.change(stage.period, state, rng)
        return Visit(stage.start, stage.end, close, np.zeros((0, *shape), bool))

    slopes, watched = _watched_bands(bands, is_watched, stage.start)
    stage = stage._replace(period=stage.period._replace(slopes=slopes))
    could_jump_over = stage.regularity.has_gaps and (is_watched & bands.is_two_sided).any()
    if could_jump_over and not stage.sampler.creeps:
        hits = np.zeros((2, *shape), bool)
        close = _note_doubtful_hits(hits, stage, watched, opening, state, rng)
    else:
        hits = np.zeros((1, *shape), bool)
        close = opening
        for bar, jump in _deciding_bars(stage, could_jump_over, state, rng):
            bar = bar.opening_at(close)
            for band in watched:
                hits |= band.is_spanned(bar)
            close = bar.close + jump
    return Visit(stage.start, stage.end, close[0] + slopes[0] * stage.period.duration, hits)


def _watched_bands(bands: Bands, is_watched: Mask, time: float) -> tuple[Array, list[_Band]]:
    """The column of slopes that a bar needs, and the bands as they stand at `time`."""
    elapsed = time - bands.start
    low = np.where(is_watched, bands.low + bands.low_slope * elapsed, np.inf)
    high = bands.high + bands.high_slope * elapsed
    chosen = np.flatnonzero(is_watched.any(axis=1))
    slopes = np.union1d(bands.low_slope[chosen], bands.high_slope[chosen])
    low_rows = slopes.searchsorted(bands.low_slope[:, 0])
    high_rows = slopes.searchsorted(bands.high_slope[:, 0])
    watched = [_Band(low[i, :, None], high[i, :, None], low_rows[i], high_rows[i]) for i in chosen]
    return slopes[:, None], watched


def _deciding_bars(
    stage: Stage, needs_unbroken: bool, state: Array, rng: Generator
) -> Iterator[tuple[Bar, Array]]:
    """Bars that hit each band that they span, with the jump that follows each."""
    if needs_unbroken:
        yield from stage.sampler.unbroken_bars(stage.period, state, rng)
    else:
        yield stage.sampler.bar(stage.period, state, rng), np.zeros(1)


def _note_doubtful_hits(
    hits: Mask, stage: Stage, watched: list[_Band], opening: Array, state: Array, rng: Generator
) -> Array:
    """Fill in the sure and the possible `hits` of a set with gaps, and return the close of its bar."""
    bar = stage.sampler.bar(stage.period, state, rng).opening_at(opening)
    spans = bar.high - bar.low
    is_ordinary = spans <= _ORDINARY * np.median(spans, axis=1, keepdims=True)
    for band in watched:
        is_spanned = band.is_spanned(bar)
        is_sure = is_spanned & band.is_surely_hit(opening, bar, stage.regularity)
        hits[0] |= is_sure
        hits[1] |= is_sure | (is_spanned & is_ordinary[band.low_row])
    return bar.close
