"""The prices and Greeks of a batch. A trade that fails costs no other its figures."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from feh import _pricing
from feh._books.batches import Batch
from feh._books.markets import Market, Models, average_parameters
from feh._models import Model
from feh._pricing import Contract, Digital, Vanilla
from feh._solver.threads import single_blas_thread
from rcs import Estimate

GREEKS = "delta", "gamma", "theta", "vega", "d_rho", "d_gamma", "d_r", "d_q"

_FAILURES = ValueError, ArithmeticError, RuntimeError

# The filters of warnings belong to the whole process. So the threads of an executor take turns, which costs
# little, as the solver holds the interpreter's lock anyway.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Figure:
    """A price or a Greek of one unit of a contract."""

    value: float
    error: float


@dataclass
class Valuation:
    """The `figures` of one contract by name, the `problem` with any that it lacks, and its model."""

    parameters: dict[str, float] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    problem: str = ""


@dataclass(frozen=True)
class Caution:
    """A warning that pricing gave, for the trades at these `positions`. With none, it is about the market."""

    category: type[Warning]
    message: str
    positions: Sequence[int]


@dataclass(frozen=True)
class Outcome:
    """The `valuations` of a batch by position in the book, and its `cautions`."""

    valuations: dict[int, Valuation]
    cautions: list[Caution]


@dataclass(frozen=True)
class Pricer:
    """Values batches on a `market`, in this process or another. The rest is as in `price_book`."""

    market: Market
    greeks: Sequence[str]
    tol: float
    n: int

    def __call__(self, batch: Batch) -> Outcome:
        with _ONE_AT_A_TIME, single_blas_thread(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                models = self.market.models_at(batch.maturity)
            except _FAILURES as error:
                return Outcome({position: Valuation(problem=str(error)) for position in batch.positions}, [])
            outcome = Outcome({}, _cautions(caught, positions=()))
            self._value(batch, models, outcome)
        return outcome

    def _value(self, batch: Batch, models: Models, outcome: Outcome) -> None:
        """Add the batch to `outcome`. If it fails, halve it until the trades at fault stand alone."""
        estimates = {}
        problem = ""
        with warnings.catch_warnings(record=True) as caught:
            try:
                for name, estimate in self._estimates(models, batch.stacked(), batch.seed):
                    estimates[name] = estimate
            except _FAILURES as error:
                problem = str(error)
        if problem and len(batch.positions) > 1:
            for half in batch.halves():
                self._value(half, models, outcome)
            return

        parameters = average_parameters(models.given, batch.maturity)
        valuations = [Valuation(parameters, problem=problem) for _ in batch.positions]
        for name, estimate in estimates.items():
            _share_out(name, estimate, valuations)
        outcome.valuations.update(zip(batch.positions, valuations, strict=True))
        outcome.cautions.extend(_cautions(caught, batch.positions))

    def _estimates(self, models: Models, contract: Contract, seed: int) -> Iterator[tuple[str, Estimate]]:
        """Each figure with its name. Prices come first, so that a trade with no Greeks keeps them."""
        if not self.greeks:
            yield from self._prices(models, contract, seed, {})
            return
        try:
            greeks = _pricing.greeks(models.given, contract, tol=self.tol, n=self.n, rng=seed)
        except _FAILURES:
            yield from self._prices(models, contract, seed, {})
            raise
        yield from self._prices(models, contract, seed, {models.given: greeks.price})
        for name in self.greeks:
            yield name, getattr(greeks, name)

    def _prices(
        self, models: Models, contract: Contract, seed: int, known: dict[Model, Estimate]
    ) -> Iterator[tuple[str, Estimate]]:
        """The price under each model. One that is `known` is not found again."""

        def price(model: Model) -> Estimate:
            if model not in known:
                known[model] = _pricing.price(model, contract, tol=self.tol, n=self.n, rng=seed)
            return known[model]

        yield "feh", price(models.feh)
        if _sees_only_closes(contract):
            yield "frh", price(models.feh)
            yield "premium", Estimate(0, 0, "exact")
        else:
            yield "frh", price(models.frh)
            yield "premium", price(models.feh) - price(models.frh)
        if models.heston is not None:
            yield "heston", price(models.heston)


def _sees_only_closes(contract: Contract) -> bool:
    """Whether the payoff depends on the price at fixed dates alone, where there is no excursion."""
    return isinstance(contract, Vanilla | Digital) or getattr(contract, "dates", None) is not None


def _share_out(name: str, estimate: Estimate, valuations: Sequence[Valuation]) -> None:
    """Give each valuation its entry of `estimate`."""
    values = np.broadcast_to(estimate.value, len(valuations)).tolist()
    errors = np.broadcast_to(estimate.error, len(valuations)).tolist()
    for valuation, value, error in zip(valuations, values, errors, strict=True):
        valuation.figures[name] = Figure(value, error)


def _cautions(caught: Sequence[warnings.WarningMessage], positions: Sequence[int]) -> list[Caution]:
    return [Caution(warning.category, str(warning.message), positions) for warning in caught]
