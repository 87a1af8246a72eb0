"""Where a row puts its barriers: at flat levels, in steps, or around any region of the price-time plane."""

import math
import re
from dataclasses import dataclass

import numpy as np
import shapely

import rcs
from feh._files.tables import Row, values
from feh._files.trades.kinds import Kind

_SIDES = "lower", "upper"
_UNTIL = re.compile(r"\s(?:until|to)\s", re.IGNORECASE)
_GEOMETRY = re.compile(r"(point|linestring|polygon|geometrycollection)\s*\(", re.IGNORECASE)


@dataclass(frozen=True)
class Step:
    """A barrier's `level` from the time `start` to the time `end`."""

    level: float
    start: float
    end: float


def has_geometry(text: str) -> bool:
    """Whether a shape in well-known text (WKT) begins anywhere in `text`."""
    return bool(_GEOMETRY.search(text))


def levels(row: Row, kind: Kind, maturity: float) -> dict[str, object]:
    """The terms `lower` and `upper`, or else `region`."""
    sides = _columns_by_side(row, kind)
    if "region" in row:
        if sides:
            raise row.error("a region stands in place of the barriers: give one or the other", "region")
        return {"region": row.parsed("region", _region)}
    if kind.has_barrier and not sides:
        raise row.error(f"the type {kind.name} needs a barrier in column lower or upper")
    if not any(_UNTIL.search(row.cells[column]) for column in sides.values()):
        return {side: row.positive(column) for side, column in sides.items()}

    rectangles = []
    for side, column in sides.items():
        for step in row.parsed(column, lambda text: _steps(text, row, maturity)):
            prices = (0, step.level) if side == "lower" else (step.level, math.inf)
            rectangles.append(rcs.Rectangle(price=prices, time=(step.start, step.end)))
    return {"region": rcs.union(rectangles)}


def _columns_by_side(row: Row, kind: Kind) -> dict[str, str]:
    """The column that holds each barrier, checked against those that the type names."""
    sides = {side: side for side in _SIDES if side in row}
    if not kind.has_barrier:
        for column in (*_SIDES, "barrier", "region"):
            if column in row:
                remedy = "leave the cell empty, or say whether the barrier knocks in or out"
                raise row.error(f"the type {kind.name} has no such term: {remedy}", column)
    if "barrier" in row:
        if len(kind.barriers) != 1 or kind.barriers[0] in sides:
            remedy = "or else the type must say up or down"
            raise row.error(
                f"the barriers of this {kind.name} belong in columns lower and upper, {remedy}", "barrier"
            )
        sides[kind.barriers[0]] = "barrier"
    if kind.barriers and "region" not in row:
        for side in _SIDES:
            if side in sides and side not in kind.barriers:
                raise row.error(f"the type {kind.name} has no such term: leave the cell empty", side)
            if side in kind.barriers and side not in sides:
                raise row.error(f"the type {kind.name} needs a value here", side)
    return sides


def _steps(text: str, row: Row, maturity: float) -> list[Step]:
    """Read "1.10 until 1M; 1.08 until 2M; 1.05". A step with no end lasts until maturity."""
    steps = []
    start = -math.inf
    for part in filter(str.strip, text.split(";")):
        level_text, *end_text = _UNTIL.split(part, maxsplit=1)
        try:
            level = values.number(level_text, row.notation.decimal)
            end = row.years_until(end_text[0]) if end_text else maturity
        except ValueError as error:
            raise ValueError(f"has a step, {part.strip()[:40]!r}, in which a value {error}") from None
        if level <= 0 or not start < end <= maturity:
            raise ValueError("needs positive levels, and ends that increase up to the maturity")
        if end >= 0:  # a step that is over no longer counts
            steps.append(Step(level, max(start, 0), end))
        start = end
    return steps


def _region(text: str) -> rcs.ClosedSet:
    """Read well-known text (WKT), in which x is the price and y the time in years."""
    with np.errstate(all="ignore"):
        geometry = shapely.from_wkt(text, on_invalid="ignore")
    if geometry is None:
        raise ValueError("is not well-known text, such as LINESTRING (1.1 0, 1.12 0.25)")
    try:
        return rcs.from_shapely(geometry)
    except ValueError as error:
        raise ValueError(f"is not a sound region: {error}") from None
