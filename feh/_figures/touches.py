"""Touch prices and excursion premia against the barrier: Figures 5 to 7, and the premium of each clock."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import feh
from feh._figures.markets import EURUSD, ONE_MONTH, caption, typical_move
from feh._figures.style import FEH_COLOUR, FRH_COLOUR, GREEN, GREY, INK, LIGHT_FEH_COLOUR, panels, percent
from rcs import Estimate
from rcs._support.checks import Array

_TOLERANCE = 2e-4  # for a premium that is labelled to 0.1%
_ROUGH_TOLERANCE = 1e-3  # for a premium that is only drawn
_REACH = 3  # in standard deviations
_BARRIERS = 300  # on each side
_LEAST_PROBABILITY = 1e-3  # a barrier that is touched more rarely has no shift drawn
_SHIFT_ACCURACY = 0.05  # a shift with a larger relative error is not drawn
_LEAST_SHIFT = 1e-4  # of the spot: the panel of shifts is at least this high
_DIGITAL_DATES = 10  # as in the article
_LABEL_ROOM = 0.2  # the margin of a panel, as a share of what it shows


@dataclass(frozen=True)
class Ladder:
    """Barriers on one `side` of the spot, -1 or 1, for touches that run until `maturity`."""

    side: int
    barriers: Array
    maturity: float

    @classmethod
    def out_to(cls, reach: float, spot: float | Array, maturity: float) -> "Ladder":
        """Barriers out to the log-return `reach`, crowded towards the spot, where prices change fastest."""
        barriers = spot * np.exp(reach * np.linspace(0, 1, _BARRIERS) ** 3)
        return cls(-1 if reach < 0 else 1, barriers, maturity)

    def touches(self, model: feh.Model, tol: float = _TOLERANCE) -> Estimate:
        """The probability of touching each barrier."""
        test_set = feh.below if self.side < 0 else feh.above
        return model.capacity(test_set(self.barriers, self.maturity), tol=tol, rng=0)

    def prices(self, touches: Estimate) -> Array:
        """What the article plots: one-touches below the spot and no-touches above, so that both rise."""
        return touches.value if self.side < 0 else 1 - touches.value


def touch_prices(model: feh.FastExcursionHeston, maturity: float, heston: feh.Heston | None = None) -> Figure:
    """Touch prices with digital puts between, over their gap read vertically and read horizontally."""
    reach = _REACH * typical_move(model, maturity)
    ladders = [Ladder.out_to(side * reach, model.spot, maturity) for side in (-1, 1)]
    title = f"Touch prices with and without excursions\n{caption(model, maturity)}"
    figure, (prices, premia, shifts) = panels(title, 3, height=6.8, sharex=True, height_ratios=[2.7, 1.3, 1])

    for ladder in ladders:
        full_touches = ladder.touches(model)
        skipping_touches = ladder.touches(model.without_excursions())
        full = ladder.prices(full_touches)
        skipping = ladder.prices(skipping_touches)
        prices.plot(ladder.barriers, full, color=FEH_COLOUR, zorder=4, label="FEH, with excursions")
        prices.plot(ladder.barriers, skipping, color=FRH_COLOUR, zorder=3, label="FRH, without")
        _shade(prices, ladder.barriers, full, skipping)
        if heston is not None:
            label = f"Heston, reversion {heston.reversion:g}, v0 = {heston.v0:g}"
            classical = ladder.prices(ladder.touches(heston))
            prices.plot(ladder.barriers, classical, "--", color=INK, lw=1, zorder=5, label=label)
        _draw_premium(premia, ladder, full - skipping)
        _draw_shift(shifts, ladder, full_touches, skipping_touches)
    strikes = np.r_[ladders[0].barriers[::-1], ladders[1].barriers]
    _draw_digitals(prices, model, strikes, maturity)

    lines = {line.get_label(): line for line in prices.lines}  # one of each
    prices.legend(lines.values(), lines, loc="upper left")
    prices.set_title("One-touch, barrier below the spot", loc="left")
    prices.set_title("No-touch, barrier above the spot", loc="right")
    prices.set(ylabel="undiscounted price", xlim=(strikes[0], strikes[-1]), ylim=(-0.01, 1.01))

    premia.set_title("The excursion premium, FEH less FRH: a one-touch gains what a no-touch loses")
    premia.axhline(0, color=INK, linewidth=0.6)
    premia.set_ylabel("share of the payout")
    _leave_room(premia, least=0.01)
    shifts.set_title("The same gap as a shift: how much nearer the spot FRH needs the barrier")
    shifts.set(xlabel="barrier", ylabel="share of the spot", xscale="log" if reach > 1 else "linear")
    largest_shift = max(np.max(line.get_ydata(), initial=_LEAST_SHIFT) for line in shifts.lines)
    shifts.set_ylim(0, (1 + _LABEL_ROOM) * largest_shift)
    for axes in premia, shifts:
        axes.yaxis.set_major_formatter(percent)
    return figure


def _shade(axes: Axes, barriers: Array, one: Array, other: Array | float) -> None:
    axes.fill_between(barriers, one, other, color=LIGHT_FEH_COLOUR, alpha=0.45, linewidth=0)


def _leave_room(axes: Axes, least: float) -> None:
    """Show at least ±`least`, with a margin for the labels of the peaks."""
    low = min(axes.dataLim.ymin, -least)
    high = max(axes.dataLim.ymax, least)
    margin = _LABEL_ROOM * (high - low)
    axes.set_ylim(low - margin, high + margin)


def _draw_digitals(axes: Axes, model: feh.Model, strikes: Array, maturity: float) -> None:
    dates = np.linspace(0, maturity, _DIGITAL_DATES + 1)[1:]
    digitals = feh.price(model, feh.Digital("put", strike=strikes[:, None], maturity=dates), forward=True)
    label = "digital puts, ten dates up to T"
    for prices in digitals.value.T:
        axes.plot(strikes, prices, color=GREY, linewidth=0.5, alpha=0.7, label=label)


def _draw_premium(axes: Axes, ladder: Ladder, premium: Array) -> None:
    """The premium, with its peak marked unless it is too small to tell from none."""
    axes.plot(ladder.barriers, premium, color=FEH_COLOUR, linewidth=1)
    _shade(axes, ladder.barriers, premium, 0)
    index = abs(premium).argmax()
    if abs(premium[index]) > 5 * _TOLERANCE:
        peak = ladder.barriers[index], premium[index]
        label = f"{premium[index]:+.1%}".replace("-", "\N{MINUS SIGN}")
        axes.plot(*peak, "o", color=INK, markersize=3)
        offset = (0, 4) if premium[index] > 0 else (0, -11)  # in points: above a peak, and below a trough
        axes.annotate(label, peak, offset, textcoords="offset points", ha="center")


def _draw_shift(axes: Axes, ladder: Ladder, full: Estimate, skipping: Estimate) -> None:
    """The horizontal gap between two curves of touch probabilities, where their errors do not blur it.

    It is `feh.barrier_shift`, read off curves that are already there.
    """
    distances = abs(ladder.barriers / ladder.barriers[0] - 1)  # from the spot, as shares of it
    falling = np.minimum.accumulate(skipping.value)

    def shifts(probabilities: Array) -> Array:
        return distances - np.interp(-probabilities, -falling, distances)

    shift = shifts(full.value)
    blur = abs(shifts(full.value + full.error + skipping.error) - shift)
    is_sharp = (full.value > _LEAST_PROBABILITY) & (blur <= _SHIFT_ACCURACY * shift + _LEAST_SHIFT)
    axes.plot(ladder.barriers[is_sharp], shift[is_sharp], color=FEH_COLOUR, linewidth=1)


def clock_premia() -> Figure:
    """The premium under each clock. Those that have a mean share it, and their variance too."""
    article = feh.FastExcursionHeston(**EURUSD)
    gamma = EURUSD["gamma"]
    clocks = {
        f"inverse Gaussian, γ = {gamma:g}": feh.InverseGaussian(gamma=gamma),
        f"Gamma, ν = {gamma**2:g}": feh.Gamma(nu=gamma**2),
        f"tempered stable, α = 0.75, ν = {gamma**2:g}": feh.TemperedStable(alpha=0.75, nu=gamma**2),
        "stable, α = 0.9": feh.Stable(alpha=0.9),
    }
    models = {
        name: feh.Subordinated(spot=article.spot, r=article.r, q=article.q, sigma=article.sigma, clock=clock)
        for name, clock in clocks.items()
    }
    setting = caption(next(iter(models.values())), ONE_MONTH)
    figure, axes = panels(f"The excursion premium of a one-touch, for each clock\n{setting}", height=4)
    looks = zip([FEH_COLOUR, FRH_COLOUR, GREEN, INK], ["-", "--", "-.", ":"], strict=True)
    reach = _REACH * typical_move(article, ONE_MONTH)
    for (name, model), (colour, dashes) in zip(models.items(), looks, strict=True):
        for side, label in (-1, name), (1, None):
            ladder = Ladder.out_to(side * reach, model.spot, ONE_MONTH)
            full = ladder.touches(model, _ROUGH_TOLERANCE)
            skipping = ladder.touches(model.without_excursions(), _ROUGH_TOLERANCE)
            axes.plot(ladder.barriers, (full - skipping).value, color=colour, linestyle=dashes, label=label)
    axes.set(xlabel="barrier", ylabel="touch probability of Z•X less that of Z∘X")
    axes.set_ylim(bottom=0)
    axes.margins(x=0)
    axes.yaxis.set_major_formatter(percent)
    axes.legend(loc="upper left")
    return figure
