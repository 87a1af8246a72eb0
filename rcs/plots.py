"""Pictures of closed sets on a Matplotlib axis, with time running to the right and price upwards.

This module is opt-in, because it loads Matplotlib: `import rcs.plots`.
"""

from typing import Any

import numpy as np
from matplotlib import colors
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from rcs import _checks
from rcs._artists import Area, Trace
from rcs._checks import Array
from rcs._geometry import sketch
from rcs._geometry.figure import Figure
from rcs._sets import ClosedSet, Rectangle, single

__all__ = ["draw"]

_FILL_OPACITY = 0.25
_FEW_DOTS = 500  # up to so many points are drawn as discs, and more as specks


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
    _checks.instance("ax", ax, Axes, "a Matplotlib Axes")
    _checks.instance("label", label, str | None, "text")
    _checks.instance("fit", fit, bool | np.bool_, "True or False")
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
    ax.update_datalim(np.column_stack([time, time]), updatey=False)
    ax.update_datalim(np.column_stack([price, price]), updatex=False)
    ax.autoscale_view()
