"""The columns of a trade file, under the names that desks give them."""


def _alone(headings: str) -> dict[str, tuple[str, ...]]:
    """Columns that say alike things, and that one file may well have several of."""
    return {heading.strip(): () for heading in headings.split(",")}


def _barrier_headings(*sides: str) -> tuple[str, ...]:
    forms = "{} barrier", "barrier {}", "{} barrier level", "{} trigger"
    return tuple(form.format(side) for form in forms for side in sides)


def _window_headings(*ends: str) -> tuple[str, ...]:
    return tuple(
        f"{noun} {end}" for noun in ("window", "barrier", "monitoring", "observation", "obs") for end in ends
    )


NAMES = {"name": ("trade name",), "id": ("trade id",), **_alone("trade, deal id, deal, reference")}

# These describe a trade in words, such as "up-and-out", "call" or "sell".
TYPES = _alone(
    """type, contract, product, instrument, kind, trade type, contract type, product type,
    instrument type, payoff type"""
)
OPTIONS = {"option": ("call/put", "put/call", "cp", "pc", "cp flag"), "option type": ()}
BARRIER_TYPES = _alone(
    """barrier type, barrier kind, barrier style, barrier direction, barrier side, knock, knock type, in/out,
    ko/ki, ki/ko, up/down, touch type"""
)
EXERCISES = {"exercise": ("exercise style", "exercise type"), "style": ("option style",)}
SIDES = {
    "buy/sell": ("b/s", "buy or sell"),
    **_alone("side, long/short, l/s, bought/sold, direction, trade direction, trade side, position"),
}
SETTLEMENTS = {"settlement type": ("settlement method", "settlement style"), "payout type": ()}
DESCRIPTIONS = TYPES | OPTIONS | BARRIER_TYPES | EXERCISES | SIDES | SETTLEMENTS

PAIRS = {
    "pair": ("currency pair", "ccy pair", "fx pair", "cross"),
    "underlying": ("underlier", "underlying asset"),
    **_alone("symbol, ticker, stock"),
}
CURRENCIES = {
    "base currency": ("base ccy", "ccy1", "foreign currency", "foreign ccy"),
    "quote currency": ("quote ccy", "ccy2", "domestic currency", "domestic ccy", "term ccy", "counter ccy"),
    "currency": ("ccy",),
    "notional currency": ("notional ccy", "amount currency", "amount ccy"),
    "payout currency": ("payout ccy", "payoff currency", "payoff ccy", "payment currency", "payment ccy"),
    "settlement currency": ("settlement ccy", "settle currency", "settle ccy"),
}
PAY = {"pay": ("pay at", "payment at", "paid at", "payout timing", "payment timing", "rebate timing")}

WORDS = NAMES | DESCRIPTIONS | PAIRS | CURRENCIES | PAY

# In a file with no geometry in it, "Region" is a part of the world.
REGION = {"region": ("wkt", "test set", "barrier region")}

NUMBERS = {
    "strike": ("k", "strike price", "strike rate", "exercise price"),
    "maturity": ("expiry", "t", "years", "time to maturity", "time to expiry", "ttm"),
    "expiry date": ("expiration", "expiration date"),
    "maturity date": (),
    "days": ("days to expiry", "days to maturity", "dte"),
    "tenor": (),
    "lower": _barrier_headings("lower", "low", "down"),
    "upper": _barrier_headings("upper", "high", "up"),
    "barrier": ("barrier level", "barrier price", "barrier rate", "trigger", "trigger level", "touch level"),
    "rebate": (),
    "start": _window_headings("start", "start date", "from"),
    "end": (*_window_headings("end", "end date", "to"), "end date"),
    "start date": ("effective date",),
    "monitoring": (
        *("barrier monitoring", "monitoring frequency", "monitoring freq"),
        *("observation", "observation frequency", "observation freq", "obs frequency", "obs freq"),
    ),
    "dates": ("monitoring dates", "observation dates", "barrier dates", "fixing dates", "observations"),
    "extreme": ("running extreme",),
    "notional": ("quantity", "amount", "qty", "nominal", "notional amount", "trade amount", "principal"),
    "payout": ("payout amount", "payoff", "cash payout", "pays"),
    "leverage": ("gearing", "participation"),
    "multiplier": ("contract size", "lot size"),
    "settlement": (),
    "delivery": (),
    "settlement date": ("delivery date", "settle date"),
}

WORD_OR_FIGURE = "settlement", "delivery", "payout"  # "cash" or a date; "asset" or an amount

COLUMNS = WORDS | NUMBERS
