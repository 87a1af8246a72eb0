"""`feh calibrate`, and the flags with which it and `feh price` turn a file into a market."""

import argparse
import dataclasses
import os
from collections.abc import Collection, Sequence
from typing import NamedTuple

import feh
from feh._cli import flags, terminal
from feh._cli.report import Report, check_outputs
from feh._files.market.fits import Fits, fit_records, holds_fits, parse_fits
from feh._files.market.quotes import parse_quotes
from feh._files.market.settings import GRIDS, Settings
from feh._files.tables import dates, read_text, values
from feh._files.tables.writing import Field
from feh._market.quotes import CHOICES, SmileQuotes, own_conventions

SUMMARY = "fit sigma, rho and gamma to the smile of each maturity"
DESCRIPTION = """\
Fit sigma, rho and gamma to the smile of each maturity. FEH and FRH share them.
QUOTES.csv holds FX quotes, optionally with rr10 and bf10 too:

  tenor,spot,r,q,atm,rr25,bf25
  1M,1.16,4.25%,2%,6.8%,0.25%,0.17%

or three or more strikes for each maturity:

  maturity,spot,r,q,strike,volatility
  0.25,100,4%,1%,95,21.5%

or a grid, with headings such as tenor,10P,25P,ATM,25C,10C. Flags give the spot,
the rates or the maturity where the file does not. Fits that are written as CSV
or JSON can be given to feh price --quotes."""

_CONVENTIONS = {
    "delta": "the delta of the wings; an adjusted one is net of the premium",
    "atm": "the strike that is at the money",
    "butterfly": "the mean of the wings, or the broker's strangle",
}
_READING = "maturity", "percent", "percent_rates", "grid"
_MARKET = "spot", "r", "q"
_COLUMNS = [
    Field("tenor", "tenor", "s"),
    Field("maturity", "maturity", ".4f"),
    Field("sigma", "sigma", ".5f"),
    Field("rho", "rho", "z.5f"),
    Field("gamma", "gamma", ".4f"),
    Field("quotes", "quotes", "d"),
    Field("worst_residual", "worst residual", ".1e"),
]


class _Calibration(NamedTuple):
    """Some `fits`, and the `conventions` that played a part in them."""

    fits: Fits
    conventions: dict[str, str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", type=flags.path, metavar="QUOTES.csv", help="the file of quotes")
    flags.add_market(parser, _MARKET, has_defaults=False)
    flags.add_reading(parser)
    add_quote_arguments(parser)
    flags.add_output(parser, plot="the fitted smiles with the quotes")


def run(args: argparse.Namespace) -> bool:
    check_outputs([args.output, args.plot], [args.quotes])
    fits, conventions = _calibration(read_text(args.quotes, args.encoding), args)
    smiles = fits.smiles if isinstance(fits, feh.SurfaceFit) else fits
    fitted = "the surface, by the piece that ends at each maturity" if args.surface else "each smile"
    title = f"Fit of {fitted}. A residual is the model's volatility less the quoted one"
    if conventions:
        title += "\nConventions: " + ", ".join(f"{name} {choice}" for name, choice in conventions.items())
    Report(
        title=title,
        columns=_COLUMNS if any(smile.tenor for smile in smiles) else _COLUMNS[1:],
        context={"conventions": conventions},
        name="fits",
        records=fit_records(fits),
    ).deliver(args)
    if args.plot:
        from feh._figures import smiles as figures
        from feh._figures import style

        style.save(args.plot, lambda: figures.smiles(smiles))
    return True


def add_quote_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to read a file of quotes, and how to fit it."""
    group = parser.add_argument_group("quotes")
    group.add_argument(
        "--surface", action="store_true", default=None, help="fit one model to all the maturities"
    )
    for name, meaning in _CONVENTIONS.items():
        group.add_argument(
            f"--{name}", choices=CHOICES[name], help=f"{meaning} (default: {CHOICES[name][0]})"
        )
    group.add_argument(
        "--maturity", type=_maturity, metavar="T", help="years, a tenor or a date, for quotes that have none"
    )
    for name, things in ("percent", "volatilities"), ("percent-rates", "rates"):
        explained = f"whether {things} with no %% sign are in per cent"
        group.add_argument(f"--{name}", action=argparse.BooleanOptionalAction, help=explained)
    group.add_argument("--grid", choices=GRIDS, help="what the bare numbers along a grid are")


def quote_flags_given(args: argparse.Namespace) -> list[str]:
    """Those flags of `add_quote_arguments` that are on the command line."""
    return _given(args, ["surface", *_CONVENTIONS, *_READING])


def load_market(args: argparse.Namespace) -> Fits:
    """The fits that are stored in the file `args.quotes`, or else the fits to its quotes."""
    content = read_text(args.quotes, args.encoding)
    if holds_fits(content):
        if idle := _given(args, [*_CONVENTIONS, *_READING]):
            terminal.tell("warning", f"{args.quotes} holds fits, so {' and '.join(idle)} can play no part")
        fits = parse_fits(content, os.fsdecode(args.quotes))
        if isinstance(fits, feh.SurfaceFit) or not args.surface:
            return fits
    return _calibration(content, args, spare=_MARKET).fits


def _calibration(content: str, args: argparse.Namespace, spare: Collection[str] = ()) -> _Calibration:
    """Fit the quotes in `content`. The command has another use for the `spare` flags."""
    settings = Settings(**{field.name: getattr(args, field.name) for field in dataclasses.fields(Settings)})
    quotes = parse_quotes(content, os.fsdecode(args.quotes), settings, spare=spare)
    conventions = {name: getattr(args, name) or CHOICES[name][0] for name in _CONVENTIONS}
    calibrate = feh.calibrate_surface if args.surface else feh.calibrate
    try:
        fits = calibrate(
            quotes, delta=conventions["delta"], atm=conventions["atm"], butterfly=conventions["butterfly"]
        )
    except ValueError as error:
        raise ValueError(f"{args.quotes}: {error}") from None
    by_delta = [smile for smile in quotes if not isinstance(smile, feh.StrikeQuotes)]
    return _Calibration(fits, _conventions_used(by_delta, conventions, args) if by_delta else {})


def _conventions_used(
    smiles: Sequence[SmileQuotes], conventions: dict[str, str], args: argparse.Namespace
) -> dict[str, str]:
    """The choices that served `smiles`, which may state their own. A flag that served none is warned of."""
    used = {}
    for name, flagged in conventions.items():
        choices = dict.fromkeys(own_conventions(smile).get(name, flagged) for smile in smiles)
        used[name] = " and ".join(choices)
        if getattr(args, name) and flagged not in choices:
            stated = f"{args.quotes} gives the {name} convention {used[name]}"
            terminal.tell("warning", f"{stated}, which outranks --{name} {flagged}")
    return used


def _given(args: argparse.Namespace, names: list[str]) -> list[str]:
    return [f"--{name.replace('_', '-')}" for name in names if getattr(args, name) is not None]


def _maturity(text: str) -> float | str:
    """A date stays text until the valuation date is known."""
    return text if dates.is_date(text) else flags.reader(values.years)(text)
