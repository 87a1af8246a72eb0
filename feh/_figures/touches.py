"""Touch prices and excursion premia against the barrier: Figures 5 to 7, and the premium of each clock."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import feh
from feh._figures.markets import EURUSD, ONE_MONTH, spread
from feh._figures.style import FEH_COLOUR, FRH_COLOUR, GREY, INK, LIGHT_FEH_COLOUR, panels, percent
from rcs._support.checks import Array

_TOLERANCE = 2e-4  # for a premium that is labelled to 0.1%
_LINE_WIDTH = 1e-3  # the tolerance for one that is only drawn
_REACH = 3  # in standard deviations
_BARRIERS = 300  # on each side
_DIGITAL_DATES = 10


@dataclass(frozen=True)
class Ladder:
    """Touch probabilities on one side of the spot, with excursions (`full`) and without (`bare`)."""

    barriers: Array
    full: Array
    bare: Array

    @classmethod
    def of(cls, model: feh.Model, maturity: float, reach: float, tol: float = _TOLERANCE) -> "Ladder":
        """Barriers out to the log-return `reach`, crowded towards the spot, where prices change fastest."""
        barriers = model.spot * np.exp(reach * np.linspace(0, 1, _BARRIERS) ** 3)
        region = (feh.below if reach < 0 else feh.above)(barriers, maturity)
        both = model.with_excursions(), model.without_excursions()
        return cls(barriers, *(each.capacity(region, tol=tol).value for each in both))

    @property
    def premium(self) -> Array:
        return self.full - self.bare


def touch_prices(model: feh.FastExcursionHeston, maturity: float, heston: feh.Heston | None = None) -> Figure:
    """One-touches below the spot and no-touches above it, with digital puts between, over the premium."""
    reach = _REACH * spread(model, maturity)
    down, up = Ladder.of(model, maturity, -reach), Ladder.of(model, maturity, reach)
    title = (
        "Touch prices with and without excursions\n"
        f"spot = {model.spot:g},  r = {model.r:g},  q = {model.q:g},  σ = {model.sigma:g},  "
        f"ρ = {model.rho:g},  γ = {model.gamma:g},  T = {maturity:.3g}"
    )
    figure, (prices, premia) = panels(title, 2, height=5.4, sharex=True, height_ratios=[2.6, 1])

    for ladder, full, bare in (down, down.full, down.bare), (up, 1 - up.full, 1 - up.bare):
        lines = prices.plot(ladder.barriers, full, color=FEH_COLOUR, zorder=4)
        lines += prices.plot(ladder.barriers, bare, color=FRH_COLOUR, zorder=3)
        gap = prices.fill_between(
            ladder.barriers, full, bare, color=LIGHT_FEH_COLOUR, alpha=0.45, linewidth=0
        )
        _draw_premium(premia, ladder)
    strikes = np.r_[down.barriers[::-1], up.barriers]
    dates = np.linspace(0, maturity, _DIGITAL_DATES + 1)[1:]
    digitals = feh.price(model, feh.Digital("put", strike=strikes[:, None], maturity=dates), forward=True)
    lines += prices.plot(strikes, digitals.value, color=GREY, linewidth=0.5, alpha=0.7)

    labels = "FEH, with excursions", "FRH, without", "excursion premium", "digital puts, ten dates up to T"
    prices.legend([*lines[:2], gap, lines[2]], labels, loc="upper left")
    prices.set_title("One-touch, barrier below the spot", loc="left")
    prices.set_title("No-touch, barrier above the spot", loc="right")
    prices.set(ylabel="undiscounted price", xlim=(strikes[0], strikes[-1]), ylim=(-0.01, 1.01))
    premia.set(xlabel="barrier", ylabel="premium")
    premia.set_ylim(0, 1.3 * max(down.premium.max(), up.premium.max(), 0.01))
    premia.yaxis.set_major_formatter(percent)
    if reach > 1:
        premia.set_xscale("log")
    return figure


def _draw_premium(axes: Axes, ladder: Ladder) -> None:
    """The premium, with its peak marked unless it is too small to tell from none."""
    axes.plot(ladder.barriers, ladder.premium, color=FEH_COLOUR, linewidth=1)
    axes.fill_between(ladder.barriers, ladder.premium, color=LIGHT_FEH_COLOUR, alpha=0.45, linewidth=0)
    peak = ladder.barriers[ladder.premium.argmax()], ladder.premium.max()
    if peak[1] > 5 * _TOLERANCE:
        side = np.sign(ladder.barriers[-1] - ladder.barriers[0])
        axes.plot(*peak, "o", color=INK, markersize=3)
        alignment = "left" if side > 0 else "right"
        axes.annotate(f"{peak[1]:.1%}", peak, (3 * side, 4), textcoords="offset points", ha=alignment)


def clock_premia() -> Figure:
    """The premium under each clock. Those that have a mean share it, and their variance too."""
    market: dict[str, Any] = {name: EURUSD[name] for name in ("spot", "r", "q", "sigma")}
    gamma = EURUSD["gamma"]
    clocks = {
        f"inverse Gaussian, γ = {gamma:g}": feh.InverseGaussian(gamma=gamma),
        f"Gamma, ν = {gamma**2:g}": feh.Gamma(nu=gamma**2),
        f"tempered stable, α = 0.75, ν = {gamma**2:g}": feh.TemperedStable(alpha=0.75, nu=gamma**2),
        "stable, α = 0.9": feh.Stable(alpha=0.9),
    }
    title = "The excursion premium of a one-touch, for each clock\n"
    title += "spot = {spot:g},  r = {r:g},  q = {q:g},  σ = {sigma:g},  T = {:g}".format(ONE_MONTH, **market)
    figure, axes = panels(title, height=4)
    looks = zip([FEH_COLOUR, FRH_COLOUR, "#1b9e77", INK], ["-", "--", "-.", ":"], strict=True)
    reach = _REACH * spread(feh.FastExcursionHeston(**EURUSD), ONE_MONTH)
    for (name, clock), (colour, dashes) in zip(clocks.items(), looks, strict=True):
        model = feh.Subordinated(**market, clock=clock)
        for side, label in (-1, name), (1, None):
            ladder = Ladder.of(model, ONE_MONTH, side * reach, _LINE_WIDTH)
            axes.plot(ladder.barriers, ladder.premium, color=colour, linestyle=dashes, label=label)
    axes.set(xlabel="barrier", ylabel="touch probability of Z•X less that of Z∘X")
    axes.set_ylim(bottom=0)
    axes.margins(x=0)
    axes.yaxis.set_major_formatter(percent)
    axes.legend(loc="upper left")
    return figure
