"""Derivatives of any claim, by finding its mean again at nearby inputs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from feh._laws.limits import MAX_MATURITY
from feh._pricing.sensitivities import moves, parameters
from feh._pricing.sensitivities.base import Subject, sharper
from feh._pricing.sensitivities.stencils import Ladder, three_points
from feh._transforms import EPS
from rcs import Estimate
from rcs._support.checks import Array

_CLOSE_ENOUGH = 1e-3  # the relative error at which a derivative is not tried again

# The spot's steps, as shares of it, halve from about a deviation down to a small share of a deviation.
_FIRST_MOVE = 0.01, 0.25  # the least and the greatest first step
_RUNGS = 18
_NARROWEST = 1e-8  # of the deviations that get rungs of their own. The last step is then 1e-13 of the spot
_FINER = 100  # the factor by which `tol` falls for a second try at delta and gamma
_FINEST_TOL = 1e-9

# The least and the greatest step of a parameter, as shares of its scale. One that proves too long is
# shortened a few times.
_STEP = 1e-4, 0.04
_TOWARDS_DATE = 0.15  # the longest step in time, as a share of the time to the next date
_ATTEMPTS = 4
_SHRINKAGE = 8
_MOSTLY = 0.95  # a step is shortened only if truncation is more than this share of its error

# A simulation takes long steps on common paths, in independent runs whose spread gives the sampling error.
_RUNS = 10
_SIMULATED_STEP = 0.4
_SIMULATED_MOVE = 1e-4, 0.25
_MOST_OF_ROOM = 0.9  # of the way from the spot to a barrier, which a step must not reach


def is_sharp(subject: Subject, delta: Estimate, gamma: Estimate, share: float) -> bool:
    """Whether gamma's error is within this `share` of its natural size, or else costs less than `tol`."""
    move = subject.claim.spot * np.clip(subject.model.law.deviation(subject.horizon), *_FIRST_MOVE)
    size = abs(gamma.value) + abs(delta.value) / move
    return bool(np.all(gamma.error <= share * size + subject.settings.tol * subject.size / move**2))


