"""`feh price`."""

import argparse
import math
import warnings
from collections.abc import Sequence

import feh
from feh._books.book import USUAL_GREEKS, IncompleteBookWarning, greek_names
from feh._books.markets import MarketLike
from feh._books.records import Record
from feh._cli import calibrate, flags, terminal
from feh._cli.report import Report, check_outputs
from feh._figures.markets import EURUSD, described
from feh._files.tables.writing import Field
from feh._pricing.sensitivities import GREEKS, HESTON_GREEKS

SUMMARY = "prices, excursion premia and Greeks for a file of trades"
DESCRIPTION = """\
The discounted price of each trade under FEH and FRH, the excursion premium
between them, and the Greeks under FEH, all times the notional. In TRADES.csv:

  name,type,option,strike,maturity,lower,upper,notional
  Touch,one-touch,,,1M,1.15,,100000
  Reverse,knock-out,call,1.16,3M,,1.22,-5000000

The types are one-touch, no-touch, knock-out, knock-in, vanilla, digital and
lookback. Further columns include rebate, pay (expiry or hit), start, end,
monitoring, dates, region, extreme, side, pair and currency.
A bad trade is reported and fails the exit status; the others are still priced."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trades", type=flags.path, metavar="TRADES.csv", help="the file of trades")
    parser.add_argument(
        "--quotes",
        type=flags.path,
        metavar="QUOTES.csv",
        help="quotes, or the fits that feh calibrate wrote; a market flag overrides its fitted value",
    )
    parser.add_argument(
        "--greeks",
        default=USUAL_GREEKS,
        metavar="NAMES",
        help=f"all, none, or some of {','.join(GREEKS)} (default: the first four); "
        f"with --reversion, also Heston's {','.join(HESTON_GREEKS)}",
    )
    parser.add_argument("--pair", help="the market's currency pair; trades on another are refused")
    parser.add_argument(
        "--ignore", action="append", default=[], metavar="COLUMN", help="pass over this column of the trades"
    )
    flags.add_tolerance(parser, "the error to aim at, relative to the payout or the spot")
    flags.add_reading(parser)
    flags.add_market(parser)
    flags.add_heston(parser)
    calibrate.add_quote_arguments(parser)
    flags.add_output(parser)


def run(args: argparse.Namespace) -> bool:
    heston = flags.heston(args)
    args.greeks = _greeks(args)
    check_outputs([args.output], [args.trades, args.quotes])
    trades = feh.read_trades(
        args.trades,
        pair=args.pair,
        valuation_date=args.valuation_date,
        date_order=args.date_order,
        ignore=args.ignore,
        encoding=args.encoding,
    )
    market = calibrate.load_market(args) if args.quotes else _flagged_market(args)
    with warnings.catch_warnings(action="ignore", category=IncompleteBookWarning):  # each is told below
        records = feh.price_book(
            trades,
            market,
            greeks=args.greeks,
            reversion=heston.get("reversion"),
            v0=heston.get("v0"),
            overrides=flags.market(args),
            pair=args.pair,
            tol=args.tol,
            rng=flags.SEED,
        )
    _report(records, args).deliver(args)
    problems = [record["problem"] for record in records if record["problem"]]
    for problem in problems:
        terminal.tell("error", problem)
    return not problems


def _greeks(args: argparse.Namespace) -> list[str]:
    try:
        return greek_names(args.greeks, has_heston=args.reversion is not None)
    except ValueError as error:
        raise argparse.ArgumentError(None, f"--{error}") from None


def _flagged_market(args: argparse.Namespace) -> MarketLike:
    if quote_flags := calibrate.quote_flags_given(args):
        raise argparse.ArgumentError(None, f"{quote_flags[0]} says how to fit quotes, and needs --quotes")
    given = flags.market(args)
    model = feh.FastExcursionHeston(**EURUSD | given)
    if assumed := {name: value for name, value in EURUSD.items() if name not in given}:
        terminal.tell("warning", f"assuming {described(assumed)}: set these by their flags, or give --quotes")
    return model


def _title(args: argparse.Namespace) -> str:
    contents = "Discounted prices, and Greeks under FEH" if args.greeks else "Discounted prices"
    given = flags.market(args)
    if not args.quotes:
        market = described(EURUSD | given)
    else:
        market = "One surface fitted to the quotes" if args.surface else "Market fitted to the quotes"
        market += f", but with {described(given)}" if given else ""
    if heston := flags.heston(args):
        market += f"; Heston with {described(heston)}"
    return f"{contents}, times the notional\n{market}"


def _decimals(records: Sequence[Record]) -> int:
    """Six decimals for a notional of 1, and fewer as the smallest notional grows."""
    notionals = [abs(float(record["notional"])) for record in records if record["notional"]]
    digits = math.floor(math.log10(min(notionals, default=1)))
    return min(max(6 - digits, 2), 10)


def _report(records: Sequence[Record], args: argparse.Namespace) -> Report:
    decimals = _decimals(records)
    money = f"z,.{decimals}f"
    has_names = any(record["name"] for record in records)
    columns = [
        Field("name", "name", "s") if has_names else Field("row", "row", "d"),
        Field("notional", "notional", ",.12g"),
        Field("feh", "FEH", money),
        Field("frh", "FRH", money),
        Field("premium", "premium", money),
        Field("premium_error", "error", ".1e"),
    ]
    if args.reversion is not None:
        columns += [Field("heston", "Heston", money), Field("heston_error", "error", ".1e")]
    columns += [Field(name, name, f"z,.{decimals - 2}f") for name in args.greeks]
    return Report(title=_title(args), columns=columns, context={}, name="trades", records=records)
