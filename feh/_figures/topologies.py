"""The limit escapes Skorokhod's topologies: Heston tends to Z•X, and stays apart from Z∘X."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import feh
import rcs
import rcs.plots
from feh._figures.markets import EURUSD, caption
from feh._figures.paths import HORIZON, UNITS, attouch_wets
from feh._figures.style import FEH_COLOUR, FRH_COLOUR, INK, LIGHT_FEH_COLOUR, panels

ATTOUCH_WETS = "Attouch-Wets"

_SEED = 8  # its path has large excursions, and the three Skorokhod distances differ on it
_STEPS = 2**11
_REVERSIONS = np.logspace(0, 4, 5)
_SHOWN_REVERSION = 1000
_SKOROKHOD_TOL = 1e-2  # about the width of a line, where the distance is drawn
_SKOROKHOD_STYLES = {"J1": "s:", "M1": "^--", "M2": "o-"}


def distances(heston: feh.Path, limit: feh.Path) -> dict[str, float]:
    """The Attouch-Wets distance from a Heston path to Z•X, and its Skorokhod distances to Z∘X."""
    found = {ATTOUCH_WETS: float(attouch_wets(heston.graph, limit.graph))}
    for topology in _SKOROKHOD_STYLES:
        to_close = rcs.skorokhod(_close(heston), _close(limit), topology, _SKOROKHOD_TOL, scale=UNITS)
        found[topology] = float(to_close)
    return found


def escape() -> Figure:
    """One Heston path over both limits, and its distances to them as its reversion grows."""
    model = feh.FastExcursionHeston(**EURUSD)
    limit = model.sample(HORIZON, steps=_STEPS, rng=_SEED)
    statement = "As reversion grows, Heston converges to Z•X, but to Z∘X in none of Skorokhod's topologies"
    figure, (left, right) = panels(f"{statement}\n{caption(model, HORIZON)}", 1, 2, height=3.9)
    _draw_paths(left, limit)
    _draw_distances(right, limit)
    return figure


def _heston(reversion: float) -> feh.Path:
    """The Heston path that has the same Brownian motions as the limit."""
    return feh.Heston(**EURUSD, reversion=reversion).sample(HORIZON, steps=_STEPS, rng=_SEED)


def _close(path: feh.Path) -> rcs.Cadlag:
    """Z∘X, which jumps from the open of each excursion to its close."""
    return rcs.compose(path.price, path.clock)


def _draw_paths(axes: Axes, limit: feh.Path) -> None:
    """Z•X, then the completed graph of Z∘X, and a Heston path on top."""
    rcs.plots.draw(limit.graph, axes, color=LIGHT_FEH_COLOUR, linewidth=1.8, label="Z•X, with excursions")
    rcs.plots.draw(
        _close(limit).completed_graph, axes, color=FRH_COLOUR, linewidth=1, label="Z∘X, with jumps"
    )
    label = f"Heston at a = {_SHOWN_REVERSION:,}"
    rcs.plots.draw(_heston(_SHOWN_REVERSION).graph, axes, color=INK, linewidth=0.3, label=label)
    axes.set(title="One path", xlabel="time in years", ylabel="price", xlim=(0, HORIZON))
    axes.legend()


def _draw_distances(axes: Axes, limit: feh.Path) -> None:
    """Each of the four distances against the reversion speed."""
    rows = [distances(_heston(reversion), limit) for reversion in _REVERSIONS]
    for topology, style in _SKOROKHOD_STYLES.items():
        values = [row[topology] for row in rows]
        axes.loglog(
            _REVERSIONS, values, style, color=FRH_COLOUR, fillstyle="none", label=f"{topology}, to Z∘X"
        )
    values = [row[ATTOUCH_WETS] for row in rows]
    axes.loglog(_REVERSIONS, values, "o-", color=FEH_COLOUR, markersize=4, label=f"{ATTOUCH_WETS}, to Z•X")
    axes.set(
        title="Its distances, in units of T and spot × σ√T",
        xlabel="reversion speed a",
        ylabel="distance",
    )
    axes.legend()
