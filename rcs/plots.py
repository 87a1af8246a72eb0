"""Pictures of closed sets on a Matplotlib axis, with time running to the right and price upwards.

This module is opt-in, because it loads Matplotlib: `import rcs.plots`.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from rcs._artists.styles import artists_of, spelt_out
from rcs._distances import witness
from rcs._random import CoverageMap, Sample
from rcs._sets.arguments import single, within_limit
from rcs._sets.base import ClosedSet, OpenSet, extent_of
from rcs._sets.families import closure
from rcs._sets.rectangles import window_around
from rcs._sets.unions import union
from rcs._support import checks
from rcs._support.checks import Array

__all__ = ["coverage", "distance", "draw", "sample"]

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_BLUE = "#0072b2"
_ORANGE = "#d55e00"
_GREY = "#999999"
_BLACK = "#000000"
_THIN = 0.7  # points: the width of the lines of a sample, of which there are many


def draw(
    closed: ClosedSet,
    ax: Axes,
    *,
    color: ColorType | None = None,
    label: str | None = None,
    fit: bool = True,
    **style: object,
) -> list[Artist]:
    """Draw a closed set. A long graph is thinned to the view, and keeps its spikes.

    Parameters
    ----------
    closed : ClosedSet
        A single set, which may be unbounded.
    ax : matplotlib.axes.Axes
    color : colour, optional
        By default the next colour of the axis's cycle.
    label : str, optional
        The legend's entry, as plain text.
    fit : bool
        If False, the set leaves the axis limits alone, as suits a test set.
    **style
        Any property of a Matplotlib line or patch, by its name or its alias, such as `alpha`, `lw`,
        `marker` or `hatch`. Each applies to the lines, points and areas of the set that can show it.

    Returns
    -------
    list of Artist
        One each for the set's lines, its points and its areas, if it has any.
    """
    return _draw(closed, ax, {"color": color, "label": label, "fit": fit} | style)


def sample(
    sets: Sample | Iterable[ClosedSet], ax: Axes, region: ClosedSet | OpenSet | None = None, **style: object
) -> list[Artist]:
    """Draw realisations of a random set, and pick out those that hit a test set.

    Parameters
    ----------
    sets : Sample, or an iterable of ClosedSet
    ax : matplotlib.axes.Axes
    region : ClosedSet or Interior, optional
        The test set, which is drawn too. Realisations that miss it are grey.
    **style
        For the realisations, as in `draw`.

    Returns
    -------
    list of Artist
    """
    drawn = Sample(sets).sets
    style = {"linewidth": _THIN} | spelt_out(style)
    if region is None:
        artists = _draw(union(drawn), ax, {"color": _BLUE} | style)
    else:
        test = closure(region)
        single("region", test)
        hit = [each.hits(region) for each in drawn]
        artists = []
        for outcome, color, verb in (False, _GREY, "miss"), (True, _BLUE, "hit"):
            group = [each for each, found in zip(drawn, hit, strict=True) if found == outcome]
            artists += _draw(union(group), ax, {"color": color, "label": f"{verb} ({len(group):,})"} | style)
        dashes = "--" if isinstance(region, OpenSet) else "-"
        artists += draw(test, ax, color=_ORANGE, label="test set", fit=False, linestyle=dashes)
        _include_nearest(ax, test, union(drawn))
        ax.legend(loc="upper left")
    ax.set(xlabel="time", ylabel="price")
    return artists


def coverage(coverage_map: CoverageMap, ax: Axes, *, colorbar: bool = True, **style: Any) -> QuadMesh:
    """Draw a coverage map, in shades from 0 to its highest probability.

    Parameters
    ----------
    coverage_map : CoverageMap
    ax : matplotlib.axes.Axes
    colorbar : bool
        Whether to add a scale of the shades.
    **style
        Passed to `Axes.pcolormesh`.

    Returns
    -------
    QuadMesh
    """
    checks.instance("coverage_map", coverage_map, CoverageMap, "a CoverageMap")
    _check_axis(ax)
    colorbar = checks.flag("colorbar", colorbar)
    probability = coverage_map.probability.value
    style = {"cmap": "Blues", "rasterized": True, **style}
    if "norm" not in style:
        style = {"vmin": 0, "vmax": probability.max() or 1, **style}
    mesh = ax.pcolormesh(coverage_map.time, coverage_map.price, probability, **style)
    if colorbar:
        ax.figure.colorbar(mesh, ax=ax, label="coverage probability")
    ax.set(xlabel="time", ylabel="price")
    return mesh


def distance(
    a: ClosedSet,
    b: ClosedSet,
    ax: Axes,
    *,
    directed: bool = False,
    scale: ArrayLike = (1, 1),
    **style: object,
) -> list[Artist]:
    """Draw two sets, and the gap at which their Hausdorff distance is attained, as `rcs.witness` finds it.

    Parameters
    ----------
    a, b : ClosedSet
    ax : matplotlib.axes.Axes
    directed : bool
        If True, the gap is that of the excess of `a` over `b`.
    scale : (price, time)
        What counts as one unit on each axis. The gap looks like the shortest way only if the two are
        equally long in the picture.
    **style
        For the two sets, as in `draw`.

    Returns
    -------
    list of Artist
        Those of `a`, those of `b`, and the gap.
    """
    _check_axis(ax)
    ends = witness(a, b, directed=directed, scale=scale)
    length = np.hypot(*((ends[0] - ends[1]) / np.asarray(scale, dtype=float)))
    name = "excess of a over b" if directed else "Hausdorff distance"
    artists = _draw(a, ax, {"color": _BLUE, "label": "a"} | spelt_out(style))
    artists += _draw(b, ax, {"color": _ORANGE, "label": "b"} | spelt_out(style))
    price, time = ends.T
    artists += ax.plot(time, price, "o-", color=_BLACK, markersize=4, label=f"{name} {length:.4g}")
    ax.set(xlabel="time", ylabel="price")
    ax.legend(loc="upper left" if time.mean() > np.mean(ax.get_xlim()) else "upper right")
    return artists


def _draw(closed: ClosedSet, ax: Axes, options: dict[str, object]) -> list[Artist]:
    """`draw`, with all its keywords in one dictionary."""
    single("closed", closed)
    _check_axis(ax)
    fit = checks.flag("fit", options.pop("fit", True))
    label = options.pop("label", None)
    checks.instance("label", label, str | None, "text")
    artists = artists_of(closed, ax, spelt_out(options))
    if fit and closed.parts:
        _include(ax, np.array([extent_of(part) for part in closed.parts]).reshape(-1, 2))
    for artist in artists:
        ax.add_artist(artist)
    if artists and isinstance(label, str):
        artists[0].set_label(label.replace("$", r"\$"))
    return artists


def _check_axis(ax: Axes) -> None:
    checks.instance("ax", ax, Axes, "a Matplotlib Axes")


def _include_nearest(ax: Axes, test: ClosedSet, drawn: ClosedSet) -> None:
    """Widen the view just enough to show some of each part of a test set."""
    if drawn.parts and test.parts:
        centre = extent_of(window_around(drawn)).reshape(2, 2).mean(axis=0)
        extents = np.array([extent_of(part) for part in test.parts])
        _include(ax, np.clip(centre, extents[:, :2], extents[:, 2:]))


def _include(ax: Axes, points: Array) -> None:
    """Widen the view to the finite coordinates of `points`, whose rows are (price, time)."""
    price = points[np.isfinite(points[:, 0]), 0]
    time = points[np.isfinite(points[:, 1]), 1]
    within_limit("a set to be drawn", np.append(price, time))
    ax.update_datalim(np.column_stack([time, time]), updatey=False)
    ax.update_datalim(np.column_stack([price, price]), updatex=False)
    ax.autoscale_view()
