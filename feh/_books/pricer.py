"""The prices and Greeks of a batch. When one trade fails, the others in its batch are still priced."""

import contextlib
import functools
import math
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from feh import _pricing
from feh._books.batches import Batch
from feh._books.markets import Market, Models, average_parameters
from feh._books.results import CaughtWarning, Quantity, Results, TradeResult
from feh._models import Model
from feh._pricing import Contract, Greeks
from feh._pricing.premium import has_premium
from feh._pricing.sensitivities import HESTON_GREEKS
from feh._solver.threads import single_blas_thread
from rcs import Estimate

_FAILURES = ValueError, ArithmeticError, RuntimeError

# The filters of warnings belong to the whole process. So the threads of an executor take turns, which costs
# little, as the solver holds the interpreter's lock anyway.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Pricer:
    """Prices batches on a `market`, in this process or another. The rest is as in `price_book`."""

    market: Market
    greeks: Sequence[str]
    tol: float
    n: int

    def __call__(self, batch: Batch) -> Results:
        with _ONE_AT_A_TIME, single_blas_thread(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                models = self.market.models_at(batch.maturity)
            except _FAILURES as error:
                return Results({position: TradeResult(problem=str(error)) for position in batch.positions})
            results = Results(warnings=_about(caught, positions=()))
            results.add(self._results(batch, models))
        return results

    def _results(self, batch: Batch, models: Models) -> Results:
        """Price the batch as one contract. If that fails, halve it until the trades at fault stand alone."""
        estimates = {}
        problem = ""
        with warnings.catch_warnings(record=True) as caught:
            try:
                for name, estimate in self._estimates(models, batch.stacked(), batch.seed):
                    estimates[name] = estimate
            except _FAILURES as error:
                problem = str(error)
        if problem and len(batch.positions) > 1:
            results = Results()
            for half in batch.halves():
                results.add(self._results(half, models))
            return results

        parameters = average_parameters(models.given, batch.maturity)
        trades = {position: TradeResult(parameters, problem=problem) for position in batch.positions}
        for name, estimate in estimates.items():
            for trade, quantity in zip(trades.values(), _entries(estimate, len(trades)), strict=True):
                trade.quantities[name] = quantity
        return Results(trades, [*_about(caught, batch.positions), *_infinities(trades)])

    def _estimates(self, models: Models, contract: Contract, seed: int) -> Iterator[tuple[str, Estimate]]:
        """Each quantity with its name. Prices come first, so that a trade with no Greeks keeps them."""

        @functools.cache
        def greeks(model: Model) -> Greeks:
            return _pricing.greeks(model, contract, tol=self.tol, n=self.n, rng=seed)

        @functools.cache
        def price(model: Model) -> Estimate:
            if self.greeks and model == models.given:  # whose Greeks come with its price
                with contextlib.suppress(*_FAILURES):
                    return greeks(model).price
            return _pricing.price(model, contract, tol=self.tol, n=self.n, rng=seed)

        yield "feh", price(models.feh)
        if has_premium(models.feh, contract):
            yield "frh", price(models.frh)
            yield "premium", price(models.feh) - price(models.frh)
        else:
            yield "frh", price(models.feh)
            yield "premium", Estimate(0, 0, "exact")
        if models.heston is not None:
            yield "heston", price(models.heston)
        for name in self.greeks:
            model = models.heston if name in HESTON_GREEKS else models.given
            if model is not None and (greek := getattr(greeks(model), name)) is not None:
                yield name, greek


def _entries(estimate: Estimate, count: int) -> list[Quantity]:
    """The entry of `estimate` for each of `count` trades. Trades with the same terms have only one."""
    values = np.broadcast_to(estimate.value, count).tolist()
    errors = np.broadcast_to(estimate.error, count).tolist()
    return [Quantity(value, error) for value, error in zip(values, errors, strict=True)]


def _about(caught: Sequence[warnings.WarningMessage], positions: Sequence[int]) -> list[CaughtWarning]:
    return [CaughtWarning(warning.category, str(warning.message), positions) for warning in caught]


def _infinities(trades: Mapping[int, TradeResult]) -> Iterator[CaughtWarning]:
    """A warning for each Greek that is infinite, since it would swamp a total."""
    for position, trade in trades.items():
        for name, quantity in trade.quantities.items():
            if math.isinf(quantity.value):
                message = f"{name} is infinite, since the price has a kink here"
                yield CaughtWarning(UserWarning, message, [position])
