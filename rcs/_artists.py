"""Matplotlib artists that fit themselves to the view each time they are drawn, so that zooming works."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from rcs._geometry import sketch
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import overlap
from rcs._support.checks import Array

_CELLS_PER_PIXEL = 2
_LEAST_CELLS = 1024  # along an axis: vector formats have few nominal pixels, and get enlarged


class Trace(Line2D):
    """Segments or points, drawn only as finely as the view can show. Its data stay whole."""

    def __init__(self, columns: Array, **style: Any) -> None:
        self._columns, self._is_dots = columns, len(columns) == 2
        price, time = columns if self._is_dots else sketch.polyline(columns)
        super().__init__(time, price, **style)

    def draw(self, renderer: Any) -> None:
        if self._columns.shape[1] <= _LEAST_CELLS:
            return super().draw(renderer)
        thin = sketch.thin_dots if self._is_dots else sketch.thin_strokes
        price, time = thin(self._columns, *_cell_edges(self.axes))
        stand_in = Line2D(time, price, solid_capstyle="round")
        stand_in.update_from(self)
        stand_in.set_figure(self.figure)
        stand_in.draw(renderer)
        self.stale = False


class Area(PathPatch):
    """The areas within `edges`, and `boxes`, which may be unbounded and are cut just outside the view."""

    def __init__(self, edges: Array, boxes: Array, **style: Any) -> None:
        self._edges, self._boxes = edges, boxes
        super().__init__(_path(edges), **style)

    def draw(self, renderer: Any) -> None:
        prices, times = _cell_edges(self.axes, overhang=0.1)
        view = np.array([[prices[0]], [times[0]], [prices[-1]], [times[-1]]])
        boxes = self._boxes[:, overlap(self._boxes, view)].clip(view[[0, 1, 0, 1]], view[[2, 3, 2, 3]])
        self.set_path(_path(np.hstack([self._edges, Figure.of_boxes(boxes).segments])))
        super().draw(renderer)


def _cell_edges(ax: Any, overhang: float = 0.0) -> list[Array]:
    """The prices and the times that cut the view into cells smaller than a pixel, on any axis scale."""
    to_data = ax.transAxes + ax.transData.inverted()
    edges = []
    for axis, pixels in (1, ax.bbox.height), (0, ax.bbox.width):
        shares = np.linspace(-overhang, 1 + overhang, max(int(_CELLS_PER_PIXEL * pixels), _LEAST_CELLS))
        edges.append(np.sort(to_data.transform(np.column_stack([shares, shares]))[:, axis]))
    return edges


def _path(segments: Array) -> Path:
    price, time = sketch.polyline(segments)
    lifted = np.isnan(time)
    codes = np.where(np.append(True, lifted)[:-1], Path.MOVETO, Path.LINETO)
    return Path(np.column_stack([time, price])[~lifted], codes[~lifted])
