"""Pictures of closed sets on a Matplotlib axis, with time running to the right and price upwards.

This module is opt-in, because it loads Matplotlib: `import rcs.plots`.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import cbook, colors
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from rcs._artists import Area, Trace
from rcs._distances.measures import witness
from rcs._geometry import sketch
from rcs._geometry.figure import Figure
from rcs._random.grids import CoverageMap
from rcs._random.sample import Sample
from rcs._sets.closed import ClosedSet, OpenSet, Rectangle, single, union, window_around, within_limit
from rcs._sets.families import closure
from rcs._support import checks
from rcs._support.checks import Array

__all__ = ["coverage", "distance", "draw", "sample"]

_FILL_OPACITY = 0.25
_FEW_DOTS = 500  # up to so many points are drawn as discs, and more as specks
_BLUE, _ORANGE, _GREY, _BLACK = "#0072b2", "#d55e00", "#999999", "#000000"


def draw(
    closed: ClosedSet,
    ax: Axes,
    *,
    color: Any = None,
    label: str | None = None,
    fit: bool = True,
    **style: Any,
) -> list[Artist]:
    """Draw a closed set, and return the artists. A long graph is thinned to the view and keeps its spikes.

    With `fit=False` the set leaves the axis limits alone, as suits a test set. `style` takes the
    properties of a Matplotlib line, such as `alpha`, `linewidth`, `linestyle`, `markersize` and `zorder`.
    """
    single("closed", closed)
    _check_axis(ax)
    checks.instance("label", label, str | None, "text")
    fit = checks.flag("fit", fit)
    if color is not None and not colors.is_color_like(color):
        raise ValueError(f"color must be a Matplotlib colour, got {color!r}")
    # An empty line takes the next colour of the cycle, and settles the style that the artists share.
    (pen,) = ax.plot([], [], color=color, scalex=False, scaley=False, **style)
    pen.remove()
    artists = _artists(closed, pen)
    for artist in artists:
        ax.add_artist(artist)
    if artists and label is not None:
        artists[0].set_label(label.replace("$", r"\$"))
    if fit and closed.parts:
        _include(ax, np.array([part._extent() for part in closed.parts]).reshape(-1, 2))
    return artists


def sample(
    sets: Sample | Iterable[ClosedSet], ax: Axes, region: ClosedSet | OpenSet | None = None, **style: Any
) -> list[Artist]:
    """Draw realisations, in colour if they hit the test set `region`. `style` is as in `draw`."""
    drawn = Sample(sets).sets
    _check_axis(ax)
    style = {"linewidth": 0.7} | cbook.normalize_kwargs(style, Line2D)
    if region is None:
        artists = draw(union(*drawn), ax, color=style.pop("color", _BLUE), **style)
    else:
        single("region", test := closure(region))
        hit = [each.hits(region) for each in drawn]
        artists = []
        for outcome, color, verb in (False, _GREY, "miss"), (True, _BLUE, "hit"):
            group = [each for each, found in zip(drawn, hit, strict=True) if found == outcome]
            options: dict[str, Any] = {"color": color, "label": f"{verb} ({len(group):,})"} | style
            artists += draw(union(*group), ax, **options)
        dashes = "--" if isinstance(region, OpenSet) else "-"
        artists += draw(test, ax, color=_ORANGE, label="test set", fit=False, linestyle=dashes)
        _include_nearest(ax, test, union(*drawn))
        ax.legend(loc="upper left")
    ax.set(xlabel="time", ylabel="price")
    return artists


def coverage(coverage_map: CoverageMap, ax: Axes, *, colorbar: bool = True, **style: Any) -> QuadMesh:
    """Draw a coverage map in shades from 0 to its highest probability. `style` goes to `pcolormesh`."""
    checks.instance("coverage_map", coverage_map, CoverageMap, "a CoverageMap")
    _check_axis(ax)
    colorbar = checks.flag("colorbar", colorbar)
    probability = coverage_map.probability.value
    limits = {} if "norm" in style else {"vmin": 0, "vmax": probability.max() or 1}
    options: dict[str, Any] = {"cmap": "Blues", "rasterized": True} | limits | style
    mesh = ax.pcolormesh(coverage_map.time, coverage_map.price, probability, **options)
    if colorbar:
        ax.figure.colorbar(mesh, ax=ax, label="coverage probability")
    ax.set(xlabel="time", ylabel="price")
    return mesh


def distance(
    a: ClosedSet, b: ClosedSet, ax: Axes, *, directed: bool = False, scale: ArrayLike = (1, 1)
) -> list[Artist]:
    """Draw two sets, and the gap at which their Hausdorff distance is attained, as `rcs.witness` finds it.

    The gap looks like the shortest way only if one unit of `scale` is equally long on both axes.
    """
    _check_axis(ax)
    ends = witness(a, b, directed=directed, scale=scale)
    length = np.hypot(*((ends[0] - ends[1]) / np.asarray(scale, dtype=float)))
    name = "excess of a over b" if directed else "Hausdorff distance"
    artists = draw(a, ax, color=_BLUE, label="a") + draw(b, ax, color=_ORANGE, label="b")
    artists += ax.plot(*ends.T[::-1], "o-", color=_BLACK, markersize=4, label=f"{name} {length:.4g}")
    ax.set(xlabel="time", ylabel="price")
    ax.legend(loc="upper left" if ends[:, 1].mean() > np.mean(ax.get_xlim()) else "upper right")
    return artists


def _check_axis(ax: Axes) -> None:
    checks.instance("ax", ax, Axes, "a Matplotlib Axes")


def _include_nearest(ax: Axes, test: ClosedSet, drawn: ClosedSet) -> None:
    """Widen the view just enough to show some of each part of a test set."""
    if drawn.parts:
        centre = window_around(drawn)._boxes.reshape(2, 2).mean(axis=0)
        for part in test.parts:
            _include(ax, np.clip(centre, *np.reshape(part._extent(), (2, 2)))[None])


def _artists(closed: ClosedSet, pen: Any) -> list[Artist]:
    boxes = np.hstack([np.empty((4, 0)), *(p._boxes for p in closed.parts if isinstance(p, Rectangle))])
    bounded = np.isfinite(boxes).all(axis=0)
    others = (part._figure for part in closed.parts if not isinstance(part, Rectangle))
    figure = Figure.union([*others, Figure.of_boxes(boxes[:, bounded])])
    strokes, dots = sketch.strokes_and_dots(figure.lines)

    artists: list[Artist] = []
    for columns in strokes, dots:
        if columns.size:
            trace = Trace(columns)
            trace.update_from(pen)
            trace.set(zorder=pen.get_zorder(), solid_capstyle="round")
            if columns is dots:
                size = pen.get_markersize() if dots.shape[1] <= _FEW_DOTS else 2 * pen.get_linewidth()
                trace.set(linestyle="none", marker=".", markersize=size, markeredgewidth=0)
            artists.append(trace)
    if figure.edges.size or not bounded.all():
        opacity = 1 if pen.get_alpha() is None else pen.get_alpha()
        area = Area(figure.edges, boxes[:, ~bounded], linewidth=pen.get_linewidth(), zorder=pen.get_zorder())
        area.set_facecolor(colors.to_rgba(pen.get_color(), opacity * _FILL_OPACITY))
        area.set(edgecolor=colors.to_rgba(pen.get_color(), opacity), linestyle=pen.get_linestyle())
        artists.append(area)
    return artists


def _include(ax: Axes, points: Array) -> None:
    """Widen the view to the finite coordinates of `points`, whose rows are (price, time)."""
    price, time = (column[np.isfinite(column)] for column in points.T)
    within_limit("a set to be drawn", np.append(price, time))
    ax.update_datalim(np.column_stack([time, time]), updatey=False)
    ax.update_datalim(np.column_stack([price, price]), updatex=False)
    ax.autoscale_view()
