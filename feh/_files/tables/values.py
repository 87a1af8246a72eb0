"""Numbers, percentages and maturities as people type them, in a cell or after a flag.

Each function refuses with a `ValueError` that reads on from the value: "'7.5' could mean ...".
"""

import math
import re
from decimal import Decimal

from feh._laws.parameters import MAX_MATURITY

# From these sizes up, a number with no % sign is more likely a percentage than a fraction.
BARE_VOLATILITY = 2.0
BARE_RATE = 0.5

_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_TYPOGRAPHY = _FULL_WIDTH | str.maketrans("−–’\u00a0\u2009\u202f", "--'   ")
_PER_YEAR = {"d": 365, "w": 365 / 7, "m": 12, "y": 1}
_TENOR = re.compile(r"([\d.,]+) ?(d|days?|w|wks?|weeks?|m|mo|mths?|months?|y|yrs?|years?)")
_DATE = re.compile(r"\d+([-/.])\w+\1\d+.*")
_NUMBER = {
    mark: re.compile(
        rf"""[+-]? (?=[{mark}]?\d)
        (\d* | [1-9]\d{{0,2}} ([{other} ']) \d{{3}} (\2\d{{3}})*)  # plain digits, or groups of three
        ([{mark}]\d*)? (e[+-]?\d{{1,4}})?""",
        re.ASCII | re.VERBOSE,
    )
    for mark, other in (".,", ",.")
}


def keyword(text: str) -> str:
    """`text` without case, spaces or punctuation, so that "Knock-Out" is "knockout"."""
    return re.sub(r"[\W_]", "", _plain(text))


def decimal_marks(text: str) -> str:
    """The decimal marks under which `text` is a number: "." for 1.25, "," for 1,25 and both for 1,250."""
    return "".join(_readings(text.replace("%", "", 1)))


def number(text: str, decimal: str = ".", *, thousands: bool = False) -> float:
    """Read a finite number. `decimal` is the file's decimal mark, or "" if that is unknown.

    The mark matters only to the likes of 1,250. Where the mark shown is not the file's, it is taken to
    group thousands only if `thousands` says that the value is an amount.

    >>> number("1.234,5"), number("1,25"), number("1,250", ","), number("1,250", thousands=True)
    (1234.5, 1.25, 1.25, 1250.0)
    """
    readings = _readings(text)
    values = sorted(set(readings.values()), key=abs)
    if not values:
        raise ValueError("is not a number")
    if len(values) == 1:
        return values[0]
    if decimal and (thousands or decimal in _plain(text)):
        return readings[decimal]
    raise ValueError(f"could mean {values[0]:g} or {values[1]:g}: write {values[0]:.4f} or {values[1]:g}")


def fraction(text: str, decimal: str = ".", *, bare: float) -> float:
    """Read 7.5% or 0.075. A number of size `bare` or more must carry its % sign."""
    text = _plain(text)
    if text.endswith(("%", "%)")):
        # Shifting the digits, unlike dividing by 100, gives the very float that 0.075 gives.
        return float(Decimal(repr(number(text.replace("%", "", 1), decimal))).scaleb(-2))
    value = number(text, decimal)
    if abs(value) >= bare:
        raise ValueError(f"could mean {value:g}% or {100 * value:g}%: write the % sign")
    return value


def years(text: str, decimal: str = ".") -> float:
    """Read a time in years, or a tenor such as ON, 3D, 1W, 6M or 2Y.

    >>> years("0.25"), years("3M"), years("73 days")
    (0.25, 0.25, 0.2)
    """
    text = "1d" if keyword(text) in ("on", "overnight") else _plain(text)
    if tenor := _TENOR.fullmatch(text):
        value = number(tenor[1], decimal) / _PER_YEAR[tenor[2][0]]
    elif _readings(text):
        value = number(text, decimal)
    else:
        found = "is a date, not" if _DATE.fullmatch(text) else "is not"
        raise ValueError(f"{found} a time in years or a tenor such as 1W, 3M or 2Y")
    if not 0 <= value <= MAX_MATURITY:
        raise ValueError(f"is not between 0 and {MAX_MATURITY:g} years")
    return value


def _plain(text: str) -> str:
    """`text` in lower case, with ordinary digits, spaces and minus signs."""
    return text.translate(_TYPOGRAPHY).strip().lower()


def _readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that makes it a finite number."""
    text = _plain(text)
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", text):  # as accountants write them
        text = "-" + (negative[1] or negative[2])
    readings = {}
    for mark, pattern in _NUMBER.items():
        if pattern.fullmatch(text):
            value = float(re.sub(rf"[^\de+{mark}-]", "", text).replace(",", "."))
            if math.isfinite(value):
                readings[mark] = value
    return readings
