"""What excursions add to a price, read vertically as money and horizontally as a shift of the barrier."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from feh._claims import Claim, Extreme
from feh._models import Model
from feh._models.settings import Settings
from feh._pricing.contracts import Barrier, Contract
from feh._pricing.valuation import Valuation, batch_shape
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Array, Seed
from rcs._support.estimate import warn_if_short

MAX_SHIFTS = 100_000

_SECTIONS = 8  # into which a round cuts the bracket of a shift. Their barriers share one solve
_MOST_ROUNDS = 18  # which narrow the bracket to the last digit of a float
_NEARLY_HALF = 0.5 - 1e-9  # of a corridor: the most by which its two barriers can move, and not meet


def excursion_premium(
    model: Model,
    contract: Contract,
    *,
    forward: bool = False,
    tol: float = 1e-6,
    method: str = "auto",
    n: int = 100_000,
    rng: Seed = None,
    executor: Executor | None = None,
) -> Estimate:
    """The price with excursions (Z•X) less the price without them (Z∘X).

    It is exactly zero under Heston, and for a contract that looks at given dates only, since with
    probability one no excursion falls on any of them.

    Parameters
    ----------
    model : Model
        Either of the two models: the other has the same parameters.
    contract, forward, tol, method, n, rng, executor
        As in `price`.

    Returns
    -------
    rcs.Estimate
    """
    settings = Settings.checked(tol, method, n, rng, executor)
    valuation = Valuation(model, contract, settings)
    shape = valuation.shape
    forward = checks.flag("forward", forward)
    if not has_premium(model, contract):
        return Estimate(np.zeros(shape), 0, "exact")
    full = Valuation(model.with_excursions(), contract, settings.tightened(2))
    skipping = Valuation(model.without_excursions(), contract, settings.tightened(2))
    premium = full.price() - skipping.price()
    if forward:
        premium = premium / valuation.discount
    return warn_if_short(premium, valuation.allowance(premium))


def barrier_shift(model: Model, contract: Contract, *, tol: float = 1e-6) -> Estimate:
    """How far a barrier must move inwards for Z∘X to give the price that Z•X gives without the move.

    This is the excursion premium read horizontally, and so a typical size of the excursions that matter.
    A lower barrier moves up and an upper one down, both by the same distance if there are two.

    Parameters
    ----------
    model : Model
        Either of the two models: the other has the same parameters.
    contract : Contract
        A touch, a knock-out or a knock-in, with `lower` or `upper`.
    tol : float, default 1e-6
        The accuracy of the prices that are matched, as in `price`.

    Returns
    -------
    rcs.Estimate
        The distance in units of price, which is never negative. Its error spans every distance at which
        the two prices cannot be told apart, so it is wide for a barrier that hardly matters.

    Examples
    --------
    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
    >>> f"{feh.barrier_shift(model, feh.OneTouch(maturity=0.08, lower=1.15)):.4f}"
    '0.0031'
    """
    shape = batch_shape(model, contract, MAX_SHIFTS)
    if not isinstance(contract, Barrier) or contract.region is not None:
        raise TypeError(f"contract must have a lower or an upper barrier to shift, got {contract!r}")
    settings = Settings.without_paths(tol, "solver")
    full = Valuation(model.with_excursions(), contract, settings)
    if 0 in shape or not has_premium(model, contract):
        return Estimate(np.zeros(shape), 0, "exact")
    target = full.price()

    def surplus(shifts: Array) -> Estimate:
        """The price without excursions at the shifted barrier, less the target."""
        return Valuation(model.without_excursions(), _shifted(contract, shifts), settings).price() - target

    low = np.zeros(shape)
    high = low + _farthest_shift(contract, model.spot)
    unmoved, farthest = surplus(np.stack([low, high]))
    has_gap = abs(unmoved.value) > unmoved.error
    direction = np.where(has_gap, -np.sign(unmoved.value), np.sign(farthest.value))
    is_reached = direction * farthest.value >= -farthest.error
    condition = "have a price that some shift of its barrier gives"
    checks.require("contract", repr(contract), is_reached, condition)
    high = np.where((unmoved.value == 0) & (farthest.value == 0), 0, high)  # the barrier plays no part

    for _ in range(_MOST_ROUNDS):
        width = high - low
        shifts = np.linspace(low, high, _SECTIONS + 1)[1:-1]
        found = surplus(shifts) * direction
        high = np.minimum(high, np.where(found.value > found.error, shifts, np.inf).min(axis=0))
        is_short = (found.value < -found.error) & (shifts < high)
        low = np.maximum(low, np.where(is_short, shifts, 0).max(axis=0))
        if np.all(high - low >= width / 2):
            break
    return Estimate((low + high) / 2, (high - low) / 2, "solver")


def has_premium(model: Model, contract: Contract) -> bool:
    """Whether excursions can change the contract's price."""
    legs = contract.replication(np.asarray(model.spot), model.r).legs
    sees_them = any(_sees_excursions(leg.claim) for leg in legs)
    return sees_them and model.with_excursions() != model.without_excursions()


def _sees_excursions(claim: Claim) -> bool:
    """Whether the claim watches the price through a stretch of time, and not only on some dates."""
    return isinstance(claim, Extreme) or not claim.region.is_dated


def _shifted(contract: Barrier, shifts: Array) -> Barrier:
    lower = None if contract.lower is None else contract.lower + shifts
    upper = None if contract.upper is None else contract.upper - shifts
    return replace(contract, lower=lower, upper=upper)


def _farthest_shift(contract: Barrier, spot: float | Array) -> float | Array:
    """A shift that takes the barrier past the spot, or the two barriers to the middle of their corridor."""
    if contract.upper is None:
        return spot
    if contract.lower is None:
        return np.where(np.isfinite(contract.upper), contract.upper, 0)
    return np.where(np.isfinite(contract.upper), _NEARLY_HALF * (contract.upper - contract.lower), spot)
