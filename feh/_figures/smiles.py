"""Fitted smiles, with the quotes that they were fitted to."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

import feh
from feh._figures.style import FEH_COLOUR, INK, panels, percent
from feh._files.tables.writing import printable
from feh._market.fits import parameters_of

MAX_PANELS = 30

_PANELS_ACROSS = 3
_STRIKES = 61
_MARGIN = 0.15  # beyond the outermost quotes, as a share of their range
_LABEL_LENGTH = 20
_TOLERANCE = 1e-4  # in volatility: less than the width of a line


def smiles(fits: Sequence[feh.Fit]) -> Figure:
    """A panel for each fit. Of more than `MAX_PANELS`, an evenly spread choice is drawn."""
    count = min(len(fits), MAX_PANELS)
    shown = [fits[index] for index in np.linspace(0, len(fits) - 1, count).round().astype(int)]
    title = "Fitted smiles (lines) and quotes (dots)"
    if count < len(fits):
        title += f", {count} of {len(fits)}"
    columns = min(count, _PANELS_ACROSS)
    rows = math.ceil(count / columns)
    figure, grid = panels(title, rows, columns, height=max(0.7 + 2.1 * rows, 3.6), squeeze=False)
    for axes, fit in zip(grid.flat, shown, strict=False):
        _draw_smile(axes, fit)
    for axes in grid.flat[count:]:
        axes.remove()
    figure.supxlabel("strike")
    figure.supylabel("implied volatility")
    return figure


def _draw_smile(axes: Axes, fit: feh.Fit) -> None:
    low = fit.strikes.min()
    high = fit.strikes.max()
    margin = (high / low) ** _MARGIN
    strikes = np.geomspace(low / margin, high * margin, _STRIKES)
    puts = feh.Vanilla("put", strike=strikes, maturity=fit.maturity)
    axes.plot(strikes, feh.implied_volatility(fit.model, puts, tol=_TOLERANCE).value, color=FEH_COLOUR)
    axes.plot(fit.strikes, fit.volatilities, "o", color=INK, markersize=3.5)
    bottom, top = axes.get_ylim()
    axes.set_ylim(0.995 * bottom, 1.005 * top)  # or a flat smile would be magnified until rounding shows
    label = printable(fit.tenor)[:_LABEL_LENGTH] or f"T = {fit.maturity:.4g}"
    parameters = "σ = {:.2%}, ρ = {:z.2f}, γ = {:.3g}".format(*parameters_of(fit))
    axes.set_title(f"{label}\n{parameters}", fontsize=8.5, parse_math=False)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(percent)