@dataclass(frozen=True)
class Differences:
    """The `Derivatives` of any claim by any method."""

    subject: Subject

    def value(self) -> Estimate:
        return self._mean

    def by_spot(self) -> tuple[Estimate, Estimate]:
        return self.within(*moves.spot_room(self.subject.claim))

    def within(self, room: Array, side: np.ndarray) -> tuple[Estimate, Estimate]:
        """Delta and gamma from spots that keep to this `room` and `side`. Short steps need finer means."""
        delta, gamma = self._ladder(room, side)
        settings = self.subject.settings
        can_refine = gamma.method == "solver" and settings.tol > _FINEST_TOL
        if not can_refine or is_sharp(self.subject, delta, gamma, _CLOSE_ENOUGH):
            return delta, gamma
        finer = replace(settings, tol=max(settings.tol / _FINER, _FINEST_TOL))
        again = Differences(replace(self.subject, settings=finer))._ladder(room, side)
        return sharper(delta, again[0]), sharper(gamma, again[1])

    def by_time(self) -> Estimate:
        subject = self.subject
        soonest = moves.next_date(subject.claim)
        is_live = np.isfinite(soonest)
        scale = np.where(is_live, np.maximum(subject.horizon, soonest), 1)
        # The mean is smooth up to the end of the first piece, but bends ever more sharply towards a date.
        ends = [parameter.ends[0] for parameter in parameters.piecewise_parameters(subject.model).values()]
        towards_date = _SIMULATED_STEP if self._is_simulated else _TOWARDS_DATE
        longest = np.minimum(towards_date * soonest, min(ends, default=np.inf) / 2)
        has_shape = moves.has_shape(subject.claim)
        if ends or has_shape:  # which all the trades share, so that they must take one step
            scale = np.asarray(scale.min())
            longest = np.asarray(longest.min())

        def later(time: Array) -> Subject:
            moved = subject.under(parameters.aged(subject.model, time.flat[0]))
            return moved.with_claim(moves.aged(moved.claim, time))

        def side(step: Array) -> int:
            """A shape has no past to go back to."""
            is_too_late = subject.horizon.max() + step.max() > MAX_MATURITY
            return int(has_shape or is_too_late)

        return self._slope(later, side, scale, longest) * is_live

    def by_parameter(self, name: str) -> Estimate:
        model = self.subject.model
        return self._slope(
            lambda change: self.subject.under(parameters.bumped(model, name, change.item())),
            lambda step: parameters.free_side(model, name, step.item()),
            np.array(parameters.scale(model, name, self.subject.horizon.max())),
        )

    @cached_property
    def _mean(self) -> Estimate:
        return self.subject.mean()

    @cached_property
    def _centre(self) -> list[Estimate]:
        return self._runs(self.subject) if self._is_simulated else [self._mean]

    @property
    def _is_simulated(self) -> bool:
        return self._mean.method == "simulation"

    @property
    def _deviation(self) -> Array:
        return self.subject.model.law.deviation(self.subject.horizon)

    def _ladder(self, room: Array, side: np.ndarray) -> tuple[Estimate, Estimate]:
        """Delta and gamma from one call, since the spots of an array share a solve or their paths."""
        claim = self.subject.claim
        spot = np.broadcast_to(claim.spot, claim.shape)
        if self._is_simulated:
            step = np.minimum(spot * np.clip(self._deviation / 2, *_SIMULATED_MOVE), _MOST_OF_ROOM * room)
            ladder = Ladder(step, side, spot.ndim, rungs=2, width=2)
        else:
            step = np.minimum(spot * np.clip(self._deviation, *_FIRST_MOVE), room / 2)
            narrowest = np.clip(self._deviation.min(), _NARROWEST, _FIRST_MOVE[0])
            rungs = _RUNGS + int(np.log2(_FIRST_MOVE[0] / narrowest))
            ladder = Ladder(step, side, spot.ndim, rungs=rungs, width=3)
        offsets = ladder.offsets()
        spots = np.insert(spot + offsets, 0, spot, axis=0)
        runs = self._runs(self.subject.with_claim(replace(claim, spot=spots)))
        values = np.array([run.value for run in runs])
        changes = values[:, 1:] - values[:, :1]
        # A spot is rounded too, which costs the steepest slope that it may meet.
        rounding = 2 * EPS * spot * abs(changes[0] / offsets).max(axis=0)
        noise = self._noise(runs[0].error[1:] + runs[0].error[0]) + rounding
        delta, gamma = (ladder.derivative(order, changes, noise) for order in (1, 2))
        method = runs[0].method
        return Estimate(delta.value, delta.error, method), Estimate(gamma.value, gamma.error, method)

    def _slope(
        self,
        moved: Callable[[Array], Subject],
        side: Callable[[Array], int],
        scale: Array,
        longest: float | Array = np.inf,
    ) -> Estimate:
        """A first derivative for which every point costs a solve: three points, closer if need be.

        The step is a share of `scale`, and at most `longest`.
        """
        best = Estimate(np.zeros(self._mean.shape), np.inf, self._mean.method)
        share = _SIMULATED_STEP if self._is_simulated else self._balanced_step(self._mean.error)
        negligible = self.subject.settings.tol * self.subject.size / scale
        for attempt in range(_ATTEMPTS):
            step = np.minimum(share * scale, longest)
            rule = three_points(side(step))
            points = [self._runs(moved(np.asarray(point * step))) for point in rule.points]
            values = np.array([[run.value for run in runs] for runs in points])
            changes = (values - [run.value for run in self._centre]).swapaxes(0, 1)
            noise = self._noise(np.array([runs[0].error for runs in points]) + self._centre[0].error)
            value, error, truncation = rule.before(best.ndim).apply(changes, noise, step)
            best = sharper(best, Estimate(value, error, best.method))
            if self._is_simulated:
                break
            is_small = truncation <= _CLOSE_ENOUGH * abs(value) + negligible
            can_grow = attempt == 0 and np.any(step < longest)
            if can_grow and self._balanced_step(noise) > _SHRINKAGE * share:
                share = self._balanced_step(noise)  # the centre has a closed form, and its neighbours none
            elif np.all(is_small | (truncation <= _MOSTLY * error)):
                break  # a shorter step magnifies the noise, so it helps only against truncation
            else:
                share /= _SHRINKAGE
                longest = step / _SHRINKAGE
        return best

    def _balanced_step(self, noise: Array) -> float:
        """The share of a scale at which truncation is about as large as the effect of this noise."""
        precision = np.max(noise / np.maximum(self.subject.size, abs(self._mean.value)))
        return float(np.clip(3 * np.cbrt(precision), *_STEP))

    def _runs(self, subject: Subject) -> list[Estimate]:
        """The mean, or several simulations of it whose seeds are the same at every point."""
        if not self._is_simulated:
            return [subject.mean()]
        settings = replace(subject.settings, method="simulation", n=math.ceil(subject.settings.n / _RUNS))
        seeds = np.random.default_rng(settings.seed).integers(2**63, size=_RUNS).tolist()
        return [replace(subject, settings=replace(settings, seed=seed)).mean() for seed in seeds]

    def _noise(self, errors: Array) -> Array:
        """The error of a change. On common paths it is measured, but for events that went unseen."""
        if self._is_simulated:
            return (errors > 0) * self.subject.size / self.subject.settings.n
        return errors + 2 * EPS * abs(self._mean.value)
