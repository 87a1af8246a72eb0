"""Where to move the spot, the dates and the parameters of a price, so as to differentiate it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from feh._laws.limits import MAX_MATURITY, MAX_PRICE
from feh._models import Model
from feh._models.settings import Settings
from feh._pricing.contracts import Barrier, Contract
from feh._pricing.differences import Stencil
from feh._pricing.valuation import Valuation
from rcs._support.checks import Array
from rcs._support.estimate import Estimate

_EPS = float(np.finfo(float).eps)
_RUNS = 10  # independent simulations, whose spread gives the sampling error of a difference
_SPOT_RUNGS = 18
_ATTEMPTS, _SHRINKAGE = 4, 8  # of a step that proves too long
_CLOSE_ENOUGH = 1e-3  # the relative error at which a derivative is not tried again
_FINER, _FINEST_TOL = 100, 1e-9  # for a second try at delta and gamma
_EXPIRED = 1e-100  # years


@dataclass(frozen=True)
class Bumps:
    """A discounted price, and its derivatives by repricing."""

    model: Model
    contract: Contract
    settings: Settings

    @cached_property
    def price(self) -> Estimate:
        return _present_value(self.model, self.contract, self.settings)

    def by_spot(self) -> tuple[Estimate, Estimate]:
        """The first two derivatives. Next to a barrier the steps are short, and need finer prices."""
        spot = self.model.spot
        move = spot * np.clip(self.model.sigma * np.sqrt(self.contract.maturity), 0.01, 0.25)
        delta, gamma = self._ladder(move)
        size = abs(gamma.value) + abs(delta.value) / move
        settled = gamma.error <= _CLOSE_ENOUGH * size + self._floor(move**2)
        if np.all(settled) or gamma.method != "solver" or self.settings.tol <= _FINEST_TOL:
            return delta, gamma
        finer = replace(self.settings, tol=max(self.settings.tol / _FINER, _FINEST_TOL))
        again = replace(self, settings=finer)._ladder(move)
        return _better(delta, again[0]), _better(gamma, again[1])

    def by_dates(self) -> Estimate:
        """The derivative as the maturity and a window's start move away together. It is 0 at expiry."""
        contract = self.contract
        start = contract.start if isinstance(contract, Barrier) else 0.0
        next_date = np.where(start > _EXPIRED, start, contract.maturity)
        live = next_date > _EXPIRED

        def moved(offset: Any) -> tuple[Model, Contract]:
            dates = {"maturity": contract.maturity + live * offset}
            if isinstance(contract, Barrier):
                dates["start"] = np.minimum(start + (start > _EXPIRED) * offset, dates["maturity"])
            return self.model, replace(contract, **dates)

        def side(step: Any) -> Any:
            return np.where(contract.maturity + step > MAX_MATURITY, -1, 0)

        return self._slope(moved, side, np.where(live, next_date, 1)) * live

    def by_parameter(self, name: str, scale: float) -> Estimate:
        """The derivative in a field of the model, over a change of about `scale` in which prices bend."""

        def moved(offset: Any) -> tuple[Model, Contract]:
            return replace(self.model, **{name: getattr(self.model, name) + offset.item()}), self.contract

        def allowed(offset: Any) -> bool:
            try:
                moved(offset)
            except ValueError:
                return False
            return True

        def side(step: Any) -> int:
            up, down = allowed(step), allowed(-step)
            if not (up or down):
                value = getattr(self.model, name)
                raise ValueError(f"{name} must have room to move for its Greek to exist, got {value!r}")
            return up - down

        return self._slope(moved, side, np.float64(scale))

    def _ladder(self, move: Any) -> tuple[Estimate, Estimate]:
        """Delta and gamma from one call, since the spots of an array share a solve or their paths."""
        spot = self.model.spot
        room, side = _spot_room(spot, self.contract)
        if self._simulated:
            deviation = np.clip(self.model.sigma * np.sqrt(self.contract.maturity), 2e-4, 0.5)
            stencil = Stencil(np.minimum(spot * deviation / 2, 0.9 * room), side, rungs=2, width=2)
        else:
            stencil = Stencil(np.minimum(move, room / 2), side, rungs=_SPOT_RUNGS, width=3)
        offsets = stencil.offsets(len(self.price.shape))
        runs = self._runs(replace(self.model, spot=spot + np.insert(offsets, 0, 0, axis=0)), self.contract)
        values, errors = np.array([run.value for run in runs]), runs[0].error
        changes = values[:, 1:] - values[:, :1]
        rounding = 2 * _EPS * abs(changes[0] * (spot / offsets))  # of the spots themselves
        noise = self._noise(errors[1:] + errors[0]) + rounding
        delta, gamma = (stencil.derivative(order, changes, noise) for order in (1, 2))
        method = runs[0].method
        return Estimate(delta.value, delta.error, method), Estimate(gamma.value, gamma.error, method)

    def _slope(
        self, moved: Callable[[Any], tuple[Model, Contract]], side: Callable[[Any], Any], scale: Any
    ) -> Estimate:
        """A first derivative for which every point costs a solve: four points, and closer ones if need be."""
        centre, best = self._centre, Estimate(np.zeros(self.price.shape), np.inf, self.price.method)
        # The cube root balances truncation against noise.
        precision = np.max(self.price.error / self._size, initial=0)
        step = scale * (0.25 if self._simulated else np.clip(2 * np.cbrt(precision), 1e-4, 0.02))
        for _ in range(_ATTEMPTS):
            stencil = Stencil(step, side(step), rungs=2, width=2)
            points = [
                self._runs(*moved(offset)) for offset in stencil.offsets(np.ndim(step) and len(best.shape))
            ]
            changes = np.array(
                [[runs[j].value - run.value for runs in points] for j, run in enumerate(centre)]
            )
            noise = self._noise(np.array([runs[0].error for runs in points]) + centre[0].error)
            value, error, truncation = stencil.derivative(1, changes, noise)
            best = _better(best, Estimate(value, error, best.method))
            small = truncation <= _CLOSE_ENOUGH * abs(value) + self._floor(scale)
            # A shorter step magnifies the noise, so it helps only where truncation is nearly all the error.
            if self._simulated or np.all(small | (truncation <= 0.95 * error)):
                break
            step = step / _SHRINKAGE
        return best

    def _runs(self, model: Model, contract: Contract) -> list[Estimate]:
        """The price, or several simulations of it whose seeds are the same at every point."""
        settings = self.settings
        if not self._simulated:
            return [_present_value(model, contract, settings)]
        seeds, n = np.random.default_rng(settings.seed).integers(2**63, size=_RUNS), -(-settings.n // _RUNS)
        return [_present_value(model, contract, replace(settings, n=n, seed=int(seed))) for seed in seeds]

    @cached_property
    def _centre(self) -> list[Estimate]:
        return self._runs(self.model, self.contract) if self._simulated else [self.price]

    @property
    def _simulated(self) -> bool:
        return self.price.method == "simulation"

    @property
    def _size(self) -> Array:
        return np.maximum(self.contract.size(self.model.spot), abs(self.price.value))

    def _floor(self, scale: Any) -> Array:
        """An error in a derivative that moves the price by less than `tol` over `scale`."""
        return self.settings.tol * self._size / scale

    def _noise(self, errors: Array) -> Array:
        """The error of a change in price. On common paths it is measured, but for events that went unseen."""
        if self._simulated:
            return (errors > 0) * self.contract.size(self.model.spot) / self.settings.n
        return errors + 2 * _EPS * abs(self.price.value)


def _present_value(model: Model, contract: Contract, settings: Settings) -> Estimate:
    return Valuation(model, contract, settings).price()


def _better(first: Estimate, second: Estimate) -> Estimate:
    value = np.where(second.error < first.error, second.value, first.value)
    return Estimate(value, np.minimum(first.error, second.error), first.method)


def _spot_room(spot: Any, contract: Contract) -> tuple[Any, Any]:
    """How far the spot is from a live barrier, and the side it must keep to (0 for both).

    A spot on a barrier has breached it, and moves on outwards.
    """
    room, side = np.array(np.inf), np.where(spot > MAX_PRICE / 2, -1, 0)
    if isinstance(contract, Barrier):
        watched = getattr(contract, "start", 0.0) == 0
        for level, outwards in (contract.lower, -1), (contract.upper, 1):
            if level is not None:
                inside = np.where(watched, outwards * (level - spot), np.inf)
                room, side = np.minimum(room, inside), np.where(inside > 0, side, outwards)
    return np.where(room > 0, room, np.inf), side
