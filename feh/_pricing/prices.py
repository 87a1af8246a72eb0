"""The price of a contract."""

from concurrent.futures import Executor

from feh._models import Model
from feh._models.settings import Settings
from feh._pricing.contracts import Contract
from feh._pricing.valuation import Valuation
from rcs import Estimate
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.estimate import warn_if_short


def price(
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
    """The price of a contract today.

    Parameters
    ----------
    model : Model
    contract : Contract
        Its terms broadcast with each other and with the model's spot.
    forward : bool, default False
        Whether to carry the price forward to the contract's maturity, as the article does.
    tol : float, default 1e-6
        The error to aim at. It is absolute for a contract that pays 1 in cash, and otherwise relative to
        the largest of spot, strike, rebate and extreme. Simulation ignores it.
    method : {"auto", "solver", "simulation"}, default "auto"
        "auto" simulates only what neither a transform nor the solver can take.
    n : int, default 100_000
        The number of simulated paths.
    rng : int or numpy.random.Generator, optional
        The seed of a simulation.
    executor : concurrent.futures.Executor, optional
        Where a simulation's chunks run.

    Returns
    -------
    rcs.Estimate
        With an `rcs.AccuracyWarning` if its error is larger than `tol` allows.

    Examples
    --------
    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
    >>> f"{feh.price(model, feh.OneTouch(maturity=0.08, lower=1.15), forward=True):.5f}"
    '0.57102'
    """
    valuation = Valuation(model, contract, Settings.checked(tol, method, n, rng, executor))
    forward = checks.flag("forward", forward)
    found = valuation.price() / valuation.discount if forward else valuation.price()
    return warn_if_short(found, valuation.allowance(found))
