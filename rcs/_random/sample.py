"""A stored sample of closed sets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, final

import numpy as np

from rcs._random.averages import Measure, Moments, Tally, total
from rcs._random.functionals import DRAWS, Functionals
from rcs._sets.closed import ClosedSet, single
from rcs._sets.families import listed
from rcs._support import checks
from rcs._support.estimate import Estimate


@final
@dataclass(frozen=True, init=False, repr=False)
class Sample(Functionals):
    """Independent realisations of a random closed set, with the same statistics as a `RandomSet`.

    If the `sets` are known only up to the time `horizon`, a question about later times is refused.

    >>> import rcs
    >>> sample = Sample([rcs.Points(1, 0), rcs.Points(2, 0), rcs.Points(3, 0), rcs.EMPTY])
    >>> sample.capacity([rcs.Rectangle(price=(0, 1)), rcs.Rectangle()]).value
    array([0.25, 0.75])
    """

    sets: tuple[ClosedSet, ...]
    horizon: float | None

    def __init__(self, sets: Iterable[ClosedSet], horizon: float | None = None) -> None:
        sets = listed("sets", sets, ClosedSet, "a closed set")
        if not sets:
            raise ValueError("sets must hold at least one closed set, got none")
        for each in sets:
            single("each of sets", each)
        vars(self).update(sets=sets, horizon=None if horizon is None else checks.real("horizon", horizon))

    def capacity(self, region: Any) -> Estimate:
        """The share of the sets that hit `region`: a closed set, an `Interior`, a batch, or a list."""
        return self._frequency(region, {})

    def __len__(self) -> int:
        return len(self.sets)

    def __iter__(self) -> Iterator[ClosedSet]:
        return iter(self.sets)

    def __getitem__(self, index: int | slice) -> Any:
        """One of the sets, or for a slice a smaller sample."""
        return Sample(self.sets[index], self.horizon) if isinstance(index, slice) else self.sets[index]

    def __repr__(self) -> str:
        known = "" if self.horizon is None else f", up to time {self.horizon:.6g}"
        return f"<Sample of {len(self):,} closed sets{known}>"

    def _checked_horizon(self, horizon: float | None) -> float:
        return super()._checked_horizon(self.horizon if horizon is None else horizon)

    def _total(
        self,
        kind: type[Tally | Moments],
        measure: Measure,
        horizon: float,
        sampling: dict[str, Any],
        draws: int = DRAWS,
    ) -> Any:
        if sampling:
            raise TypeError(f"a Sample is drawn already and takes no {', '.join(sampling)}")
        known = np.inf if self.horizon is None else self.horizon
        checks.require(
            "the last time asked about",
            horizon,
            horizon <= known,
            f"be within the sample's horizon {known:g}",
        )
        return total(kind, measure, self.sets)
