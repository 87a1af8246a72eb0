"""One row of a table. Whatever is wrong with it is reported with its file, row and column."""

import datetime
import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from feh._files.tables import dates, units, values

Value = TypeVar("Value")

VALUATION_DATE = "valuation_date"


@dataclass(frozen=True)
class Notation:
    """What a whole file settles for each of its cells.

    `decimal` is its decimal mark, or "" if that cannot be told. `valuation_dates` are the different cells
    in its column of valuation dates. `units` has the unit, or "", of each known column that holds any value.
    """

    decimal: str
    calendar: dates.Calendar
    valuation_dates: frozenset[str]
    units: Mapping[str, str]


@dataclass(frozen=True)
class Row:
    """The `cells` of the known columns by their standard names, and the `others` by their headings.

    `fault` says why the row as a whole cannot be trusted, if it cannot. Reading a value raises it.
    """

    file: str
    line: int
    cells: Mapping[str, str]
    others: Mapping[str, str]
    notation: Notation
    fault: str = ""

    def __contains__(self, column: str) -> bool:
        """Whether the cell holds a value: it is not empty, nor a mark for none such as #N/A."""
        return column in self.cells and not values.is_blank(self.cells[column])

    def has_any_column(self, columns: Iterable[str]) -> bool:
        """Whether any row of the table has a value in any of `columns`."""
        return any(column in self.notation.units for column in columns)

    def error(self, message: object, column: str = "") -> ValueError:
        """An error that gives the place of the row, or of one of its cells."""
        place = f", column {column}" if column else ""
        return ValueError(f"{self.file}, row {self.line}{place}: {message}")

    def first(self, *columns: str) -> str:
        """The first of `columns` that holds a value."""
        for column in columns:
            if column in self:
                return column
        raise self.error(self.fault or f"a value is needed in column {' or '.join(columns)}")

    def text(self, column: str) -> str:
        """The cell as it is written."""
        if self.fault:
            raise self.error(self.fault)
        if column not in self.cells:
            raise self.error("a value is needed", column)
        if "\N{REPLACEMENT CHARACTER}" in self.cells[column]:
            remedy = "save the file as UTF-8, or give its encoding (--encoding), such as cp1251"
            raise self.error(f"{reprlib.repr(self.cells[column])} is not valid text: {remedy}", column)
        return self.cells[column]

    def parsed(self, column: str, parse: Callable[[str], Value]) -> Value:
        """The cell as `parse` reads it. That refuses with words that read on from the value."""
        text = self.text(column)
        try:
            return parse(text)
        except ValueError as error:
            raise self.error(f"{reprlib.repr(text)} {error}", column) from None

    def choice(self, column: str, options: Mapping[str, Value]) -> Value:
        """The option that the cell names, whatever its case and punctuation."""
        return self.parsed(column, lambda text: values.choice(text, options))

    def number(self, column: str, *, thousands: bool = False) -> float:
        """The cell as a number. With `thousands` it is an amount, such as 250,000 or 1.5m.

        A currency that is written beside the figure is left to `currency`.
        """
        parse = values.amount if thousands else values.number
        return self.parsed(column, lambda text: parse(units.split_money(text)[0], self.notation.decimal))

    def currency(self, column: str) -> str:
        """The currency that is written beside the cell's figure, or as its column's unit, if any."""
        if column not in self:
            return ""
        _, beside = units.split_money(self.cells[column])
        return beside or next(iter(units.currencies(self.notation.units[column])), "")

    def positive(self, column: str) -> float:
        """The cell as a number above zero."""
        value = self.number(column)
        if value <= 0:
            raise self.error(f"{reprlib.repr(self.cells[column])} is not positive", column)
        return value

    def fraction(
        self, column: str, *, bare: float, percent: bool = False, remedy: str = values.WRITE_THE_SIGN
    ) -> float:
        """The cell as a rate or a volatility: see `values.fraction`."""
        decimal = self.notation.decimal
        return self.parsed(
            column, lambda text: values.fraction(text, decimal, bare=bare, percent=percent, remedy=remedy)
        )

    def is_date(self, column: str) -> bool:
        """Whether the cell is written as a date."""
        return dates.is_date(self.cells.get(column, ""))

    def time(self, column: str) -> float:
        """The years until the time in the cell, which is a number of years, a tenor or a date."""
        years = self.parsed(column, self.years_until)
        if years < 0:
            past = f"{reprlib.repr(self.cells[column])} is before the valuation date, {self.valuation_date()}"
            raise self.error(past, column)
        return years

    def years_until(self, text: str) -> float:
        """The years until `text`, a cell of this row or a part of one. They are negative for a past date."""
        if not dates.is_date(text):
            return values.years(text, self.notation.decimal)
        day = self.notation.calendar.date(text)
        today = self.valuation_date()
        if today is None:
            raise ValueError("is a date, and needs a valuation date: give --valuation-date, or such a column")
        return dates.years_between(today, day)

    def valuation_date(self) -> datetime.date | None:
        """The day from which dates are counted. One that is written once serves the whole file."""
        calendar = self.notation.calendar
        if VALUATION_DATE in self:
            text = self.cells[VALUATION_DATE]
        elif len(self.notation.valuation_dates) == 1:
            (text,) = self.notation.valuation_dates
        else:
            return calendar.today
        try:
            written = calendar.date(text)
        except ValueError as error:
            raise ValueError(
                f"is counted from the valuation date {reprlib.repr(text)}, which {error}"
            ) from None
        if calendar.today not in (None, written):
            raise ValueError(f"has two valuation dates: {written} in the file, and {calendar.today} as given")
        return written
