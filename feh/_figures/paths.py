"""Single paths on the article's market: Figures 1 to 4, and the distance from Heston to its limit."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

import feh
import rcs
import rcs.plots
from feh._figures.markets import EURUSD, caption
from feh._figures.style import FEH_COLOUR, FRH_COLOUR, GREY, INK, LIGHT_FEH_COLOUR, panels
from rcs._support.checks import Array
from rcs._support.estimate import stack

HORIZON = 0.25  # of the article's Figures 1 to 4

# Distances are measured from the spot today. One unit is a standard deviation of the price at the horizon, or
# the horizon itself.
_ORIGIN = EURUSD["spot"], 0
UNITS = EURUSD["spot"] * EURUSD["sigma"] * HORIZON**0.5, HORIZON
_ATTOUCH_WETS_TOL = 1e-4  # about the width of a line, where the distance is drawn

# The seeds give paths that stay apart on the page and have excursions large enough to see.
_PAIR_OF_SEEDS = 8, 14
_BAR_SEED = 20
_BOUNDARY_SEED = 9

_REVERSIONS = 1, 10, 100, 1000  # those of the article's Figure 1
_STEPS = 2**15
_ZOOM = 0.004  # years on each side of the excursion that Figure 2 enlarges
_DISTANCE_PATHS = 9


def _limit(seed: int, steps: int = _STEPS, **changes: float) -> feh.Path:
    """An FEH path on the article's market, with any `changes` to it."""
    return feh.FastExcursionHeston(**EURUSD | changes).sample(HORIZON, steps=steps, rng=seed)


def _heston(seed: int, reversion: float, steps: int = _STEPS) -> feh.Path:
    """The Heston path that the Brownian motion of `_limit(seed, steps)` drives."""
    return feh.Heston(**EURUSD, reversion=reversion).sample(HORIZON, steps=steps, rng=seed)


def _title(statement: str, *varied: str) -> str:
    """The `statement` over the parameters of the market, less the symbols that differ between panels."""
    parameters = caption(feh.FastExcursionHeston(**EURUSD), HORIZON).split(",  ")
    return f"{statement}\n" + ",  ".join(each for each in parameters if not each.startswith(varied))


def convergence() -> Figure:
    """Figure 1: two Heston paths at four reversion speeds, each over its limit."""
    title = _title("As reversion grows, Heston paths (dark) converge to their fast-excursion limits (light)")
    figure, grid = panels(title, 2, 2, height=5.6, sharex=True, sharey=True)
    shades = [("#0b3c73", LIGHT_FEH_COLOUR), ("#8a4300", "#f6bd7c")]
    for seed, (dark, light) in zip(_PAIR_OF_SEEDS, shades, strict=True):
        limit = _limit(seed).graph
        for axes, reversion in zip(grid.flat, _REVERSIONS, strict=True):
            rcs.plots.draw(limit, axes, color=light, linewidth=1.3, zorder=1)
            rcs.plots.draw(_heston(seed, reversion).graph, axes, color=dark, linewidth=0.45, zorder=2)
            axes.set_title(f"reversion a = {reversion:,}")
    _label(grid)
    return figure


def candlestick() -> Figure:
    """Figure 2: a path, and the open, high, low and close of one of its excursions."""
    path = _limit(_BAR_SEED, 32 * _STEPS)
    found = path.excursions()
    # Choose the excursion whose four prices are furthest apart from one another.
    levels = np.array([found.open, found.high, found.low, found.close])
    chosen = np.diff(np.sort(levels, axis=0), axis=0).min(axis=0).argmax()
    time = found.time[chosen]
    window = time - _ZOOM, time + _ZOOM

    title = _title("At an excursion the price is a whole interval, which holds an open and a close")
    figure, (whole, zoom) = panels(title, 1, 2, height=3.7, width_ratios=[3, 2])
    _draw_with_close(whole, path)
    _draw_with_close(zoom, path)
    whole.axvspan(*window, color=GREY, alpha=0.25, linewidth=0)
    whole.set(title="One path", xlabel="time in years", ylabel="price", xlim=(0, HORIZON))
    near = path.ohlc(max(window[0], 0), min(window[1], HORIZON))
    margin = 0.08 * (near.high - near.low)
    zoom.set(title="The shaded stretch, enlarged", xlabel="time in years", xlim=window)
    zoom.set_ylim(near.low - margin, near.high + margin)
    zoom.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    _mark_bar(zoom, time, levels[:, chosen])
    _legend(figure)
    return figure


