"""`feh touch`."""

import argparse
import math

import numpy as np

import feh
from feh._cli import flags
from feh._cli.report import Report, check_outputs, with_errors
from feh._figures.markets import EURUSD, ONE_MONTH, described, typical_move
from feh._files.tables import values
from feh._files.tables.writing import Field
from rcs._support import checks

SUMMARY = "touch prices for a ladder of barriers, with the excursion premium"
DESCRIPTION = """\
The probability of touching each barrier by maturity, which is the undiscounted
price of a one-touch, under FEH and FRH. Their gap is the excursion premium.
The default is one month on the EURUSD market of McCrickerd's article."""

MAX_BARRIERS = 10_000

_RUNGS = 6  # on each side of the spot
_RUNG_SPACING = 0.43  # in typical moves, which is one cent on the default market
_LARGEST_PLOTTED = 1e50  # spot, which keeps the axes of a plot far from overflow
_SMALLEST_CENTRE = 1e-300  # of a ladder: below it, the rungs would round to zero
_HEADINGS = {"feh": "FEH", "frh": "FRH", "premium": "premium", "heston": "Heston", "shift": "shift"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--barriers",
        "--barrier",
        type=flags.reader(values.number),
        nargs="+",
        action="extend",
        metavar="K",
        help="levels below or above the spot (default: a ladder around it)",
    )
    parser.add_argument(
        "--maturity",
        type=flags.reader(values.years),
        default=ONE_MONTH,
        metavar="T",
        help=f"in years, or a tenor such as 1W, 3M or 2Y (default: {ONE_MONTH})",
    )
    parser.add_argument(
        "--shift",
        action="store_true",
        help="also give how much nearer the spot a barrier must be for FRH to have the FEH price",
    )
    flags.add_tolerance(parser, "the error to aim at")
    flags.add_market(parser)
    flags.add_heston(parser)
    flags.add_output(parser, plot="prices, premium and shift against the barrier")


def run(args: argparse.Namespace) -> bool:
    market = EURUSD | flags.market(args)
    heston_parameters = flags.heston(args)
    model = feh.FastExcursionHeston(**market)
    heston = feh.Heston(**market, **heston_parameters) if heston_parameters else None
    barriers = args.barriers or _ladder(model, args.maturity)
    checks.count("the number of barriers", len(barriers), 1, MAX_BARRIERS)
    checks.reals("barriers", barriers, 0)
    if args.plot:
        checks.real("for a plot, spot", model.spot, 1 / _LARGEST_PLOTTED, _LARGEST_PLOTTED)
    check_outputs([args.output, args.plot])

    records = _touches(model, heston, barriers, args)
    columns = [Field("barrier", "barrier", _aligned(barriers)), Field("side", "side", "s")]
    for key, heading in _HEADINGS.items():
        if key in records[0]:
            columns += [Field(key, heading, "z.6f"), Field(f"{key}_error", "error", ".1e")]
    Report(
        title=f"Probability of a touch within {args.maturity:g} years (the undiscounted one-touch price)\n"
        + described(market | heston_parameters),
        columns=columns,
        context={"market": market | heston_parameters, "maturity": args.maturity},
        name="touches",
        records=records,
    ).deliver(args)
    if args.plot:
        from feh._figures import style, touches

        style.save(args.plot, lambda: touches.touch_prices(model, args.maturity, heston))
    return True


def _touches(
    model: feh.Model, heston: feh.Model | None, barriers: list[float], args: argparse.Namespace
) -> list[dict[str, object]]:
    """A record for each barrier, in the order given. All the barriers on one side share a solve."""
    records = {}
    for side, test_set in ("down", feh.below), ("up", feh.above):
        levels = np.array([barrier for barrier in barriers if (barrier <= model.spot) == (side == "down")])
        region = test_set(levels, args.maturity)
        full = model.capacity(region, tol=args.tol)
        skipping = model.without_excursions().capacity(region, tol=args.tol)
        estimates = {"feh": full, "frh": skipping, "premium": full - skipping}
        if heston is not None:
            estimates["heston"] = heston.capacity(region, tol=args.tol, rng=flags.SEED)
        if args.shift:
            lower, upper = (levels, None) if side == "down" else (None, levels)
            touch = feh.OneTouch(maturity=args.maturity, lower=lower, upper=upper)
            estimates["shift"] = feh.barrier_shift(model, touch, tol=args.tol)
        for level, prices in zip(levels.tolist(), with_errors(estimates), strict=True):
            records[level] = {"barrier": level, "side": side, **prices}
    return [records[barrier] for barrier in barriers]


def _ladder(model: feh.FastExcursionHeston, maturity: float) -> list[float]:
    """Round numbers on both sides of the spot, out to where a touch is rare."""
    centre = float(model.spot) if model.spot > _SMALLEST_CENTRE else 1.0
    step = _RUNG_SPACING * typical_move(model, maturity)
    levels = (centre * math.exp(rung * step) for rung in range(-_RUNGS, _RUNGS + 1) if rung)
    return sorted({_rounded(level, step) for level in levels} - {model.spot})


def _rounded(level: float, step: float) -> float:
    """`level` with just enough digits to tell it from neighbours that are a log-return of `step` away."""
    coarsest_digit = level * min(1.5 * step, 0.5)
    return round(level, -math.floor(math.log10(coarsest_digit)))


def _aligned(numbers: list[float]) -> str:
    """The format with the fewest decimals that shows all of `numbers` exactly, if there is a short one."""
    for decimals in range(9):
        if all(round(number, decimals) == number < 1e12 for number in numbers):
            return f".{decimals}f"
    return ".12g"
