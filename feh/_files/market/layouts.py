"""Where the quotes of a table are: one on each row, across the rows of a grid, or down its columns."""

import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from feh._files.market import headings
from feh._files.market.headings import Label, names_of
from feh._files.market.settings import SOURCES, Settings
from feh._files.tables import Row, Table, dates, parse_table, values
from feh._market.quotes import MIN_STRIKES

_OPTIONS = {"c": "call", "call": "call", "calls": "call", "p": "put", "put": "put", "puts": "put"}
_PLACES = [*names_of("strike"), "moneyness", "delta"]
_MARKET = [name for names in SOURCES.values() for name in names]
_NOT_QUOTES = {*_PLACES, *_MARKET, *headings.TEXT, "valuation_date"}

Sides = tuple[str, ...]  # the column of a mid quote, or those of a bid and an ask


class Quote(NamedTuple):
    """One quoted number, which is in these `columns` of `row`. `option` is "call", "put" or ""."""

    row: Row
    columns: Sides
    maturity: float
    tenor: str
    label: Label
    option: str = ""


def find_layout(content: str, file: str, settings: Settings) -> "Layout":
    """The layout of a quote file. Only if no words name its volatilities may its headings be numbers."""
    refusal = ValueError(
        f"{file} has no smiles: it needs the columns atm, rr25 and bf25, or strike and volatility, or a grid "
        "with headings such as 25P, ATM and 25C. Prices must be turned into implied volatilities first"
    )
    for recognise in headings.recognise_words, headings.recognise_anything:
        try:
            table = parse_table(
                content,
                file,
                headings.COLUMNS,
                text=headings.TEXT,
                recognise=recognise,
                paired=("volatility", "delta"),
                valuation_date=settings.valuation_date,
                date_order=settings.date_order,
            )
        except ValueError as error:
            refusal = error if recognise is headings.recognise_words else refusal
            continue
        layout = Layout(table, settings)
        if layout.listed or layout.across or layout.down:
            return layout
    raise refusal


