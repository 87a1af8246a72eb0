"""Where a row puts its barriers: at flat levels, on a schedule, or around any test set."""

import re

import numpy as np
import shapely

import rcs
from feh._files.tables import Row
from feh._files.trades import schedules
from feh._files.trades.kinds import Kind
from feh._files.trades.monitoring import Window

_SIDES = "lower", "upper"
_GEOMETRY = re.compile(r"(point|linestring|polygon|geometrycollection)\s*(\(|empty\b|z\s*\()", re.IGNORECASE)


def has_geometry(text: str) -> bool:
    """Whether a shape in well-known text (WKT) begins anywhere in `text`."""
    return bool(_GEOMETRY.search(text))


def levels(row: Row, kind: Kind, window: Window) -> dict[str, object]:
    """The terms `lower` and `upper`, or else `region`."""
    sides = _columns_by_side(row, kind)
    if "region" in row:
        if sides:
            raise row.error("a region stands in place of the barriers: give one or the other", "region")
        return {"region": row.parsed("region", _region)}
    if kind.has_barrier and not sides:
        raise row.error(f"the type {kind.name} needs a barrier in column lower or upper")
    if not any(schedules.is_schedule(row.cells[column]) for column in sides.values()):
        return {side: row.positive(column) for side, column in sides.items()}

    parts = []
    for side, column in sides.items():
        steps = row.parsed(column, lambda text: schedules.steps(text, row, window))
        parts += [step.beyond(side) for step in steps]
    return {"region": rcs.union(parts)}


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