def correlation_boundary() -> Figure:
    """Figure 3: at ρ = ±1 excursions go one way only."""
    cases = {"ρ = −1: downward excursions only": -1.0, "ρ = 1: upward excursions only": 1.0}
    return _side_by_side(_title("FEH paths at the extremes of correlation", "ρ"), "rho", cases)


def vol_of_vol_boundary() -> Figure:
    """Figure 4: Black-Scholes at γ = 0, and long calms between large excursions at γ = 2."""
    cases = {"γ = 0: both are the Black-Scholes path": 0.0, "γ = 2: calm, then large excursions": 2.0}
    return _side_by_side(_title("FEH paths with no vol-of-vol, and with an extreme one", "γ"), "gamma", cases)


def attouch_wets(a: rcs.ClosedSet, b: rcs.ClosedSet) -> rcs.Estimate:
    """The Attouch-Wets distance between two paths on the article's market."""
    return rcs.attouch_wets(a, b, origin=_ORIGIN, scale=UNITS, tol=_ATTOUCH_WETS_TOL)


def distances(reversions: Sequence[float], paths: int, steps: int) -> rcs.Estimate:
    """The distance from Heston to FEH, in a row for each seed and a column for each reversion."""
    rows = []
    for seed in range(paths):
        limit = _limit(seed, steps).graph
        graphs = (_heston(seed, reversion, steps).graph for reversion in reversions)
        rows.append(stack(attouch_wets(graph, limit) for graph in graphs))
    return stack(rows)


def distance_to_limit() -> Figure:
    """The Attouch-Wets distance between a Heston graph and its limit, against reversion speed."""
    reversions = np.logspace(0, 3.5, 6)
    found = distances(reversions.tolist(), _DISTANCE_PATHS, _STEPS).value
    title = (
        "Attouch-Wets distance from a Heston graph to its fast-excursion limit\n"
        f"up to T = {HORIZON:g}; one unit is T in time, and spot × σ√T in price"
    )
    figure, axes = panels(title, height=4)
    each = axes.loglog(reversions, found.T, color=LIGHT_FEH_COLOUR, linewidth=0.7)
    median = axes.loglog(reversions, np.median(found, axis=0), "o-", color=FEH_COLOUR, markersize=4)
    axes.legend([*median, each[0]], ["median", f"each of {len(found)} paths"])
    axes.set(xlabel="reversion speed a", ylabel="distance")
    return figure


def _side_by_side(title: str, parameter: str, cases: dict[str, float]) -> Figure:
    """One seed in each panel, whose title `cases` gives with its value of the `parameter`."""
    figure, grid = panels(title, 1, len(cases), height=3.7, sharey=True, squeeze=False)
    for axes, (name, value) in zip(grid.flat, cases.items(), strict=True):
        _draw_with_close(axes, _limit(_BOUNDARY_SEED, 4 * _STEPS, **{parameter: value}))
        axes.set_title(name)
    _label(grid)
    _legend(figure)
    return figure


def _draw_with_close(axes: Axes, path: feh.Path) -> None:
    """Z•X, with its close Z∘X on top. Where the two are one set, the first is wider, so that both show."""
    full_width, close_width = (0.7, 0.9) if len(path.excursions()) else (2.0, 0.4)
    close = rcs.compose(path.price, path.clock).closure
    rcs.plots.draw(path.graph, axes, color=FEH_COLOUR, linewidth=full_width)
    rcs.plots.draw(close, axes, color=FRH_COLOUR, linewidth=close_width, zorder=3)


def _mark_bar(axes: Axes, time: float, bar: Array) -> None:
    """Name the four prices. The path arrives at the open from the left, so that name goes on the right."""
    axes.plot([time] * len(bar), bar, "o", color=INK, markersize=3.5, zorder=4)
    for name, price in zip(["open", "high", "low", "close"], bar, strict=True):
        side = 1 if name == "open" else -1
        alignment = "left" if side > 0 else "right"
        axes.annotate(
            name, (time, price), (6 * side, 0), textcoords="offset points", ha=alignment, va="center"
        )


def _legend(figure: Figure) -> None:
    keys = [Line2D([], [], color=colour) for colour in (FEH_COLOUR, FRH_COLOUR)]
    figure.legend(keys, ["FEH, the set Z•X", "FRH, its close Z∘X"], loc="outside lower center", ncols=2)


def _label(grid: np.ndarray) -> None:
    for axes in grid.flat:
        axes.set(xlabel="time in years", ylabel="price", xlim=(0, HORIZON))
        axes.label_outer()
