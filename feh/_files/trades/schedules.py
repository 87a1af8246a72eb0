"""A barrier that changes with time, written in one cell as "1.10 until 1M; 1.08 to 1.05"."""

import math
import re
from dataclasses import dataclass

import numpy as np
import shapely

import rcs
from feh._files.tables import Row, values
from feh._files.trades.monitoring import Window
from feh._laws.limits import MAX_PRICE

MAX_STEPS = 1_000

_UNTIL = re.compile(r"\suntil\s", re.IGNORECASE)
_TO = re.compile(r"\sto\s", re.IGNORECASE)


@dataclass(frozen=True)
class Step:
    """A barrier that moves evenly from the level `first` at the time `start` to `last` at `end`."""

    first: float
    last: float
    start: float
    end: float

    def from_today(self) -> "Step":
        """What is left of a step that may have begun."""
        level = float(np.interp(0, [self.start, self.end], [self.first, self.last]))
        return Step(level, self.last, 0.0, self.end) if self.start < 0 else self

    def beyond(self, side: str) -> rcs.ClosedSet:
        """The prices at or below a "lower" barrier, or at or above an "upper" one."""
        level = min(self.first, self.last) if side == "lower" else max(self.first, self.last)
        prices = (0, level) if side == "lower" else (level, math.inf)
        flat = rcs.Rectangle(price=prices, time=(self.start, self.end))
        if self.first == self.last or self.start == self.end:
            return flat
        corner = level, self.end if level == self.first else self.start
        wedge = shapely.Polygon([(self.first, self.start), (self.last, self.end), corner])
        return flat | rcs.from_shapely(wedge)


def is_schedule(text: str) -> bool:
    """Whether `text` is more than one level."""
    return bool(_UNTIL.search(text) or _TO.search(text))


def steps(text: str, row: Row, window: Window) -> list[Step]:
    """The steps in `text` that are not yet over. The first begins with `window`."""
    parts = [part.strip() for part in text.split(";") if part.strip()]
    if len(parts) > MAX_STEPS:
        raise ValueError(f"has {len(parts):,} steps, more than the limit of {MAX_STEPS:,}")
    found: list[Step] = []
    start = window.start
    for part in parts:
        try:
            step = _step(part, row, start, window.end)
        except ValueError as error:
            raise ValueError(f"has a step, {part[:40]!r}, in which a value {error}") from None
        if found and step.end <= start:
            raise ValueError("needs steps whose ends increase")
        found.append(step)
        start = step.end
    if start != window.end:
        raise ValueError(f"must last to the end, {window.end:g} years: leave out its last 'until'")
    return [step.from_today() for step in found if step.end >= max(window.start, 0)]


def _step(text: str, row: Row, start: float, last_end: float) -> Step:
    """Read "1.10" or "1.10 to 1.12", either of which may go on "until 3M"."""
    levels_text, *end_text = _UNTIL.split(text, maxsplit=1)
    levels = [values.number(level, row.notation.decimal) for level in _TO.split(levels_text, maxsplit=1)]
    if not 0 < min(levels) <= max(levels) <= MAX_PRICE:
        raise ValueError(f"is not a price above 0 and at most {MAX_PRICE:g}")
    end = row.years_until(end_text[0]) if end_text else last_end
    return Step(levels[0], levels[-1], min(start, end), end)
