"""`feh calibrate`."""

import argparse
from pathlib import Path
from typing import Any

import feh
from feh._cli import flags
from feh._cli.report import Report, check_outputs
from feh._figures.markets import EURUSD
from feh._market.conventions import CHOICES

SUMMARY = "fit sigma, rho and gamma to the smile of each maturity"
DESCRIPTION = """\
Fit sigma, rho and gamma to the smile of each maturity. FEH and FRH share them.
QUOTES.csv holds FX quotes, optionally with rr10 and bf10 too:

  tenor,spot,r,q,atm,rr25,bf25
  1M,1.16,4.25%,2%,6.8%,0.25%,0.17%

or three or more strikes for each maturity:

  maturity,spot,r,q,strike,volatility
  0.25,100,4%,1%,95,21.5%

The discount factors df_domestic and df_foreign may stand for r and q."""

_COLUMNS = [
    ("tenor", "tenor", "s"),
    ("maturity", "maturity", ".4f"),
    ("sigma", "sigma", ".5f"),
    ("rho", "rho", "z.5f"),
    ("gamma", "gamma", ".4f"),
    ("quotes", "quotes", "d"),
    ("worst_residual", "worst residual", ".1e"),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quotes", type=flags.path, metavar="QUOTES.csv", help="the file of quotes")
    flags.add_encoding(parser)
    add_quote_arguments(parser)
    flags.add_output(parser, plot="the fitted smiles with the quotes")


def run(args: argparse.Namespace) -> bool:
    check_outputs([args.output, args.plot], [args.quotes])
    fits, conventions = fit_file(args.quotes, args)
    title = "Fit of each smile. A residual is the model's volatility less the quoted one"
    if conventions:
        title += "\nConventions: " + ", ".join(f"{name} {choice}" for name, choice in conventions.items())
    Report(
        title=title,
        columns=_COLUMNS if any(fit.tenor for fit in fits) else _COLUMNS[1:],
        context={"conventions": conventions},
        name="fits",
        records=[_record(fit) for fit in fits],
    ).deliver(args)
    if args.plot:
        from feh._figures import smiles, style

        style.save(args.plot, lambda: smiles.smiles(fits))
    return True


def fit_file(path: Path, args: argparse.Namespace) -> tuple[list[feh.Fit], dict[str, str]]:
    """The fits to a file of quotes, and the conventions that played a part in them."""
    quotes = feh.read_quotes(path, encoding=args.encoding)
    conventions: dict[str, Any] = {}
    if any(isinstance(smile, feh.FxQuotes) for smile in quotes):
        conventions = {name: getattr(args, name) or CHOICES[name][0] for name in CHOICES}
    try:
        return feh.calibrate(quotes, **conventions), conventions
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _record(fit: feh.Fit) -> dict[str, object]:
    return {
        "tenor": fit.tenor,
        "maturity": fit.maturity,
        **{name: getattr(fit.model, name) for name in EURUSD},
        "quotes": len(fit.residuals),
        "worst_residual": float(abs(fit.residuals).max()),
        "strikes": fit.strikes.tolist(),
        "volatilities": fit.volatilities.tolist(),
        "residuals": fit.residuals.tolist(),
    }


def add_quote_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("conventions of FX quotes")
    for name, choices in CHOICES.items():
        group.add_argument(f"--{name}", choices=choices)


def quote_flags_given(args: argparse.Namespace) -> list[str]:
    return [f"--{name}" for name in CHOICES if getattr(args, name)]


def load_market(args: argparse.Namespace) -> list[feh.Fit] | feh.SurfaceFit:
    return fit_file(args.quotes, args)[0]
