"""Flags that several commands share, and the readers of their values."""

import argparse
import reprlib
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from feh._figures.markets import EURUSD
from feh._files.tables import values
from feh._files.tables.dates import DATE_ORDERS

PLOT_FORMATS = "png", "pdf", "svg"
SEED = 0  # so that what has to be simulated comes out the same on every run

_FINEST_TOLERANCE = 1e-10
_COARSEST_TOLERANCE = 0.1
_MARKET: dict[str, tuple[Callable[[str], float], str]] = {
    "spot": (values.number, "today's price"),
    "r": (partial(values.fraction, bare=values.BARE_RATE), "domestic rate, continuously compounded"),
    "q": (partial(values.fraction, bare=values.BARE_RATE), "foreign rate or dividend yield"),
    "sigma": (partial(values.fraction, bare=values.BARE_VOLATILITY), "volatility, as 0.07 or 7%%"),
    "rho": (partial(values.fraction, bare=float("inf")), "correlation, from -1 to 1"),
    "gamma": (partial(values.fraction, bare=float("inf")), "vol-of-vol; 0 gives Black-Scholes"),
}


def reader(parse: Callable[[str], float]) -> Callable[[str], float]:
    """Turn a function of `values` into the type of a flag."""

    def read(text: str) -> float:
        try:
            if "," in text:  # 90,95 may as well be a list as a number
                raise ValueError("has a comma: write decimals with a point, and lists with spaces")
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{reprlib.repr(text)} {error}") from None

    return read


def add_market(
    parser: argparse.ArgumentParser, names: Collection[str] = tuple(_MARKET), *, has_defaults: bool = True
) -> None:
    """Add a flag for each of the market's parameters in `names`. The defaults are the article's EURUSD."""
    group = parser.add_argument_group("market")
    for name in names:
        parse, meaning = _MARKET[name]
        explained = f"{meaning} (default: {EURUSD[name]:g})" if has_defaults else meaning
        group.add_argument(f"--{name}", type=reader(parse), metavar="X", help=explained)


def market(args: argparse.Namespace) -> dict[str, float]:
    """The market flags that were given."""
    return {name: getattr(args, name) for name in _MARKET if getattr(args, name, None) is not None}


def add_heston(parser: argparse.ArgumentParser) -> None:
    """Add the flags that ask for Heston's price beside those of its two limits."""
    group = parser.add_argument_group("Heston, beside its two limits")
    group.add_argument(
        "--reversion", type=reader(values.number), metavar="A", help="the speed of mean reversion, per year"
    )
    group.add_argument(
        "--v0", type=reader(values.number), metavar="X", help="today's variance over sigma^2 (default: 1)"
    )


def heston(args: argparse.Namespace) -> dict[str, float]:
    """The parameters that Heston adds to the market, or none if Heston was not asked for."""
    if args.reversion is not None:
        return {"reversion": args.reversion, "v0": 1.0 if args.v0 is None else args.v0}
    if args.v0 is not None:
        raise argparse.ArgumentError(None, "--v0 belongs to the Heston model, and needs --reversion")
    return {}


def add_tolerance(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add --tol, with its `meaning` for this command."""
    parser.add_argument(
        "--tol", type=reader(_tolerance), default=1e-6, metavar="X", help=f"{meaning} (default: 1e-6)"
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Add the flags that settle what a file leaves open."""
    group = parser.add_argument_group("reading files")
    group.add_argument("--encoding", metavar="NAME", help="the code page of a legacy file, such as cp1251")
    group.add_argument(
        "--valuation-date", metavar="DATE", help="the day from which dates are counted, such as 2027-03-19"
    )
    group.add_argument(
        "--date-order", choices=DATE_ORDERS, help="whether 03/04/2027 has the day or month first"
    )


def add_output(parser: argparse.ArgumentParser, *, plot: str = "") -> None:
    """Add the flags that `Report.deliver` obeys, and --plot if there is a `plot` to describe."""
    group = parser.add_argument_group("output")
    formats = group.add_mutually_exclusive_group()
    for name in "csv", "json":
        explained = f"give {name.upper()}, with every digit and every error"
        formats.add_argument(f"--{name}", dest="format", action="store_const", const=name, help=explained)
    explained = "write to FILE; a name that ends in .csv or .json sets the format"
    group.add_argument("-o", "--output", type=path, metavar="FILE", help=explained)
    if plot:
        group.add_argument("--plot", type=_picture, metavar="FILE", help=f"draw {plot} (.png, .pdf or .svg)")


def path(text: str) -> Path:
    """The type of a flag that names a file."""
    if not text or "\0" in text:
        raise argparse.ArgumentTypeError(f"{reprlib.repr(text)} is not the name of a file")
    return Path(text)


def _picture(text: str) -> Path:
    if path(text).suffix[1:].lower() not in PLOT_FORMATS:
        raise argparse.ArgumentTypeError(f"{reprlib.repr(text)} does not end in .png, .pdf or .svg")
    return Path(text)


def _tolerance(text: str) -> float:
    value = values.number(text)
    if not _FINEST_TOLERANCE <= value <= _COARSEST_TOLERANCE:
        raise ValueError(f"is not between {_FINEST_TOLERANCE:g} and {_COARSEST_TOLERANCE:g}")
    return value
