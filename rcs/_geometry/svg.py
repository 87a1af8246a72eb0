"""A figure as a small picture for notebooks, with time running to the right."""

import numpy as np

from rcs._geometry import sketch
from rcs._geometry.figure import Figure
from rcs._geometry.predicates import share_between
from rcs._support.checks import Array

_WIDTH = 360  # of the plot, in pixels
_HEIGHT = 180
_LEFT = 70  # room for the labels of the prices
_MARGIN = 20  # on the other three sides
_COLOUR = "#1f77b4"


def svg(figure: Figure, window: Array) -> str:
    """A picture of the box `window`, which holds `figure`."""
    lowest, earliest, highest, latest = window

    def pixels(segments: Array) -> Array:
        placed = np.empty_like(segments)
        placed[0::2] = _MARGIN + _HEIGHT * (1 - share_between(lowest, highest, segments[0::2]))
        placed[1::2] = _LEFT + _WIDTH * share_between(earliest, latest, segments[1::2])
        return placed

    grid = _MARGIN + np.arange(_HEIGHT + 1.0), _LEFT + np.arange(_WIDTH + 1.0)
    strokes, dots = sketch.strokes_and_dots(pixels(figure.lines))
    dots = sketch.thin_dots(dots, *grid)
    outline = _path(sketch.thin_strokes(pixels(figure.edges), *grid))
    bottom = _MARGIN + _HEIGHT
    right = _LEFT + _WIDTH
    labels = [
        (_LEFT - 4, bottom, "end", lowest),
        (_LEFT - 4, _MARGIN + 8, "end", highest),
        (_LEFT, bottom + 14, "start", earliest),
        (right, bottom + 14, "end", latest),
    ]
    return "".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{right + _MARGIN}" height="{bottom + _MARGIN}">',
            f'<path d="M {_LEFT},{_MARGIN} H {right} V {bottom} H {_LEFT} Z" fill="none" stroke="#ccc"/>',
            f'<g stroke="{_COLOUR}" stroke-linecap="round" stroke-linejoin="round" fill="none">',
            f'<path d="{outline}" fill="{_COLOUR}" fill-opacity="0.25"/>',
            f'<path d="{_path(sketch.thin_strokes(strokes, *grid))}"/>',
            f'<path d="{_path(sketch.polyline(np.vstack([dots, dots])))}" stroke-width="4"/>',
            '</g><g font-family="sans-serif" font-size="10" fill="#888">',
            *(f'<text x="{x}" y="{y}" text-anchor="{end}">{at:.5g}</text>' for x, y, end, at in labels),
            "</g></svg>",
        ]
    )


def _path(vertices: Array) -> str:
    """The SVG path of a `sketch.polyline` in pixels. Coordinates after a move are taken as lines."""
    steps = ("M" if np.isnan(x) else f"{x:.1f},{y:.1f}" for y, x in vertices.T.tolist())
    return "M " + " ".join(steps) if vertices.size else ""
