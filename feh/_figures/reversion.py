"""The article's main theorem in prices: as Heston's reversion a grows, a touch tends to FEH, not to FRH."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import feh
from feh._figures.markets import EURUSD, ONE_MONTH, caption
from feh._figures.style import FEH_COLOUR, FRH_COLOUR, GREY, INK, panels
from rcs._support.checks import Array

_BARRIER = 1.15
_REVERSIONS = np.logspace(0, 5, 21)
_GUIDE_OFFSET = 3  # the factor by which the line of slope -1 is drawn below the gaps


def touch_against_reversion() -> Figure:
    """The probability of a touch under Heston, and its gap to each of the two limits."""
    limit = feh.FastExcursionHeston(**EURUSD)
    region = feh.below(_BARRIER, ONE_MONTH)

    def touch(model: feh.Model) -> float:
        return float(model.capacity(region))

    heston = np.array([touch(feh.Heston(**EURUSD, reversion=reversion)) for reversion in _REVERSIONS])
    title = "As reversion grows, Heston's touch price tends to FEH's, not to FRH's"
    figure, (prices, gaps) = panels(
        f"{title}\n{caption(limit, ONE_MONTH)},  v0 = 1", 1, 2, height=3.5, sharex=True
    )

    prices.plot(_REVERSIONS, heston, "o-", color=INK, markersize=2.5, zorder=3)
    prices.annotate("Heston", (_REVERSIONS[5], heston[5]), (4, 4), textcoords="offset points", color=INK)
    limits = [
        ("FEH", "with excursions", FEH_COLOUR, touch(limit)),
        ("FRH", "without", FRH_COLOUR, touch(limit.without_excursions())),
    ]
    for name, meaning, colour, price in limits:
        prices.axhline(price, color=colour)
        label = f"{name}, {meaning}"
        end = _REVERSIONS[-1], price
        prices.annotate(label, end, (0, 6), textcoords="offset points", ha="right", color=colour)
        gaps.plot(_REVERSIONS, abs(heston - price), "o-", color=colour, markersize=2.5, label=f"to {name}")
    _draw_guide(gaps, abs(heston - touch(limit)))

    prices.set(title=f"Probability of touching {_BARRIER:g}", xscale="log")
    gaps.set(title="Heston's gap to each limit", yscale="log")
    gaps.legend(loc="lower left")
    for axes in prices, gaps:
        axes.set_xlabel("reversion a, per year")
    return figure


def _draw_guide(axes: Axes, gaps: Array) -> None:
    """A line like 1/a, beside the faster half of `gaps`."""
    reversions = _REVERSIONS[len(_REVERSIONS) // 2 :]
    guide = gaps[-1] * reversions[-1] / reversions / _GUIDE_OFFSET
    axes.plot(reversions, guide, "--", color=GREY, linewidth=1, label="proportional to 1/a")
