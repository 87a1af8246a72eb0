"""A header on two rows, as a desk's screen has it: "25D RR" above "Bid" and "Ask", or "RR" above "25D"."""

import csv
import io
from itertools import zip_longest

from feh._files.market import headings
from feh._files.tables import values
from feh._files.tables.header import SEPARATORS, first_lines
from feh._files.tables.records import record_at
from feh._market.quotes import MIN_STRIKES

_SUBHEADINGS = {"bid", "ask", "offer", "mid", "spread", "call", "put"}


def unstacked(content: str) -> str:
    """The text of a file, with such a header on its upper row and the lower one empty."""
    head = first_lines(content)
    for index in range(1, len(head)):
        for separator in SEPARATORS:
            upper = record_at(head, index, separator).cells
            lower = record_at(head, index + 1, separator).cells
            if _are_stacked(upper, lower):
                lines = content.split("\n", index + 1)
                lines[index - 1] = _line(_joined(upper, lower), separator)
                lines[index] = ""
                return "\n".join(lines)
    return content


def _are_stacked(upper: list[str], lower: list[str]) -> bool:
    if _are_deltas_beneath(upper, lower):
        return True
    if sum(map(_is_subheading, lower)) < MIN_STRIKES or any(map(values.is_number, lower)):
        return False
    return sum(headings.label(cell) is not None for cell in upper) >= MIN_STRIKES


def _are_deltas_beneath(upper: list[str], lower: list[str]) -> bool:
    """Whether two or more of RR, BF, Put and Call stand over a row whose only figures are deltas."""
    figures = [cell for cell in lower if any(character.isdigit() for character in cell)]
    if len(figures) < 2 or not all(map(_is_delta, figures)):
        return False
    groups = (headings.label(f"25D {cell}") for cell in upper)
    return sum(group is not None and group.kind in ("rr", "bf", "put", "call") for group in groups) >= 2


def _is_delta(cell: str) -> bool:
    label = headings.label(cell)
    return label is not None and label.kind == "delta"


def _is_subheading(cell: str) -> bool:
    return cell.lower() in _SUBHEADINGS


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """One heading for each column. A merged cell of the upper row is saved in the first of its columns."""
    joined = []
    group = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        joined.append(f"{group} {below}" if _is_subheading(below) or _is_delta(below) else below or above)
    return joined


def _line(cells: list[str], separator: str) -> str:
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="").writerow(cells)
    return stream.getvalue()
