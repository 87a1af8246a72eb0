"""Sensitivities of any price under any model, by differences that keep clear of barriers and bounds."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, final

import numpy as np

from feh._models import Model
from feh._parameters import MAX_MATURITY, MAX_PRICE
from feh._pricing.contracts import Barrier, Contract, Lookback, Touch
from feh._pricing.differences import Stencil
from feh._pricing.lookbacks import require_finite_high
from feh._pricing.prices import allowance
from feh._pricing.valuation import Settings, batch_shape, forward_value, simulates, unit
from rcs import _checks
from rcs._checks import Array, Seed
from rcs._estimate import Estimate, warn_if_short

NAMES = ("delta", "gamma", "theta", "vega", "d_rho", "d_gamma", "d_r", "d_q")

_EPS = float(np.finfo(float).eps)
_RUNS = 10  # independent simulations, whose spread gives the sampling error of a difference
_SPOT_RUNGS = 18
_RETRIES = 3


def greeks(
    model: Model,
    contract: Contract,
    *,
    tol: float = 1e-6,
    method: str = "auto",
    n: int = 100_000,
    rng: Seed = None,
    executor: Executor | None = None,
) -> "Greeks":
    """The discounted price of `contract` and its derivatives. The options are those of `price`.

    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=100, r=0, q=0, sigma=0.2, rho=0, gamma=0)
    >>> f"{feh.greeks(model, feh.Vanilla('call', strike=100, maturity=1)).delta:.6f}"
    '0.539828'
    """
    settings = Settings.checked(tol, method, n, rng, executor)
    batch_shape(model, contract)
    _checks.require("spot", model.spot, model.spot >= 1 / MAX_PRICE, "be at least 1e-100 for Greeks")
    result = Greeks(model, contract, settings.tightened(100))
    warn_if_short(result.price, allowance(model, contract, settings))
    if executor is not None:  # it may be shut down before the first access, and it does not pickle
        for name in NAMES:
            getattr(result, name)
        object.__setattr__(result, "_settings", replace(result._settings, executor=None))
    return result


@final
@dataclass(frozen=True, eq=False, repr=False)
class Greeks:
    """A price and its derivatives, each an Estimate that is computed when first read. See `greeks`.

    They are per unit of the variable, not per cent or per day.
    """

    model: Model
    contract: Contract
    _settings: Settings

    @cached_property
    def price(self) -> Estimate:
        """The discounted price."""
        if self._simulated:
            return _present_value(self.model, self.contract, self._settings)
        return self._centre[0]

    @property
    def delta(self) -> Estimate:
        """∂price/∂spot."""
        return self._spot[0]

    @property
    def gamma(self) -> Estimate:
        """∂²price/∂spot². The sensitivity to the model's γ is `d_gamma`."""
        return self._spot[1]

    @cached_property
    def theta(self) -> Estimate:
        """The change per year that passes, as maturity and a window's start draw nearer. 0 once expired."""
        contract = self.contract
        start = contract.start if isinstance(contract, Touch) else 0.0
        horizon = np.where(start > 0, start, contract.maturity)
        live = horizon > 1e-100

        def moved(offset: Any) -> tuple[Model, Contract]:
            dates = {"maturity": contract.maturity + live * offset}
            if isinstance(contract, Touch):
                dates["start"] = start + live * (start > 0) * offset
            return self.model, replace(contract, **dates)

        def side(step: Any) -> Any:
            return np.where(contract.maturity + step > MAX_MATURITY, -1, 0)

        return -self._slope(moved, side, np.where(live, horizon, 1)) * live

    @cached_property
    def vega(self) -> Estimate:
        """∂price/∂sigma. Under Heston, sigma scales the initial and the long-run volatility together."""
        return self._parameter("sigma", max(self.model.sigma, 0.01))

    @cached_property
    def d_rho(self) -> Estimate | None:
        """∂price/∂rho, the correlation. None if the model has no `rho`."""
        return self._parameter("rho", 0.5) if hasattr(self.model, "rho") else None

    @cached_property
    def d_gamma(self) -> Estimate | None:
        """∂price/∂gamma, the vol-of-vol. None if the model has no `gamma`."""
        if not hasattr(self.model, "gamma"):
            return None
        return self._parameter("gamma", max(self.model.gamma, np.sqrt(self._longest) / 4))

    @cached_property
    def d_r(self) -> Estimate:
        """∂price/∂r, the domestic rate, at a fixed spot."""
        return self._parameter("r", self._rate_scale)

    @cached_property
    def d_q(self) -> Estimate:
        """∂price/∂q, the foreign rate or dividend yield, at a fixed spot."""
        return self._parameter("q", self._rate_scale)

    def __repr__(self) -> str:
        return (
            "Greeks(\n"
            + "".join(f"    {name}={getattr(self, name)!r},\n" for name in ("price", *NAMES))
            + ")"
        )

    @property
    def _simulated(self) -> bool:
        return simulates(self.model, self.contract, self._settings.method)

    @property
    def _longest(self) -> float:
        return float(np.max(self.contract.maturity, initial=1e-6))

    @property
    def _rate_scale(self) -> float:
        return min(1, 1 / self._longest, max(self.model.sigma, 0.01) / np.sqrt(self._longest))

    def _runs(self, model: Model, contract: Contract) -> list[Estimate]:
        """The price, or several simulations of it whose seeds are the same at every point."""
        settings = self._settings
        if not self._simulated:
            return [_present_value(model, contract, settings)]
        seeds, n = np.random.default_rng(settings.rng).integers(2**63, size=_RUNS), -(-settings.n // _RUNS)
        return [_present_value(model, contract, replace(settings, n=n, rng=int(seed))) for seed in seeds]

    @cached_property
    def _centre(self) -> list[Estimate]:
        return self._runs(self.model, self.contract)

    def _noise(self, errors: Array, centre: Array) -> Array:
        """The error of a change. On common paths it is mostly measured, but events may have gone unseen."""
        if self._simulated:
            return (errors + centre > 0) * unit(self.model, self.contract) / self._settings.n
        return errors + centre + 2 * _EPS * abs(self.price.value)

    @cached_property
    def _spot(self) -> tuple[Estimate, ...]:
        """Delta and gamma from one call, since the spots of an array share a solve or their paths."""
        spot, ndim = self.model.spot, len(self.price.shape)
        deviation = self.model.sigma * np.sqrt(self.contract.maturity)
        room, side = _spot_room(spot, self.contract)
        if self._simulated:
            stencil = Stencil(np.minimum(spot * np.clip(deviation / 2, 1e-4, 0.25), 0.9 * room), side, 2, 2)
        else:
            stencil = Stencil(
                np.minimum(spot * np.clip(deviation, 0.01, 0.25), room / 2), side, _SPOT_RUNGS, 3
            )
        offsets = stencil.offsets(ndim)
        runs = self._runs(replace(self.model, spot=spot + np.insert(offsets, 0, 0, axis=0)), self.contract)
        values, errors = np.array([run.value for run in runs]), runs[0].error
        changes = values[:, 1:] - values[:, :1]
        rounding = 2 * _EPS * abs(changes[0] * (spot / offsets))  # of the spots themselves
        noise = self._noise(errors[1:], errors[0]) + rounding
        return tuple(
            Estimate(*stencil.derivative(order, changes, noise)[:2], runs[0].method) for order in (1, 2)
        )

    def _parameter(self, name: str, scale: float) -> Estimate:
        def moved(offset: Any) -> tuple[Model, Contract]:
            return replace(self.model, **{name: getattr(self.model, name) + offset.item()}), self.contract

        def allowed(offset: Any) -> bool:
            try:
                model = moved(offset)[0]
                if isinstance(self.contract, Lookback) and self.contract._side > 0:
                    require_finite_high(model, self.contract.maturity)
            except ValueError:
                return False
            return True

        return self._slope(moved, lambda step: allowed(step) - allowed(-step), np.float64(scale))

    def _slope(
        self, moved: Callable[[Any], tuple[Model, Contract]], side: Callable[[Any], Any], scale: Any
    ) -> Estimate:
        """A first derivative for which every point costs a solve: four points, and closer ones if need be."""
        centre, size = self._centre, np.maximum(unit(self.model, self.contract), abs(self.price.value))
        # The cube root balances truncation against noise.
        precision = np.max(self.price.error / size, initial=0)
        step = scale * (0.25 if self._simulated else np.clip(2 * np.cbrt(precision), 1e-4, 0.02))
        best, least = np.zeros(self.price.shape), np.full(self.price.shape, np.inf)
        for _ in range(1 + _RETRIES):
            stencil = Stencil(step, side(step), 2, 2)
            points = [self._runs(*moved(offset)) for offset in stencil.offsets(np.ndim(step) and best.ndim)]
            changes = np.array(
                [[runs[j].value - run.value for runs in points] for j, run in enumerate(centre)]
            )
            noise = self._noise(np.array([runs[0].error for runs in points]), centre[0].error)
            value, error, truncation = stencil.derivative(1, changes, noise)
            best, least = np.where(error < least, value, best), np.minimum(error, least)
            settled = truncation <= np.maximum(0.95 * error, 1e-3 * abs(value) + 1e-7 * size / scale)
            if self._simulated or settled.all():
                break
            step = step / 8
        return Estimate(best, least, points[0][0].method)


def _present_value(model: Model, contract: Contract, settings: Settings) -> Estimate:
    return forward_value(model, contract, settings) * np.exp(-model.r * contract.maturity)


def _spot_room(spot: Any, contract: Contract) -> tuple[Any, Any]:
    """How far the spot may move before the price changes form, and the side it must keep to (0 for both).

    A spot on a barrier has breached it, and moves on outwards. One on a lookback's level moves inwards.
    """
    room, side = np.inf, np.where(spot > MAX_PRICE / 2, -1, 0)
    if isinstance(contract, Lookback):
        room = contract._side * (contract._level - spot)
        side = np.where(room > 0, side, np.where(room < 0, contract._side, -contract._side))
    elif isinstance(contract, Barrier):
        watched = getattr(contract, "start", 0.0) == 0
        for level, outwards in (contract.lower, -1), (contract.upper, 1):
            if level is not None:
                inside = np.where(watched, outwards * (level - spot), np.inf)
                room, side = np.minimum(room, inside), np.where(inside > 0, side, outwards)
    return np.where(room > 0, room, np.inf), side
