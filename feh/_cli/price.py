"""`feh price`."""

import argparse
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import feh
from feh._cli import flags, terminal
from feh._cli.book import Valuation, value_trades
from feh._cli.calibrate import fit_file
from feh._cli.report import Report, check_outputs
from feh._cli.term_structure import market_at
from feh._figures.markets import EURUSD, described
from feh._files.trades import Trade, read_trades
from rcs import Estimate

SUMMARY = "prices, excursion premia and Greeks for a file of trades"
DESCRIPTION = """\
The discounted price of each trade under FEH and FRH, the excursion premium
between them, and the Greeks under FEH, all times the notional. In TRADES.csv:

  name,type,option,strike,maturity,lower,upper,notional
  Touch,one-touch,,,1M,1.15,,100000
  Reverse,knock-out,call,1.16,3M,,1.22,-5000000

The types are one-touch, no-touch, knock-out, knock-in, vanilla, digital and
lookback. Further columns are rebate, pay (expiry or hit), start and extreme.
A bad trade is reported and fails the exit status; the others are still priced."""

_PRICES = "feh", "frh", "premium"
_GREEKS = "delta", "gamma", "theta", "vega", "d_rho", "d_gamma", "d_r", "d_q"
_USUAL_GREEKS = _GREEKS[:4]

ModelAt = Callable[[float], feh.Model]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trades", type=flags.path, metavar="TRADES.csv", help="the file of trades")
    parser.add_argument(
        "--quotes",
        type=flags.path,
        metavar="QUOTES.csv",
        help="fit the market to these quotes; a market flag then overrides its fitted value",
    )
    parser.add_argument(
        "--greeks",
        type=_greeks,
        default=_USUAL_GREEKS,
        metavar="NAMES",
        help=f"all, none, or some of {','.join(_GREEKS)} (default: the first four)",
    )
    flags.add_tolerance(parser, "the error to aim at, relative to the payout or the spot")
    flags.add_encoding(parser)
    flags.add_market(parser)
    flags.add_conventions(parser)
    flags.add_output(parser)


def run(args: argparse.Namespace) -> bool:
    check_outputs([args.output], [args.trades, args.quotes])
    rows = read_trades(args.trades, encoding=args.encoding)
    trades = [trade for _, trade in rows if isinstance(trade, Trade)]
    model_at, market = _fitted_market(args, trades) if args.quotes else _flagged_market(args)

    # Every record has every key, so that the columns do not depend on which trades failed.
    keys = ["type", "maturity", "notional"]
    keys += [name + part for name in (*_PRICES, *args.greeks) for part in ("", "_error")]
    keys += [*(f"model_{name}" for name in EURUSD), "problem"]
    records: dict[int, dict[str, Any]] = {}
    for row, trade in rows:
        records[row.line] = {"row": row.line, "name": row.cells.get("name", ""), **dict.fromkeys(keys)}
        records[row.line] |= _inputs(trade, model_at) if isinstance(trade, Trade) else {"problem": str(trade)}

    # Prices come first and alone, so that a trade keeps its price even if it has no Greeks.
    for valuation in _valuations(args.greeks, args.tol):
        trades = [trade for trade in trades if not records[trade.row.line]["problem"]]
        for line, outcome in value_trades(trades, model_at, valuation).items():
            records[line] |= {"problem": str(outcome)} if isinstance(outcome, ValueError) else outcome

    problems = [record["problem"] for record in records.values() if record["problem"]]
    _report(list(records.values()), market, args.greeks).deliver(args)
    for problem in problems:
        terminal.tell("error", problem)
    return not problems


def _greeks(text: str) -> Sequence[str]:
    names = {"all": _GREEKS, "none": ()}.get(text, text.replace(",", " ").split())
    for name in names:
        if name not in _GREEKS:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(_GREEKS)}")
    return list(dict.fromkeys(names))


def _flagged_market(args: argparse.Namespace) -> tuple[ModelAt, str]:
    """The model at each maturity, and a line that describes it."""
    for name in flags.conventions(args):
        if getattr(args, name):
            raise argparse.ArgumentError(None, f"--{name} is a convention of quotes, and needs --quotes")
    given = flags.market(args)
    model = feh.FastExcursionHeston(**EURUSD | given)
    if assumed := {name: value for name, value in EURUSD.items() if name not in given}:
        terminal.tell("warning", f"assuming {described(assumed)}: set these by their flags, or give --quotes")
    return lambda _: model, described(EURUSD | given)


def _fitted_market(args: argparse.Namespace, trades: Sequence[Trade]) -> tuple[ModelAt, str]:
    """The model at each maturity, and a line that describes it."""
    given, (fits, _) = flags.market(args), fit_file(args.quotes, args)
    last = fits[-1].maturity
    if late := sum(trade.contract.maturity > last for trade in trades):
        terminal.tell("warning", f"the last fit, at {last:g} years, is also used for {late} later trade(s)")

    @functools.cache
    def model_at(maturity: float) -> feh.Model:
        return feh.FastExcursionHeston(**market_at(maturity, fits) | given)

    return model_at, "Market fitted to the quotes" + f", but with {described(given)}" * bool(given)


def _inputs(trade: Trade, model_at: ModelAt) -> dict[str, object]:
    maturity = trade.contract.maturity
    market = {f"model_{name}": getattr(model_at(maturity), name) for name in EURUSD}
    return {"type": trade.type, "maturity": maturity, "notional": trade.notional, **market}


def _valuations(names: Sequence[str], tol: float) -> list[Valuation]:
    def prices(model: feh.Model, contract: feh.Contract) -> dict[str, Estimate]:
        full, bare = (feh.price(m, contract, tol=tol) for m in (model, model.without_excursions()))
        return {"feh": full, "frh": bare, "premium": full - bare}

    def greeks(model: feh.Model, contract: feh.Contract) -> dict[str, Estimate]:
        sensitivities = feh.greeks(model, contract, tol=tol)
        return {name: getattr(sensitivities, name) for name in names}

    return [prices, greeks] if names else [prices]


def _report(records: list[dict[str, Any]], market: str, greeks: Sequence[str]) -> Report:
    # Six decimals for a notional of 1, and fewer as the smallest notional grows.
    smallest = min((abs(record["notional"]) for record in records if record["notional"]), default=1)
    decimals = min(max(6 - math.floor(math.log10(smallest)), 2), 10)
    money = f"z,.{decimals}f"
    label = ("name", "name", "s") if any(record["name"] for record in records) else ("row", "row", "d")
    return Report(
        title=f"Discounted prices{', and Greeks under FEH' * bool(greeks)}, times the notional\n{market}",
        columns=[
            label,
            ("notional", "notional", ",.12g"),
            ("feh", "FEH", money),
            ("frh", "FRH", money),
            ("premium", "premium", money),
            ("premium_error", "error", ".1e"),
            *((name, name, f"z,.{decimals - 2}f") for name in greeks),
        ],
        context={},
        name="trades",
        records=records,
    )
