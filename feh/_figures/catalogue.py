"""Every figure that `feh figures` draws, by the name of its file."""

from collections.abc import Callable

from matplotlib.figure import Figure

import feh
from feh._figures import ideas, paths, reversion, topologies, touches
from feh._figures.markets import EURUSD, KUDRYAVTSEV, ONE_DAY, ONE_MONTH


def _touches(market: dict[str, float], maturity: float) -> Callable[[], Figure]:
    """What draws the touch prices of FEH on one market."""
    return lambda: touches.touch_prices(feh.FastExcursionHeston(**market), maturity)


FIGURES: dict[str, Callable[[], Figure]] = {
    "figure-1-convergence": paths.convergence,
    "figure-2-candlestick": paths.candlestick,
    "figure-3-correlation": paths.correlation_boundary,
    "figure-4-vol-of-vol": paths.vol_of_vol_boundary,
    "figure-5-touches": _touches(EURUSD, ONE_MONTH),
    "figure-6-touches-skewed": _touches(EURUSD | {"rho": -0.7}, ONE_MONTH),
    "figure-7-touches-one-day": _touches(KUDRYAVTSEV, ONE_DAY),
    "extra-excursion": ideas.excursion,
    "extra-clock-jump": ideas.clock_jump,
    "extra-distance": paths.distance_to_limit,
    "extra-topologies": topologies.escape,
    "extra-reversion": reversion.touch_against_reversion,
    "extra-clocks": touches.clock_premia,
}
