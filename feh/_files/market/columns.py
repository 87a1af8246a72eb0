"""The columns of a table of quotes, by the part that each plays."""

import functools
from dataclasses import dataclass

import numpy as np

from feh._files.market import headings
from feh._files.market.headings import Label, names_of
from feh._files.market.settings import MARKET_COLUMNS, SOURCES
from feh._files.tables import Row, Table, dates, values
from feh._market.quotes import MIN_STRIKES

Sides = tuple[str, ...]  # the column of a mid quote, or those of a bid and an ask

_PLACES = [*names_of("strike"), *names_of("moneyness"), "delta"]  # where on its smile a row's quote is
_VALUES = "mid", "quote", "value"  # beside a column of labels, the first of these holds the quotes
_NOT_QUOTES = {*_PLACES, *MARKET_COLUMNS, *headings.TEXT, "valuation_date"}


@dataclass(frozen=True)
class Columns:
    """The quotes of `table` are `listed` one to a row, or a smile runs `across` a row or `down` a column."""

    table: Table

    @functools.cached_property
    def rows(self) -> list[Row]:
        """The rows that may hold quotes."""
        return [row for row in self.table if not _is_note(row)]

    @property
    def notes(self) -> list[Row]:
        """The rows that hold words in a single cell, as a footnote does."""
        return [row for row in self.table if _is_note(row)]

    @functools.cached_property
    def listed(self) -> dict[str, Sides]:
        """If a row gives a strike or a delta: the columns of its volatility, for "call", "put" or ""."""
        if not self._has_places and not self._lettered:
            return {}
        if "second volatility" in self._names:
            return self._sides_of_chain()
        plain = {label.kind: sides for label, sides in self._labelled.items() if not label.has_place}
        if "volatility" in plain:
            return {"": plain["volatility"]}
        numbers = [name for name in _VALUES if name in self._names and name not in self._lettered]
        if self._lettered and numbers and not plain:
            return {"": (numbers[0],)}
        return plain

    @functools.cached_property
    def across(self) -> dict[Label, Sides]:
        """If a row is a whole smile: the columns of its quotes."""
        found = {label: sides for label, sides in self._labelled.items() if label.has_place}
        if any(label.is_spread for label in found):
            found = {label: sides for label, sides in found.items() if label.is_fx_quote}
        # Bare numbers that are out of order are a row of data, in a file that has lost its header.
        numbers = [label.number or 0 for label in found if label.kind in ("number", "percentage")]
        steps = np.diff([number for number in numbers if number > 0])
        is_ordered = (steps > 0).all() or (steps < 0).all()
        return found if len(found) >= MIN_STRIKES and is_ordered and not self.down else {}

    @functools.cached_property
    def down(self) -> Sides:
        """If a column is a whole smile: those columns, whose headings are maturities."""
        times = tuple(name for name in self._names[1:] if _is_time(name))
        cannot_be_deltas = any(headings.label(name) is None for name in times)  # as 0.25 and 25D can
        has_places = self._has_places or self._names[0] in self._lettered
        return times if (has_places or cannot_be_deltas) and not self.listed else ()

    @functools.cached_property
    def places(self) -> list[str]:
        """The columns that may say where on its smile a row is, the most trusted first."""
        return [name for name in _PLACES if name in self._names] or self._lettered or self.corner

    @functools.cached_property
    def maturities(self) -> list[str]:
        """The columns that may give a row's maturity, the most trusted first."""
        named = [name for name in SOURCES["maturity"] if name in self._names]
        return named or ([] if self.listed else self.corner)

    @functools.cached_property
    def corner(self) -> list[str]:
        """The first column of a grid, if its heading is unknown. It holds the labels of the rows."""
        name = self._names[0]
        return [] if name in _NOT_QUOTES or headings.label(name) else [name]

    @property
    def has_quotes(self) -> bool:
        return bool(self.listed or self.across or self.down)

    @property
    def has_times_in_corner(self) -> bool:
        return any(_is_time(row.cells.get(name, "")) for name in self.corner for row in self.rows)

    @property
    def unread(self) -> list[str]:
        """The headings of the columns that play no part."""
        quotes = [*self.listed.values(), *self.across.values(), self.down]
        read = _NOT_QUOTES.union(*quotes, self.places, self.corner)
        return [column.heading for column in self.table.columns if column.heading and column.name not in read]

    @functools.cached_property
    def _names(self) -> list[str]:
        return list(self.table.headings)

    @property
    def _has_places(self) -> bool:
        return any(name in self._names for name in _PLACES)

    @functools.cached_property
    def _lettered(self) -> list[str]:
        """The columns whose every cell is a label with letters, such as ATM, 25RR or 10P."""
        names = [name for name in self._names if name not in headings.CONVENTIONS]
        return [name for name in names if all(_is_lettered(row.cells.get(name, "")) for row in self.rows)]

    @functools.cached_property
    def _labelled(self) -> dict[Label, Sides]:
        """The columns whose headings say what they quote. A mid outranks a bid and an ask."""
        decimal = self.table.rows[0].notation.decimal
        found: dict[Label, dict[str, str]] = {}
        for name in self._names:
            label = None if name in _NOT_QUOTES else headings.label(name, decimal)
            if label and label.is_spread and label.number is None:  # a desk that names no delta means 25
                label = None if "delta" in self._names else label._replace(number=25)
            if label:
                found.setdefault(label._replace(side="mid"), {}).setdefault(label.side, name)
        return {label: (by["mid"],) if "mid" in by else tuple(by.values()) for label, by in found.items()}

    def _sides_of_chain(self) -> dict[str, Sides]:
        """The two volatilities of a chain as exchanges print it: calls, then the strike, then puts."""
        between = self._names[self._names.index("volatility") : self._names.index("second volatility")]
        first = self.table.headings["volatility"]
        second = self.table.headings["second volatility"]
        if first != second or set(between).isdisjoint(_PLACES):
            twins = f"{first!r} and {second!r} both name the column volatility"
            raise ValueError(f"{self.table.file}: {twins}: remove one, or head them call vol and put vol")
        return {"call": ("volatility",), "put": ("second volatility",)}


def _is_note(row: Row) -> bool:
    cells = [*row.cells.values(), *row.others.values()]
    return len(cells) == 1 and " " in cells[0] and not _is_time(cells[0]) and not _is_lettered(cells[0])


def _is_lettered(cell: str) -> bool:
    label = headings.label(cell)
    return label is not None and label.has_place and label.kind in headings.INSTRUMENTS


def _is_time(heading: str) -> bool:
    try:
        return dates.is_date(heading) or values.years(heading) > 0
    except ValueError:
        return False
