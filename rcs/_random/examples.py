"""Two random closed sets whose capacity is known in closed form, to check experiments against."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import final

import numpy as np
import shapely

from rcs._distances.frames import price_and_time
from rcs._random.sets import RandomSet
from rcs._sets.arguments import MAX_COORDINATE
from rcs._sets.base import ClosedSet, extent_of
from rcs._sets.graphs import Points
from rcs._sets.rectangles import Boxes, Rectangle, bounded_window, window_around
from rcs._sets.shapes import in_balanced_units, polygons_in, simple_members
from rcs._sets.unions import unbatch
from rcs._support import checks
from rcs._support.estimate import Estimate

MAX_GRAINS = 10**6  # on average, in one realisation

_UNIT_SQUARE = Rectangle((0, 1), (0, 1))
_ROUNDING = 1e-12  # allowed for in the lengths and areas that Shapely finds


@final
@dataclass(frozen=True)
class RandomSingleton(RandomSet):
    """The set of one point that is uniform on a window. Only a singleton has an additive capacity.

    Parameters
    ----------
    window : Rectangle
        A bounded rectangle, which may be a segment or a point. By default it is the unit square.

    Examples
    --------
    >>> import rcs
    >>> RandomSingleton().exact_capacity(rcs.Rectangle(price=(0, [0.25, 2]))).value
    array([0.25, 1.  ])
    """

    window: Rectangle = _UNIT_SQUARE

    def __post_init__(self) -> None:
        bounded_window(self.window)

    def exact_capacity(self, region: ClosedSet) -> Estimate:
        """The capacity in closed form: the share of the window that `region` covers.

        Parameters
        ----------
        region : ClosedSet
            One test set, or a batch of rectangles.

        Returns
        -------
        Estimate
            One probability for each test set.
        """
        return _formula(self._share, region)

    def _share(self, region: ClosedSet) -> float:
        whole = self.window.to_shapely()
        covered = _merged(region.restrict(self.window))
        if whole.area:
            return covered.area / whole.area
        return covered.length / whole.length if whole.length else float(not covered.is_empty)

    def _realise(self, rng: np.random.Generator, horizon: float) -> ClosedSet:
        return Points(rng.uniform(*self.window.price), rng.uniform(*self.window.time))


@final
@dataclass(frozen=True)
class BooleanModel(RandomSet):
    """The Boolean model: the union of equal rectangles, centred on the points of a Poisson process.

    Parameters
    ----------
    intensity : float
        The mean number of centres in a unit of area.
    grain : (float, float)
        The sides of each rectangle, in price and in time.
    window : Rectangle
        Where the centres lie, by default the unit square. Grains are not cut at its edge.

    Examples
    --------
    >>> import rcs
    >>> model = BooleanModel(intensity=25, grain=(0.2, 0.2))
    >>> f"{model.exact_capacity(rcs.Points(0.5, 0.5)):.6f}", model.exact_capacity(rcs.EMPTY).value
    ('0.632121', 0.0)
    """

    intensity: float
    grain: tuple[float, float]
    window: Rectangle = _UNIT_SQUARE

    def __post_init__(self) -> None:
        bounded_window(self.window)
        sides = checks.reals("grain", price_and_time("grain", self.grain), 0, MAX_COORDINATE / 2)
        vars(self).update(intensity=checks.real("intensity", self.intensity, 0), grain=tuple(sides.tolist()))
        few = self._mean_count <= MAX_GRAINS
        checks.require("intensity", self.intensity, few, f"put at most {MAX_GRAINS:,} grains in the window")

    def exact_capacity(self, region: ClosedSet) -> Estimate:
        """The capacity in closed form: 1 - exp(-intensity × the area of the centres whose grains hit).

        Parameters
        ----------
        region : ClosedSet
            One test set, or a batch of rectangles.

        Returns
        -------
        Estimate
            One probability for each test set.
        """
        return _formula(self._chance, region)

    @property
    def _mean_count(self) -> float:
        return self.intensity * float(np.ptp(self.window.price) * np.ptp(self.window.time))

    def _chance(self, region: ClosedSet) -> float:
        half = np.array(self.grain) / 2
        low, high = extent_of(self.window).reshape(2, 2)
        within_reach = Rectangle(*np.column_stack([low - half, high + half]))
        near = region.restrict(window_around(within_reach))
        reach = polygons_in(_merged(near.dilate(price=half[0], time=half[1])))
        centres = in_balanced_units(shapely.intersection, reach, simple_members(self.window.to_shapely()))
        return float(-np.expm1(-self.intensity * shapely.area(centres).sum()))

    def _realise(self, rng: np.random.Generator, horizon: float) -> ClosedSet:
        low, high = extent_of(self.window).reshape(2, 2)
        centres = rng.uniform(low, high, (rng.poisson(self._mean_count), 2))
        half = np.array(self.grain) / 2
        return Boxes(np.hstack([centres - half, centres + half]).T)


def _merged(closed: ClosedSet) -> shapely.Geometry:
    """The pieces of the highest dimension in the set, as one geometry without overlaps."""
    members = np.array(simple_members(closed.to_shapely()), dtype=object)
    dimensions = shapely.get_dimensions(members)
    return shapely.union_all(members[dimensions == dimensions.max(initial=0)])


def _formula(function: Callable[[ClosedSet], float], region: ClosedSet) -> Estimate:
    checks.instance("region", region, ClosedSet, "a closed set")
    values = np.reshape([function(each) for each in unbatch(region)], region.shape)
    return Estimate(values.clip(0, 1), _ROUNDING, "formula")
