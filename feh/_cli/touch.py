"""`feh touch`."""

import argparse
import math

import feh
from feh._cli import flags
from feh._cli.report import Report, check_outputs, with_errors
from feh._figures.markets import EURUSD, ONE_MONTH, described, spread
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
_RUNG_SPACING = 0.43  # in standard deviations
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
    flags.add_tolerance(parser, "the error to aim at")
    flags.add_market(parser)
    flags.add_heston(parser)
    flags.add_output(parser, plot="prices and premium against the barrier")


def run(args: argparse.Namespace) -> bool:
    market = EURUSD | flags.market(args)
    variance = flags.heston(args)
    model = feh.FastExcursionHeston(**market)
    heston = feh.Heston(**market, **variance) if variance else None
    barriers = args.barriers or _ladder(model, args.maturity)
    checks.count("the number of barriers", len(barriers), 1, MAX_BARRIERS)
    checks.reals("barriers", barriers, 0)
    if args.plot:
        checks.require("spot", model.spot, 1e-50 <= model.spot <= 1e50, "be from 1e-50 to 1e50 for a plot")
    check_outputs([args.output, args.plot])

    records = _touches(model, heston, barriers, args)
    columns = [Field("barrier", "barrier", _aligned(barriers)), Field("side", "side", "s")]
    for key, heading in _HEADINGS.items():
        if key in records[0]:
            columns += [Field(key, heading, "z.6f"), Field(f"{key}_error", "error", ".1e")]
    Report(
        title=f"Probability of a touch within {args.maturity:g} years (the undiscounted one-touch price)\n"
        + described(market | variance),
        columns=columns,
        context={"market": market | variance, "maturity": args.maturity},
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
        levels = [barrier for barrier in barriers if (barrier <= model.spot) == (side == "down")]
        region = test_set(levels, args.maturity)
        full = model.capacity(region, tol=args.tol)
        bare = model.without_excursions().capacity(region, tol=args.tol)
        estimates = {"feh": full, "frh": bare, "premium": full - bare}
        if heston is not None:
            estimates["heston"] = heston.capacity(region, tol=args.tol, rng=flags.SEED)
        for level, figures in zip(levels, with_errors(estimates), strict=True):
            records[level] = {"barrier": level, "side": side, **figures}
    return [records[barrier] for barrier in barriers]


def _ladder(model: feh.FastExcursionHeston, maturity: float) -> list[float]:
    """Round numbers on both sides of the spot, out to where a touch is rare."""
    centre = model.spot if model.spot > 1e-300 else 1.0
    step = _RUNG_SPACING * spread(model, maturity)
    levels = (centre * math.exp(rung * step) for rung in range(-_RUNGS, _RUNGS + 1) if rung)
    rounded = {round(level, -math.floor(math.log10(level * min(1.5 * step, 0.5)))) for level in levels}
    return sorted(rounded - {model.spot})


def _aligned(numbers: list[float]) -> str:
    """The format with the fewest decimals that shows all of `numbers` exactly, if there is a short one."""
    for decimals in range(9):
        if all(round(number, decimals) == number < 1e12 for number in numbers):
            return f".{decimals}f"
    return ".12g"
