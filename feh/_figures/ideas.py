"""The pictures of the manual's first page: an excursion that hits a barrier, and where it comes from."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import feh
import rcs.plots
from feh._figures.markets import EURUSD, ONE_MONTH
from feh._figures.style import FEH_COLOUR, FRH_COLOUR, GREY, INK, LIGHT_FEH_COLOUR, panels

BARRIER = 1.15
_SEED = 351  # chosen for an outcome that passes the barrier in one excursion, and is otherwise far from it
_STEPS = 4000
_PRICES = (1.138, 1.188)  # in view
_LABEL_SIZE = 10  # points: the README shows the picture about 800 pixels wide
_LABEL_GAP = 22  # points between a label and what it names


def outcome() -> tuple[feh.Path, feh.Path]:
    """One month of EURUSD, with its excursions and without them."""
    model = feh.FastExcursionHeston(**EURUSD)
    full = model.sample(ONE_MONTH, steps=_STEPS, rng=_SEED)
    skipping = model.without_excursions().sample(ONE_MONTH, steps=_STEPS, rng=_SEED)
    return full, skipping


def excursion() -> Figure:
    """One outcome that hits a barrier with its excursions, and misses it without them."""
    full, skipping = outcome()
    figure, (left, right) = panels("A price and a barrier, in two models", columns=2, height=3.5, sharey=True)
    _draw_with_barrier(left, full, FEH_COLOUR, "With excursions (FEH), it hits")
    _draw_with_barrier(right, skipping, FRH_COLOUR, "Without them (FRH), it misses")
    left.set_ylabel("price")

    time = _time_of_low(full)
    bar = full.ohlc(time)
    _point_at(left, "high", time, bar.high, side=-1)
    _point_at(left, "low", time, bar.low, side=-1)
    _point_at(left, "an excursion: all these\nprices in one instant", time, (bar.open + BARRIER) / 2, side=1)
    _point_at(right, "a jump from the open…", time, bar.open, side=1)
    _point_at(right, "…to the close", time, bar.close, side=1, rise=-_LABEL_GAP)
    return figure


def clock_jump() -> Figure:
    """The price Z and the time Y of the same outcome, against the reading of its clock."""
    path, _ = outcome()
    title = "While the time stands still, the price moves on"
    figure, (top, bottom) = panels(title, rows=2, height=4.0, sharex=True, height_ratios=(3, 2))
    top.plot(path.x, path.z, color=FEH_COLOUR, linewidth=0.7)
    top.axhline(BARRIER, color=GREY, linewidth=0.8)
    top.set(ylabel="price Z", ylim=_PRICES)
    bottom.plot(path.x, path.y, color=INK)
    bottom.set(xlabel="reading x of the clock", ylabel="time Y, in years", xlim=(0, path.x[-1]))

    time = _time_of_low(path)
    before = float(path.clock.left_limit(time))
    after = float(path.clock(time))
    for ax in top, bottom:
        ax.axvspan(before, after, color=LIGHT_FEH_COLOUR, alpha=0.3, linewidth=0)
    label = f"at the time {time:.3f}, the clock X jumps over these readings"
    bottom.annotate(label, ((before + after) / 2, time), (0, 6), textcoords="offset points", ha="center")
    return figure


def _time_of_low(path: feh.Path) -> float:
    return float(path.y[np.argmin(path.z)])


def _draw_with_barrier(ax: Axes, path: feh.Path, colour: str, title: str) -> None:
    rcs.plots.draw(feh.below(BARRIER, ONE_MONTH), ax, color=GREY, linewidth=0.8, fit=False)
    rcs.plots.draw(path.graph, ax, color=colour, linewidth=1.3)
    ax.text(0.98 * ONE_MONTH, _PRICES[0], f"prices up to {BARRIER}\n", ha="right", size=_LABEL_SIZE)
    ax.set(xlabel="time, in years", xlim=(0, 1.03 * ONE_MONTH), ylim=_PRICES)
    ax.set_title(title, size=_LABEL_SIZE + 1, color=colour, weight="bold")


def _point_at(ax: Axes, label: str, time: float, price: float, *, side: int, rise: float = 0) -> None:
    """Name a point, from its left (`side` is -1) or from its right (1)."""
    ax.annotate(
        label,
        (time, price),
        (side * _LABEL_GAP, rise),
        textcoords="offset points",
        ha="left" if side > 0 else "right",
        va="center",
        size=_LABEL_SIZE,
        arrowprops={"arrowstyle": "->", "color": INK, "linewidth": 0.7, "relpos": (0.5 - side / 2, 0.5)},
    )
