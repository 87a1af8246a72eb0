"""What the contracts with a barrier share: a test set, and the times at which it is watched."""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

import rcs
from feh._claims import Region
from feh._laws.limits import MAX_MATURITY, MAX_PRICE
from feh._pricing.contracts import monitoring
from feh._pricing.contracts.base import Contract
from feh._pricing.contracts.monitoring import Dates
from rcs._support import checks
from rcs._support.checks import Array

_OUT_OF_REACH = MAX_PRICE**2  # stands in for an infinite upper barrier


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Barrier(Contract):
    """A contract that turns on whether the set hits a test set. `OneTouch` describes the terms."""

    lower: float | Array | None = None
    upper: float | Array | None = None
    start: float | Array = 0.0
    end: float | Array | None = None
    dates: Dates | None = None
    region: rcs.ClosedSet | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_barrier()
        self._check_times()
        if self.dates is not None or self.region is not None:
            self._test_set  # noqa: B018 (which refuses dates or a region that do not fit the window)

    def arrays(self) -> dict[str, Array]:
        arrays = super().arrays()
        arrays.pop("dates", None)  # which all the trades share
        if isinstance(self.region, rcs.ClosedSet) and self.region.shape:
            arrays["region"] = np.broadcast_to(0.0, self.region.shape)
        return arrays

    @cached_property
    def _test_set(self) -> Region:
        """The points at which the barrier is touched."""
        windows = monitoring.throughout(self.start, self.maturity if self.end is None else self.end)
        if self.dates is not None:
            dates = self.dates if isinstance(self.dates, int) else len(self.dates)
            parts = 1 if self.region is None else len(self.region.parts)
            total = prod(self.shape) * dates * parts
            checks.count("the number of dates in all the trades", total, 0, monitoring.MAX_RECTANGLES)
            windows = monitoring.on_dates(self.dates, windows, self.maturity)
        if self.region is not None:
            return monitoring.watched_part(self.region, windows)
        upper = None if self.upper is None else np.minimum(self.upper, _OUT_OF_REACH)
        return Region.beyond(self.lower, upper, windows.start, windows.end)

    def _check_barrier(self) -> None:
        has_level = self.lower is not None or self.upper is not None
        if self.region is not None:
            checks.instance("region", self.region, rcs.ClosedSet, "a closed set, such as an rcs.Rectangle")
            if has_level:
                raise ValueError(
                    "region takes the place of lower and upper, so they must be left out, got "
                    f"lower={self.lower!r} and upper={self.upper!r}. Join feh.below or feh.above to it with |"
                )
            checks.common_shape(**self.arrays())
        elif not has_level:
            raise ValueError(
                f"a {type(self).__name__} needs a barrier, got lower=None and upper=None, and no region"
            )
        if self.lower is not None:
            self._check("lower")
        if self.upper is not None:
            self._check("upper", np.inf)  # so that one array can hold single and double barriers
        if self.lower is not None and self.upper is not None:
            checks.require("lower", self.lower, self.lower < self.upper, "be below upper")

    def _check_times(self) -> None:
        self._check("start", MAX_MATURITY)
        checks.require("start", self.start, self.start <= self.maturity, "be no later than maturity")
        if self.end is not None:
            self._check("end", MAX_MATURITY)
            checks.require("end", self.end, self.end <= self.maturity, "be no later than maturity")
            checks.require("start", self.start, self.start <= self.end, "be no later than end")
        if self.dates is not None:
            object.__setattr__(self, "dates", monitoring.checked_dates(self.dates, self.maturity))