@dataclass(frozen=True)
class Layout:
    """The columns of a `table` of quotes, by the part that each plays."""

    table: Table
    settings: Settings

    def quotes(self) -> Iterator[Quote]:
        """Every quote, including those whose cells are empty."""
        for row in self.table:
            if self.down:
                yield from self._quotes_down(row)
            elif self.listed and not (self.across and "atm" in row):
                yield from self._quotes_listed(row)
            else:
                maturity = self.settings.years(row, self.maturity_columns)
                tenor = self._tenor(row)
                yield from (Quote(row, sides, maturity, tenor, label) for label, sides in self.across.items())

    @property
    def unread(self) -> list[str]:
        """The headings of the columns that play no part."""
        sides = [*self.listed.values(), *self.across.values(), self.down, self._corner]
        read = _NOT_QUOTES.union(*sides)
        return [column.heading for column in self.table.columns if column.heading and column.name not in read]

    @functools.cached_property
    def listed(self) -> dict[str, Sides]:
        """If a row gives a strike or a delta: the columns of its volatility, for "call", "put" or ""."""
        if not any(name in self._names for name in _PLACES):
            return {}
        if "second volatility" in self._names:  # as exchanges print a chain
            return {"call": ("volatility",), "put": ("second volatility",)}
        plain = {label.kind: sides for label, sides in self._labelled.items() if _has_no_place(label)}
        return {"": plain["volatility"]} if "volatility" in plain else plain

    @functools.cached_property
    def across(self) -> dict[Label, Sides]:
        """If a row is a whole smile: the columns of its quotes."""
        found = {label: sides for label, sides in self._labelled.items() if not _has_no_place(label)}
        if any(label.kind in ("rr", "bf") for label in found):
            found = {label: sides for label, sides in found.items() if _is_fx_quote(label)}
        # Bare numbers that are out of order are a row of data, in a file that has lost its header.
        steps = np.diff([label.number or 0 for label in found if label.kind == "number" and label.number > 0])
        is_ordered = (steps > 0).all() or (steps < 0).all()
        return found if len(found) >= MIN_STRIKES and is_ordered and not self.down else {}

    @functools.cached_property
    def down(self) -> Sides:
        """If a column is a whole smile: those columns, whose headings are maturities."""
        times = tuple(name for name in self._names[1:] if _is_time(name))
        has_places = any(name in self._names for name in _PLACES)
        # The likes of 0.25 and 25D are also deltas.
        is_plain = any(headings.label(name) is None for name in times)
        return times if (has_places or is_plain) and not self.listed else ()

    @functools.cached_property
    def _names(self) -> list[str]:
        return list(self.table.headings)

    @functools.cached_property
    def _corner(self) -> Sides:
        """The first column of a grid, if its heading is unknown. It holds the labels of the rows."""
        name = self._names[0]
        is_known = name in _NOT_QUOTES or headings.label(name)
        return () if is_known else (name,)

    @functools.cached_property
    def maturity_columns(self) -> list[str]:
        return [name for name in SOURCES["maturity"] if name in self._names] or list(self._corner)

    @functools.cached_property
    def _labelled(self) -> dict[Label, Sides]:
        """The columns whose headings say what they quote. A mid outranks a bid and an ask."""
        found: dict[Label, dict[str, str]] = {}
        for name in self._names:
            label = None if name in _NOT_QUOTES else headings.label(name, self.table.rows[0].notation.decimal)
            if label:
                found.setdefault(label._replace(side="mid"), {}).setdefault(label.side, name)
        return {label: (by["mid"],) if "mid" in by else tuple(by.values()) for label, by in found.items()}

    def _quotes_listed(self, row: Row) -> Iterator[Quote]:
        maturity = self.settings.years(row, self.maturity_columns)
        stated = values.keyword(_first_text(row, names_of("option")))
        label = self._place(row)
        for option, sides in self.listed.items():
            yield Quote(row, sides, maturity, self._tenor(row), label, option or _OPTIONS.get(stated, ""))

    def _quotes_down(self, row: Row) -> Iterator[Quote]:
        label = self._place(row)
        for name in self.down:
            heading = self.table.headings[name]
            try:
                maturity = row.years_until(heading)
            except ValueError as error:
                raise ValueError(f"{row.file}: the heading {heading!r} {error}") from None
            yield Quote(row, (name,), maturity, "" if values.is_number(heading) else heading, label)

    def _place(self, row: Row) -> Label:
        """What the row's strike, moneyness or delta says."""
        column = row.first(*([name for name in _PLACES if name in self._names] or self._corner or ["strike"]))
        if values.is_number(row.text(column)) and column in names_of("strike"):
            return Label("strike", row.positive(column))
        label = headings.label(row.text(column), row.notation.decimal)
        if label is None or _has_no_place(label):
            raise row.error(f"{row.text(column)!r} is not a number, or a delta such as 25P", column)
        return label._replace(kind=column) if label.kind == "number" and column in _PLACES else label

    def _tenor(self, row: Row) -> str:
        labels = [name for name in self._corner if not values.is_number(row.cells.get(name, ""))]
        return _first_text(
            row, [*names_of("tenor"), *(name for name in labels if name in self.maturity_columns)]
        )


def _first_text(row: Row, columns: Iterable[str]) -> str:
    return next((row.text(column) for column in columns if column in row), "")


def _has_no_place(label: Label) -> bool:
    """Whether `label` is the likes of "put vol", which does not say where on the smile the quote is."""
    return label.number is None and label.kind != "atm"


def _is_fx_quote(label: Label) -> bool:
    return label.kind == "atm" or (label.kind in ("rr", "bf") and label.number in (25, 10))


def _is_time(heading: str) -> bool:
    try:
        return dates.is_date(heading) or values.years(heading) > 0
    except ValueError:
        return False
