"""One row of a table. Whatever is wrong with it is reported with its file, row and column."""

import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from feh._files.tables import values

Value = TypeVar("Value")


@dataclass(frozen=True)
class Row:
    """The cells that are filled, by the standard name of their column.

    `fault` says why the row as a whole cannot be trusted, if it cannot. Reading a value raises it.
    """

    file: str
    line: int
    cells: Mapping[str, str]
    decimal: str
    fault: str = ""

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def error(self, message: object, column: str = "") -> ValueError:
        place = f", column {column}" if column else ""
        return ValueError(f"{self.file}, row {self.line}{place}: {message}")

    def text(self, column: str) -> str:
        if self.fault:
            raise self.error(self.fault)
        if column not in self:
            raise self.error("a value is needed", column)
        if "\N{REPLACEMENT CHARACTER}" in self.cells[column]:
            remedy = "save the file as UTF-8, or give its encoding, such as cp1252"
            raise self.error(f"{reprlib.repr(self.cells[column])} is not valid text: {remedy}", column)
        return self.cells[column]

    def read(self, column: str, parse: Callable[..., float] = values.number, **options: Any) -> float:
        """The cell as read by one of the functions in `values`."""
        text = self.text(column)
        try:
            return parse(text, self.decimal, **options)
        except ValueError as error:
            raise self.error(f"{reprlib.repr(text)} {error}", column) from None

    def positive(self, column: str, parse: Callable[..., float] = values.number, **options: Any) -> float:
        value = self.read(column, parse, **options)
        if value <= 0:
            raise self.error(f"{reprlib.repr(self.cells[column])} is not positive", column)
        return value

    def choice(self, column: str, options: Mapping[str, Value]) -> Value:
        """The option that the cell names, whatever its case and punctuation."""
        text = self.text(column)
        for name, option in options.items():
            if values.keyword(name) == values.keyword(text):
                return option
        raise self.error(f"{reprlib.repr(text)} is not one of {', '.join(options)}", column)

    def first(self, *columns: str) -> str:
        """The first of `columns` that is filled."""
        for column in columns:
            if column in self:
                return column
        raise self.error(self.fault or f"a value is needed in column {' or '.join(columns)}")
