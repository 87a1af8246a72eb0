"""Files of fits, as CSV or JSON: one record for each maturity."""

import json
import os
import re
import reprlib
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from feh._files.tables import Row, parse_table, read_text, writing
from feh._files.tables.header import MOST_LINES_ABOVE
from feh._laws.limits import MAX_MATURITY
from feh._laws.piecewise import value_at
from feh._market import Fit, SurfaceFit
from feh._market.fits import MAX_SMILES, named
from feh._market.quotes import MIN_MATURITY
from feh._market.surface import PARAMETERS, surface_of
from feh._market.term_structure import sorted_fits
from feh._models import FastExcursionHeston
from rcs._support import checks
from rcs._support.files import FileName, write_whole

_MODEL = "spot", *PARAMETERS
_LISTS = "strikes", "volatilities", "residuals"
_START = "piece_start"  # only a surface has it: the time from which the record's parameters hold
_COLUMNS = dict.fromkeys(["tenor", "maturity", _START, *_MODEL, "quotes", "worst_residual", *_LISTS], ())

Fits = list[Fit] | SurfaceFit
Record = Mapping[str, object]


def write_fits(path: FileName, fits: Iterable[Fit] | SurfaceFit) -> None:
    """Store fits as `feh calibrate` does, with every digit. A failure leaves an older file as it was.

    Parameters
    ----------
    path : str or path-like
        The file, whose name ends in .csv or .json.
    fits : iterable of Fit, or SurfaceFit
        What `calibrate` or `calibrate_surface` returned.

    See Also
    --------
    read_fits : Reads the file back, and has an example.
    """
    checks.instance("path", path, str | os.PathLike, "the name of a file")
    target = Path(os.fsdecode(path))
    records = fit_records(fits if isinstance(fits, SurfaceFit) else sorted_fits(fits))
    if target.suffix.lower() == ".csv":
        write_whole(target, writing.csv_bytes(writing.as_csv(records)))
    elif target.suffix.lower() == ".json":
        write_whole(target, writing.as_json({"fits": records}).encode())
    else:
        raise ValueError(f"path must end in .csv or .json, got {str(target)!r}")


def read_fits(path: FileName, *, encoding: str | None = None) -> Fits:
    """Read the fits that `feh calibrate` or `write_fits` stored, as CSV or JSON.

    Parameters
    ----------
    path : str or path-like
        The file. Its contents tell its format, whatever its name.
    encoding : str, optional
        The code page of a file that was saved again in neither Unicode nor Windows-1252.

    Returns
    -------
    list of Fit, or SurfaceFit
        Whichever was stored, with the shortest maturity first.

    Examples
    --------
    >>> import pathlib, tempfile, feh
    >>> smile = feh.FxQuotes(maturity=0.25, spot=1.16, r=0.04, q=0.02, atm=0.07, rr25=0.0035, bf25=0.002)
    >>> fits = feh.calibrate([smile])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "fits.json")
    ...     feh.write_fits(path, fits)
    ...     feh.read_fits(path)[0].model == fits[0].model
    True
    """
    content = read_text(path, encoding)
    file = os.fsdecode(path)
    if not holds_fits(content):
        needed = ", ".join(["maturity", *_MODEL])
        fits = f"which are JSON, or a table with the columns {needed}"
        raise ValueError(f"{file} holds no fits, {fits}: for quotes, call read_quotes")
    return parse_fits(content, file)


def fit_records(fits: Fits) -> list[dict[str, object]]:
    """The record of each maturity. In a surface, its parameters are those of the piece that ends there."""
    if not isinstance(fits, SurfaceFit):
        return [_record(fit) for fit in fits]
    starts = [0.0, *(fit.maturity for fit in fits.smiles)]
    return [_record(fit) | {_START: start} for fit, start in zip(fits.smiles, starts, strict=False)]


def holds_fits(content: str) -> bool:
    """Whether the text of a file is fits, and not quotes. A chain may have Greeks named rho and gamma."""
    if _is_json(content):
        return True
    head = "\n".join(content.split("\n", MOST_LINES_ABOVE + 1)[: MOST_LINES_ABOVE + 1])
    try:
        table = parse_table(head, "", _COLUMNS | {"strike": ("k", "strike price"), "atm": ()})
    except ValueError:
        return False
    return {"sigma", "rho", "gamma"} <= set(table.headings) and {"strike", "atm"}.isdisjoint(table.headings)


