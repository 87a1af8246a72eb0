"""Artists that fit themselves to the view each time that they are drawn, so that zooming works."""

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from rcs._geometry import sketch
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import clamp, overlap
from rcs._support.checks import Array

_CELLS_PER_PIXEL = 2
_LEAST_CELLS = 1024  # along an axis: vector formats have few nominal pixels, and get enlarged
_OVERHANG = 0.1  # of the view, beyond which an unbounded rectangle is cut, so that the cut does not show


class Trace(Line2D):
    """Segments or points, drawn only as finely as the view can show. Its data stay whole."""

    def __init__(self, columns: Array) -> None:
        self._columns = columns
        self._is_dots = len(columns) == 2
        price, time = columns if self._is_dots else sketch.polyline(columns)
        super().__init__(time, price)

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        # Thinning would move the markers of a line, and change which ones `markevery` picks.
        has_markers = self.get_marker() not in ("None", "none", "", " ") and not self._is_dots
        is_long = self._columns.shape[1] > _LEAST_CELLS
        if not (is_long and isinstance(self.axes, Axes)) or has_markers or self.get_markevery() is not None:
            super().draw(renderer)
            return
        thin = sketch.thin_dots if self._is_dots else sketch.thin_strokes
        _draw_like(self, thin(self._columns, *_cell_edges(self.axes)), renderer)
        self.stale = False


class Area(PathPatch):
    """The areas within `edges`, and `boxes`, which may be unbounded and are cut just outside the view.

    A patch has no markers, and no colour for the gaps between dashes. For those, the boundary is drawn
    over it in the style of the line `outline`.
    """

    def __init__(self, edges: Array, boxes: Array, outline: Line2D | None) -> None:
        self._edges = edges
        self._boxes = boxes
        self._outline = outline
        super().__init__(_path(edges))

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        if not (self.get_visible() and isinstance(self.axes, Axes)):
            return
        prices, times = _cell_edges(self.axes, _OVERHANG)
        view = np.array([[prices[0]], [times[0]], [prices[-1]], [times[-1]]])
        boxes = clamp(self._boxes[:, overlap(self._boxes, view)], view)
        boundary = np.hstack([self._edges, Figure.of_boxes(boxes).segments])
        self.set_path(_path(boundary))
        super().draw(renderer)
        if self._outline is not None:
            _draw_like(self._outline, sketch.polyline(boundary), renderer, owner=self)


def _draw_like(model: Line2D, vertices: Array, renderer: RendererBase, owner: Artist | None = None) -> None:
    """Draw other vertices in the style of the line `model`, in the figure of `owner` or else of that line."""
    price, time = vertices
    line = Line2D(time, price, antialiased=model.get_antialiased(), markevery=model.get_markevery())
    line.update_from(model)
    line.set(figure=(owner or model).figure, gid=model.get_gid(), url=model.get_url(), snap=model.get_snap())
    line.draw(renderer)


def _cell_edges(ax: Axes, overhang: float = 0.0) -> list[Array]:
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
