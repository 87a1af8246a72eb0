"""Delimited text as people save it, and results as tables, CSV and JSON."""

from feh._files.tables import values
from feh._files.tables.dates import DateOrder, Day
from feh._files.tables.decoding import read_text
from feh._files.tables.reading import Table, parse_table
from feh._files.tables.rows import Row

__all__ = ["DateOrder", "Day", "Row", "Table", "parse_table", "read_text", "values"]
