"""A stored sample of closed sets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import final, overload

import numpy as np

from rcs._random.means import Means
from rcs._random.probabilities import Probabilities, TestSets
from rcs._random.statistic import Sampling, Statistic, with_bias
from rcs._sets.arguments import listed, single
from rcs._sets.base import ClosedSet
from rcs._support import checks
from rcs._support.estimate import Estimate

Selection = slice | list[int] | list[bool] | np.ndarray  # a slice, some places, or a mask


@final
@dataclass(frozen=True, init=False, repr=False)
class Sample(Probabilities, Means):
    """Independent realisations of a random closed set, with the same statistics as a `RandomSet`.

    They are drawn already, so no statistic of a sample takes `n`, `steps`, `rng` or `executor`. A slice,
    a list of places or a mask selects a smaller sample.

    Parameters
    ----------
    sets : iterable of ClosedSet
        One or more realisations.
    horizon : float, optional
        The time up to which they are known. A question about later times is refused.
    coarse : iterable of ClosedSet, optional
        The same outcomes on a coarser grid, as `RandomProcess.draw` gives them. With these, the error of
        each statistic includes the bias of the grid.

    Examples
    --------
    >>> import rcs
    >>> sample = Sample([rcs.Points(1, 0), rcs.Points(2, 0), rcs.Points(3, 0), rcs.EMPTY])
    >>> sample.capacity([rcs.Rectangle(price=(0, 1)), rcs.Rectangle()]).value
    array([0.25, 0.75])
    """

    sets: tuple[ClosedSet, ...]
    horizon: float | None
    coarse: tuple[ClosedSet, ...] = field(compare=False)

    def __init__(
        self, sets: Iterable[ClosedSet], horizon: float | None = None, coarse: Iterable[ClosedSet] = ()
    ) -> None:
        sets = _single_sets("sets", sets)
        coarse = _single_sets("coarse", coarse)
        if not sets:
            raise ValueError("sets must hold at least one closed set, got none")
        if len(coarse) not in (0, len(sets)):
            raise ValueError(f"coarse must hold one set for each of the {len(sets)} sets, got {len(coarse)}")
        horizon = None if horizon is None else checks.real("horizon", horizon)
        vars(self).update(sets=sets, horizon=horizon, coarse=coarse)

    def capacity(self, region: TestSets) -> Estimate:
        """The share of the sets that hit `region`.

        Parameters
        ----------
        region : ClosedSet, Interior, or a list of them
            The test sets. A closed set may be a batch of rectangles.

        Returns
        -------
        Estimate
            One probability for each test set.
        """
        return self._frequency(region, Sampling())

    def __len__(self) -> int:
        return len(self.sets)

    def __iter__(self) -> Iterator[ClosedSet]:
        return iter(self.sets)

    @overload
    def __getitem__(self, index: int) -> ClosedSet: ...

    @overload
    def __getitem__(self, index: Selection) -> "Sample": ...

    def __getitem__(self, index: int | Selection) -> "ClosedSet | Sample":
        """One of the sets, or a smaller sample. A mask gives a sample of the law conditional on an event."""
        if isinstance(index, int | np.integer):
            return self.sets[index]
        places = np.arange(len(self))[index].ravel()
        coarse = [self.coarse[place] for place in places] if self.coarse else []
        return Sample([self.sets[place] for place in places], self.horizon, coarse)

    def __repr__(self) -> str:
        known = "" if self.horizon is None else f", up to time {self.horizon:.6g}"
        return f"<Sample of {len(self):,} closed sets{known}>"

    def _checked_horizon(self, horizon: float | None) -> float:
        return super()._checked_horizon(self.horizon if horizon is None else horizon)

    def _estimate(self, statistic: Statistic, sampling: Sampling) -> Estimate:
        if given := sampling.given():
            raise TypeError(f"a Sample is drawn already and takes no {', '.join(given)}")
        known = np.inf if self.horizon is None else self.horizon
        condition = f"be within the sample's horizon {known:g}"
        checks.require("the last time asked about", statistic.horizon, statistic.horizon <= known, condition)
        grids = (self.sets, self.coarse) if self.coarse else (self.sets,)
        return with_bias(statistic.total(zip(*grids, strict=True)))


def _single_sets(name: str, given: Iterable[ClosedSet]) -> tuple[ClosedSet, ...]:
    sets = listed(name, given, ClosedSet, "a closed set")
    for each in sets:
        single(f"each of {name}", each)
    return sets
