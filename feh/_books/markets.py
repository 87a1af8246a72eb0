"""The market on which a book is priced: the model to use at each maturity."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from feh._laws.piecewise import Piecewise, integral
from feh._market import Fit, SurfaceFit, TermStructure
from feh._models import FastExcursionHeston, FastReversionHeston, Heston, Model
from rcs._support import checks

MarketLike = Model | Iterable[Fit] | Fit | SurfaceFit | TermStructure

PARAMETERS = "spot", "r", "q", "sigma", "rho", "gamma"


@dataclass(frozen=True)
class Models:
    """The models for one maturity: the `given` one, its two limits, and `heston` if that is wanted."""

    given: Model
    feh: Model
    frh: Model
    heston: Heston | None


@dataclass(frozen=True)
class Market:
    """One model or a term structure, with `overrides` of its parameters, and those that Heston adds."""

    source: Model | TermStructure
    overrides: Mapping[str, float]
    reversion: float | None
    v0: float

    @classmethod
    def checked(
        cls,
        market: MarketLike,
        overrides: Mapping[str, float] | None,
        reversion: float | None,
        v0: float | None,
    ) -> "Market":
        """The market that these arguments of `price_book` describe."""
        checks.instance("overrides", overrides, Mapping | None, "a mapping such as {'spot': 1.2}")
        if reversion is None and v0 is not None:
            raise ValueError(f"v0 belongs to the Heston model, and needs reversion, got v0={v0!r} alone")
        checked = cls(_source(market), dict(overrides or {}), reversion, 1.0 if v0 is None else v0)
        last_model = checked._source_at(checked.last_maturity)
        known = [name for name in PARAMETERS if hasattr(last_model, name)]
        for name in checked.overrides:
            checks.choice("a key of overrides", name, known)
        checks.real("the market's spot", checked.last_models.given.spot)
        return checked

    @property
    def last_maturity(self) -> float:
        """The maturity beyond which the market is extrapolated."""
        return self.source.last_maturity if isinstance(self.source, TermStructure) else math.inf

    @property
    def last_models(self) -> Models:
        """The models at `last_maturity`, which need no interpolation."""
        return self.models_at(self.last_maturity)

    def models_at(self, maturity: float) -> Models:
        """The models with which to price a contract of this maturity."""
        given = dataclasses.replace(self._source_at(maturity), **self.overrides)
        heston = given if isinstance(given, Heston) else None
        if self.reversion is not None:
            heston = Heston(**_shared_parameters(given), reversion=self.reversion, v0=self.v0)
        limit = FastExcursionHeston(**_shared_parameters(given)) if isinstance(given, Heston) else given
        return Models(given, limit.with_excursions(), limit.without_excursions(), heston)

    def _source_at(self, maturity: float) -> Model:
        return self.source.model_at(maturity) if isinstance(self.source, TermStructure) else self.source


def average_parameters(model: Model, maturity: float) -> dict[str, float]:
    """Those of `PARAMETERS` that `model` has. One that changes with time is averaged up to `maturity`.

    For σ it is the variance σ² that is averaged.
    """
    averages = {}
    for name in PARAMETERS:
        parameter = getattr(model, name, None)
        if isinstance(parameter, Piecewise) and maturity == 0:
            averages[name] = parameter.values[0]
        elif isinstance(parameter, Piecewise) and name == "sigma":
            variance = Piecewise(parameter.ends, np.square(parameter.values))
            averages[name] = math.sqrt(integral(variance, maturity) / maturity)
        elif isinstance(parameter, Piecewise):
            averages[name] = float(integral(parameter, maturity) / maturity)
        elif parameter is not None:
            averages[name] = float(parameter)
    return averages


def _source(market: MarketLike) -> Model | TermStructure:
    if isinstance(market, Model | TermStructure):
        return market
    try:
        return TermStructure(market)
    except TypeError:
        checks.instance("market", market, Model, "a model, or what calibrate or calibrate_surface returns")
        raise


def _shared_parameters(model: Model) -> dict[str, float]:
    """The parameters that Heston shares with its two limits."""
    if not isinstance(model, Heston | FastExcursionHeston | FastReversionHeston):
        raise ValueError(f"reversion needs a Heston model or one of its limits, got {type(model).__name__}")
    parameters = {name: getattr(model, name) for name in PARAMETERS}
    if any(isinstance(parameter, Piecewise) for parameter in parameters.values()):
        raise ValueError("reversion needs parameters that are constant in time, and a surface has others")
    return parameters
