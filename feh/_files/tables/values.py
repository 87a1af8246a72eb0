"""Words, numbers, percentages and tenors as people type them, in a cell or after a flag.

Each function refuses with a `ValueError` that reads on from the value: "'7.5' could mean ...".
"""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeVar

from feh._laws.limits import MAX_MATURITY

Value = TypeVar("Value")

# From these sizes up, a number with no % sign is more likely a percentage than a fraction.
BARE_VOLATILITY = 2.0
BARE_RATE = 0.5
WRITE_THE_SIGN = "write the % sign"

DAYS_PER_YEAR = 365

_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_TYPOGRAPHY = _FULL_WIDTH | str.maketrans("−–—’\u00a0\u2009\u202f", "---'   ")

# What spreadsheets, databases and data vendors write for no value. #REF! and #DIV/0! are faults, not blanks.
_BLANK = re.compile(r"-*|nan|nat|null|none|n\.?a\.?|n/a|<na>|#n/a.*|#na|#nv|#n/d", re.DOTALL)

_NUMBER = {
    mark: re.compile(
        rf"""[+-]? (?=[{mark}]?\d)
        (\d* | [1-9]\d{{0,2}} ([{other} ']) \d{{3}} (\2\d{{3}})*)  # plain digits, or groups of three
        ([{mark}]\d*)? (e[+-]?\d{{1,4}})?""",
        re.ASCII | re.VERBOSE,
    )
    for mark, other in (".,", ",.")
}

# The power of ten for which each ending stands.
_FRACTION_ENDINGS = {"%": -2, "bp": -4, "bps": -4}
_AMOUNT_ENDINGS = {"k": 3, "m": 6, "mm": 6, "mn": 6, "mio": 6, "bn": 9}
_ENDING = re.compile(r"(.*[\d.,)-]) ?(%|[a-z]{1,3})(\)?)")

# Overnight, tomorrow-next, spot-next and spot-week, with no calendar of holidays.
_NAMED_TENORS = {"on": "1d", "overnight": "1d", "tn": "2d", "tomnext": "2d", "sn": "3d", "sw": "1w"}
_PER_YEAR = {"y": 1, "m": 12, "w": DAYS_PER_YEAR / 7, "d": DAYS_PER_YEAR}
_TENOR = re.compile(
    r"""p?  # as ISO 8601 writes a period
    ((?P<y>[\d.,]+) \s? (y|yrs?|years?) \s?)?
    ((?P<m>[\d.,]+) \s? (m|mos?|mths?|months?) \s?)?
    ((?P<w>[\d.,]+) \s? (w|wks?|weeks?) \s?)?
    ((?P<d>[\d.,]+) \s? (d|days?))?""",
    re.VERBOSE,
)


def plain(text: str) -> str:
    """`text` in lower case, with ordinary digits, spaces and minus signs."""
    return text.translate(_TYPOGRAPHY).strip().lower()


def keyword(text: str) -> str:
    """`text` without case, spaces or punctuation, so that "Knock-Out" is "knockout"."""
    return re.sub(r"[\W_]", "", plain(text))


def is_blank(text: str) -> bool:
    """Whether `text` is empty, or a mark for no value such as NaN or #N/A."""
    return bool(_BLANK.fullmatch(plain(text)))


def choice(text: str, options: Mapping[str, Value]) -> Value:
    """The option that `text` names, whatever its case and punctuation."""
    wanted = keyword(text)
    for name, option in options.items():
        if keyword(name) == wanted:
            return option
    raise ValueError(f"is not one of {', '.join(options)}")


def is_number(text: str) -> bool:
    """Whether `text` is a bare number, under either decimal mark."""
    return bool(_readings(text))


def decimal_marks(text: str) -> str:
    """The decimal marks under which `text` is a number: "." for 1.25, "," for 1,25 and both for 1,250."""
    digits, _ = _split_ending(text, _FRACTION_ENDINGS | _AMOUNT_ENDINGS)
    return "".join(_readings(digits))


def number(text: str, decimal: str = ".", *, thousands: bool = False) -> float:
    """Read a finite number. `decimal` is the file's decimal mark, or "" if that is unknown.

    The mark matters only to the likes of 1,250. Where the mark shown is not the file's, it is taken to
    group thousands only if `thousands` says that the value is an amount.

    >>> number("1.234,5"), number("1,25"), number("1,250", ","), number("1,250", thousands=True)
    (1234.5, 1.25, 1.25, 1250.0)
    """
    readings = _readings(text)
    if not readings:
        raise ValueError("is not a number")
    smaller = min(readings.values(), key=abs)
    larger = max(readings.values(), key=abs)
    if smaller == larger:
        return smaller
    if decimal and (thousands or decimal in plain(text)):
        return readings[decimal]
    raise ValueError(f"could mean {smaller:g} or {larger:g}: write {smaller:.4f} or {larger:g}")


def amount(text: str, decimal: str = ".") -> float:
    """Read an amount of money, such as 250,000 or 1.5m."""
    digits, power = _split_ending(text, _AMOUNT_ENDINGS)
    return _shifted(number(digits, decimal, thousands=True), power)


def fraction(
    text: str, decimal: str = ".", *, bare: float, percent: bool = False, remedy: str = WRITE_THE_SIGN
) -> float:
    """Read 7.5%, 750bp or 0.075.

    A number with no sign is in per cent if `percent` says so. If not, it is a fraction, and is refused from
    the size `bare` up, with the `remedy`.
    """
    digits, power = _split_ending(text, _FRACTION_ENDINGS)
    value = number(digits, decimal)
    if power or percent:
        return _shifted(value, power or _FRACTION_ENDINGS["%"])
    if abs(value) >= bare:
        raise ValueError(f"could mean {value:g}% or {100 * value:g}%: {remedy}")
    return value


def years(text: str, decimal: str = ".") -> float:
    """Read a time in years, or a tenor such as ON, 3D, 1W, 6M, 1Y6M or P3M.

    >>> years("0.25"), years("3M"), years("73 days"), years("1Y6M")
    (0.25, 0.25, 0.2, 1.5)
    """
    tenor = _TENOR.fullmatch(_NAMED_TENORS.get(keyword(text), plain(text)))
    counts = {unit: count for unit, count in tenor.groupdict().items() if count} if tenor else {}
    if counts:
        value = sum(number(count, decimal) / _PER_YEAR[unit] for unit, count in counts.items())
    elif is_number(text):
        value = number(text, decimal)
    else:
        raise ValueError("is not a time in years or a tenor such as 1W, 3M or 2Y")
    if not 0 <= value <= MAX_MATURITY:
        raise ValueError(f"is not between 0 and {MAX_MATURITY:g} years")
    return value


def _split_ending(text: str, powers: Mapping[str, int]) -> tuple[str, int]:
    """`text` without its ending, and the power of ten for which that stands. With none, the power is 0."""
    parts = _ENDING.fullmatch(plain(text))
    if parts and parts[2] in powers:
        return parts[1] + parts[3], powers[parts[2]]
    return text, 0


def _shifted(value: float, power: int) -> float:
    """`value` times 10^`power`. Shifting the digits, unlike dividing, makes 7.5% the very float 0.075."""
    return float(Decimal(repr(value)).scaleb(power))


def _readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that makes it a finite number."""
    text = plain(text)
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", text):  # as accountants write them
        text = "-" + (negative[1] or negative[2])
    readings = {}
    for mark, pattern in _NUMBER.items():
        if pattern.fullmatch(text):
            value = float(re.sub(rf"[^\de+{mark}-]", "", text).replace(",", "."))
            if math.isfinite(value):
                readings[mark] = value
    return readings