def parse_fits(content: str, file: str) -> Fits:
    """The fits in the text of a file."""
    records = _json_records(content, file) if _is_json(content) else _csv_records(content, file)
    checks.count(f"the number of fits in {file}", len(records), 1, MAX_SMILES)
    starts: dict[Fit, float | None] = {}
    for place, record in records.items():
        try:
            start = checks.real(_START, record[_START]) if _START in record else None
            starts[_fit(record)] = start
        except (TypeError, ValueError) as error:
            raise ValueError(f"{file}, {place}: {error}") from None
    try:
        fits = sorted_fits(starts)
        is_surface = any(start is not None for start in starts.values())
        return _joined(fits, starts) if is_surface else fits
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None


def _record(fit: Fit) -> dict[str, object]:
    return {
        "tenor": fit.tenor,
        "maturity": fit.maturity,
        "spot": float(fit.model.spot),
        **{name: value_at(getattr(fit.model, name), fit.maturity) for name in PARAMETERS},
        "quotes": len(fit.residuals),
        "worst_residual": float(abs(fit.residuals).max(initial=0)),
        **{name: getattr(fit, name).tolist() for name in _LISTS},
    }


def _fit(record: Record) -> Fit:
    if missing := [name for name in ("maturity", *_MODEL) if name not in record]:
        raise ValueError(f"a fit needs {' and '.join(missing)}")
    maturity = checks.real("maturity", record["maturity"], MIN_MATURITY, MAX_MATURITY)
    model = FastExcursionHeston(**{name: checks.real(name, record[name]) for name in _MODEL})
    strikes, volatilities, residuals = (checks.reals(name, record.get(name, [])) for name in _LISTS)
    if not strikes.shape == volatilities.shape == residuals.shape == (strikes.size,):
        sizes = f"{strikes.size}, {volatilities.size} and {residuals.size} numbers"
        raise ValueError(f"strikes, volatilities and residuals must be lists of one length, got {sizes}")
    return Fit(maturity, str(record.get("tenor") or ""), model, strikes, volatilities, residuals)


def _joined(pieces: list[Fit], starts: Mapping[Fit, float | None]) -> SurfaceFit:
    """The surface of these pieces. A piece that has been lost would change every later smile."""
    end = 0.0
    for piece in pieces:
        start = starts[piece]
        if start is None or not np.isclose(start, end, rtol=1e-6, atol=0):
            where = named(piece.maturity, piece.tenor)
            raise ValueError(f"a piece of the surface is missing: at {where}, {_START} is {start}, not {end}")
        end = piece.maturity
    return surface_of(pieces)


def _is_json(content: str) -> bool:
    return bool(re.match(r"\s*(\{|\[\s*[{\]])", content))


def _json_records(content: str, file: str) -> dict[str, Record]:
    """Each record by its place in the file."""
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{file} is not valid JSON: {error}") from None
    records = document.get("fits") if isinstance(document, dict) else document
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise ValueError(f'{file} must list its fits under "fits", got {reprlib.repr(document)}')
    return {f"fit {number}": record for number, record in enumerate(records, 1)}


def _csv_records(content: str, file: str) -> dict[str, Record]:
    """Each record by its place in the file."""
    table = parse_table(content, file, _COLUMNS, text=["tenor", *_LISTS])
    table.warn_of_ignored(table.unknown)
    return {f"row {row.line}": {name: _cell(row, name) for name in _COLUMNS if name in row} for row in table}


def _cell(row: Row, name: str) -> object:
    """The value in a cell. An apostrophe before a sign only kept a spreadsheet from seeing a formula."""
    if name == "tenor":
        return re.sub(r"^'(?=\s*[=+@-])", "", row.text(name))
    if name in _LISTS:
        return row.parsed(name, _numbers)
    if name == "maturity":
        return row.time(name)
    return row.fraction(name, bare=np.inf)


def _numbers(text: str) -> list[float]:
    try:
        return [float(word.replace(",", ".")) for word in text.removeprefix("'").split()]
    except ValueError:
        raise ValueError("is not a list of numbers with spaces between") from None
