"""One Matplotlib style, applied alike to the lines, the points and the areas of a set."""

from collections.abc import Mapping

import numpy as np
from matplotlib import cbook, colors
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from rcs._artists.views import Area, Trace
from rcs._geometry import sketch
from rcs._geometry.figure import Figure
from rcs._sets.base import ClosedSet
from rcs._sets.unions import pieces_of
from rcs._support.checks import Array

Style = dict[str, object]

_FILL_OPACITY = 0.25  # of an area, relative to its boundary
_FEW_DOTS = 500  # up to so many points are drawn as discs, and more as specks

# A patch has one setting where a line has one for solid strokes and one for dashed ones.
_STROKE_SETTINGS = "capstyle", "joinstyle"


def spelt_out(style: Mapping[str, object]) -> Style:
    """The style with aliases such as `c`, `lw` and `fc` spelt out, and without the keywords that are None."""
    given = {name: value for name, value in style.items() if value is not None}
    return cbook.normalize_kwargs(cbook.normalize_kwargs(given, Line2D), Patch)


def artists_of(closed: ClosedSet, ax: Axes, style: Style) -> list[Artist]:
    """An artist each for the set's lines, its points and its areas, if it has any. The style is spelt out."""
    _check(style)
    pieces = pieces_of(closed)
    bounded = np.isfinite(pieces.boxes).all(axis=0)
    figure = Figure.union([pieces.figure, Figure.of_boxes(pieces.boxes[:, bounded])])
    strokes, dots = sketch.strokes_and_dots(figure.lines)
    line_style = _line_style(style)
    pen = _pen(ax, line_style)
    artists: list[Artist] = []
    if strokes.size:
        artists.append(_trace(strokes, pen, {"solid_capstyle": "round"} | line_style))
    if dots.size:
        artists.append(_trace(dots, pen, _dot_style(dots.shape[1], pen, line_style)))
    if figure.edges.size or not bounded.all():
        artists.append(_area(figure.edges, pieces.boxes[:, ~bounded], pen, style))
    return artists


def _check(style: Style) -> None:
    for name, value in style.items():
        if not (_has(Line2D, name) or _has(Patch, name)):
            raise AttributeError(f"style must hold properties of a Matplotlib line or patch, got {name!r}")
        if name in ("color", "edgecolor", "facecolor") and not colors.is_color_like(value):
            raise ValueError(f"{name} must be a Matplotlib colour, got {value!r}")


def _line_style(style: Style) -> Style:
    """What a style says about lines. Unless it gives a colour, they take that of an edge or else a face."""
    implied: Style = {}
    for name in "facecolor", "edgecolor":
        if name in style and not (isinstance(style[name], str) and style[name] == "none"):
            implied["color"] = style[name]
    for name in style.keys() & _STROKE_SETTINGS:
        implied[f"solid_{name}"] = style[name]
        implied[f"dash_{name}"] = style[name]
    return implied | {name: value for name, value in style.items() if _has(Line2D, name)}


def _pen(ax: Axes, line_style: Style) -> Line2D:
    """An empty line, which takes the axis's next colour if it needs one, and settles the shared style."""
    (pen,) = ax.plot([], [], scalex=False, scaley=False, data=None, **line_style)
    pen.remove()
    return pen


def _trace(columns: Array, pen: Line2D, line_style: Style) -> Trace:
    trace = Trace(columns)
    trace.update_from(pen)
    trace.update(line_style)
    return trace


def _dot_style(count: int, pen: Line2D, line_style: Style) -> Style:
    """Markers that no line joins."""
    defaults: Style = {}
    if "marker" not in line_style:
        defaults["marker"] = "."
        defaults["markersize"] = pen.get_markersize() if count <= _FEW_DOTS else 2 * pen.get_linewidth()
        if "markeredgecolor" not in line_style:
            defaults["markeredgewidth"] = 0
    return defaults | line_style | {"linestyle": "none"}


def _area(edges: Array, boxes: Array, pen: Line2D, style: Style) -> Area:
    """A translucent fill within a solid boundary, whose opacities `alpha` scales together."""
    needs_outline = any(not _has(Patch, name) for name in style)
    area = Area(edges, boxes, outline=pen if needs_outline else None)
    area.set(linewidth=pen.get_linewidth(), linestyle=pen.get_linestyle(), zorder=pen.get_zorder())
    area.update({name: style[name] for name in style if _has(Patch, name) and name not in ("color", "alpha")})
    alpha = pen.get_alpha()
    if alpha is None:
        alpha = 1.0
    if "facecolor" in style:
        area.set_facecolor(_fainter(area.get_facecolor(), alpha))
    else:
        area.set_facecolor(_fainter(pen.get_color(), alpha * _FILL_OPACITY))
    area.set_edgecolor(_fainter(area.get_edgecolor() if "edgecolor" in style else pen.get_color(), alpha))
    if needs_outline:
        pen.set_color(area.get_edgecolor() if "edgecolor" in style else pen.get_color())
        area.set_linewidth(0)
    return area


def _fainter(color: ColorType, share: float) -> ColorType:
    red, green, blue, opacity = colors.to_rgba(color)
    return red, green, blue, opacity * share


def _has(kind: type[Artist], name: str) -> bool:
    return hasattr(kind, f"set_{name}")
