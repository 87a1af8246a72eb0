"""Price a book of trades with and without excursions."""

import contextlib
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor

from feh._books import records
from feh._books.batches import Batch, batches
from feh._books.markets import Market, MarketLike
from feh._books.pairs import foreign_pairs
from feh._books.pricer import Pricer
from feh._books.records import Record
from feh._books.results import Results, TradeResult
from feh._books.trades import RefusedTrade, Trade
from feh._books.workers import run_tasks
from feh._pricing import Contract
from feh._pricing.sensitivities import GREEKS, HESTON_GREEKS
from feh._solver.threads import single_blas_thread
from rcs._support import checks
from rcs._support.checks import Seed
from rcs._support.progress import progress

MAX_TRADES = 1_000_000
USUAL_GREEKS = "delta", "gamma", "theta", "vega"


class IncompleteBookWarning(UserWarning):
    """Some trades of a book lack a price or a Greek, so that a total over it would be wrong."""


def price_book(
    trades: Iterable[Trade | RefusedTrade | Contract],
    market: MarketLike,
    *,
    greeks: Iterable[str] | str = USUAL_GREEKS,
    reversion: float | None = None,
    v0: float | None = None,
    overrides: Mapping[str, float] | None = None,
    pair: str | None = None,
    tol: float = 1e-6,
    n: int = 100_000,
    rng: Seed = None,
    executor: Executor | None = None,
) -> list[Record]:
    """The discounted prices, excursion premium and Greeks of each trade, times its notional.

    Parameters
    ----------
    trades : iterable of Trade or Contract
        What `read_trades` returns, or trades built in Python. A contract stands for one unit of itself.
    market : Model, fits or TermStructure
        One model for all the trades, or what `calibrate`, `calibrate_surface` or `read_fits` returns.
    greeks : iterable of str
        The fields of `Greeks` to give, or "all", or "none". They are those of the market's own model,
        but for ``d_v0`` and ``d_reversion``, which are Heston's.
    reversion, v0 : float, optional
        Also price under `Heston` with these, and the market's other parameters.
    overrides : mapping, optional
        Values to put in place of the market's own, such as ``{"spot": 1.2}``.
    pair : str, optional
        The market's currency pair. Trades on another are refused. By default it is the one pair in the book
        that has a strike or a barrier within a factor of 5 of the spot.
    tol, n, rng
        As in `price`. The last two matter only to a trade that has to be simulated.
    executor : concurrent.futures.Executor, optional
        Where the work is done. By default a long book is shared with a process on each of the other cores,
        all of which have ended when the call returns.

    Returns
    -------
    list of dict
        A record for each trade, in order, which `pandas.DataFrame` takes. Its keys are ``row``, ``name``,
        ``type``, ``maturity`` and ``notional``; then ``feh`` (the price with excursions), ``frh`` (without),
        ``premium`` (their difference), ``heston`` if there is such a model, and the Greeks, each with its
        ``_error``; then ``model_spot`` and the other parameters that were used; and ``problem``. A trade that
        fails has None for what it lacks, and the reason in ``problem``.

    Warns
    -----
    UserWarning
        If any trade has a problem or an infinite Greek, or matures after the last quote.

    Examples
    --------
    >>> import feh
    >>> model = feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=0.05, gamma=0.2)
    >>> sale = feh.Trade(feh.OneTouch(maturity=0.08, lower=1.15), notional=-1000)
    >>> (record,) = feh.price_book([sale], model, greeks="none")
    >>> print(f"{record['feh']:.1f} {record['premium']:.1f}")
    -568.7 -106.7
    """
    book = _checked_book(trades)
    checks.instance("pair", pair, str | None, "text such as 'EURUSD'")
    checked_market = Market.checked(market, overrides, reversion, v0)
    models = checked_market.last_models
    pricer = Pricer(
        market=checked_market,
        greeks=greek_names(greeks, has_heston=models.heston is not None),
        tol=checks.tolerance(tol),
        n=checks.count("n", n, 2, checks.MAX_PATHS),
    )
    seed = int(checks.generator(rng).integers(2**63))

    sound = {position: trade for position, trade in enumerate(book) if isinstance(trade, Trade)}
    foreign = foreign_pairs(list(sound.values()), float(models.given.spot), pair)
    contracts = {position: trade.contract for position, trade in sound.items() if trade.pair not in foreign}
    _warn_of_late_trades(contracts.values(), pricer.market.last_maturity)
    results = _price_batches(pricer, batches(contracts, seed), checks.executor(executor))
    for warning in records.merged_warnings(results.warnings, sound):
        warnings.warn(warning, stacklevel=2)

    prices = ["feh", "frh", "premium"] if models.heston is None else ["feh", "frh", "premium", "heston"]
    blank = records.blank_record([*prices, *pricer.greeks])
    book_records = []
    for position, trade in enumerate(book):
        if isinstance(trade, RefusedTrade):
            book_records.append(blank | records.refused_record(trade))
        else:
            result = results.trades.get(position) or TradeResult(problem=foreign[trade.pair])
            book_records.append(blank | records.priced_record(trade, position, result))
    _warn_of_problems(book_records)
    return book_records


def greek_names(greeks: Iterable[str] | str, *, has_heston: bool) -> list[str]:
    """The Greeks that are asked for: by a list, by "all" or "none", or by names with commas between."""
    checks.instance("greeks", greeks, Iterable, "a list of names, 'all' or 'none'")
    known = GREEKS + HESTON_GREEKS if has_heston else GREEKS
    if isinstance(greeks, str):
        greeks = {"all": known, "none": ()}.get(greeks, greeks.replace(",", " ").split())
    return list(dict.fromkeys(checks.choice("greeks", name, known) for name in greeks))


def _checked_book(trades: Iterable[Trade | RefusedTrade | Contract]) -> list[Trade | RefusedTrade]:
    expected = "a list of trades or contracts, such as read_trades returns"
    if isinstance(trades, str | os.PathLike) or not isinstance(trades, Iterable):
        checks.instance("trades", trades, list, expected)
    book: list[Trade | RefusedTrade] = []
    for trade in trades:
        checks.instance("trades", trade, Trade | RefusedTrade | Contract, expected)
        book.append(Trade(trade) if isinstance(trade, Contract) else trade)
        if len(book) > MAX_TRADES:
            raise ValueError(f"trades must number at most {MAX_TRADES:,}, got more")
    return book


def _price_batches(pricer: Pricer, tasks: Sequence[Batch], executor: Executor | None) -> Results:
    """The results of all the batches as one, whatever the order in which they finish."""
    by_index = {}
    count = sum(len(batch.positions) for batch in tasks)
    finished = run_tasks(pricer, tasks, executor)
    with single_blas_thread(), progress(count, "trade") as advance, contextlib.closing(finished):
        for index, results in finished:
            by_index[index] = results
            advance(len(results.trades))
    whole = Results()
    for index in sorted(by_index):
        whole.add(by_index[index])
    return whole


def _warn_of_late_trades(contracts: Iterable[Contract], last: float) -> None:
    if late := sum(contract.maturity > last for contract in contracts):
        message = f"the last fit, at {last:g} years, is also used for {late} later trade(s)"
        warnings.warn(message, stacklevel=3)


def _warn_of_problems(book_records: Sequence[Record]) -> None:
    if problems := [record["problem"] for record in book_records if record["problem"]]:
        message = f"{len(problems)} of {len(book_records)} trades have a problem. The first is: {problems[0]}"
        warnings.warn(message, IncompleteBookWarning, stacklevel=3)
