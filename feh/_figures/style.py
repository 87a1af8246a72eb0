"""The look of every figure, and how one is saved. Nothing here needs a display or touches `pyplot`."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from rcs._support.files import write_whole

# Blue and orange stay apart in greyscale and for the colour-blind.
FEH_COLOUR = "#1c64a8"
FRH_COLOUR = "#e08214"
LIGHT_FEH_COLOUR = "#8fbde3"
GREEN = "#1b9e77"
INK = "#1a1a1a"
GREY = "#8c8c8c"

_WIDTH = 8.0  # inches
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "figure.constrained_layout.wspace": 0.04,
    "figure.titlesize": 10.5,
    "figure.labelsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "savefig.dpi": 200,
    "svg.hashsalt": "feh",  # so that one figure is always the same file
    "pdf.fonttype": 42,  # journals refuse the default Type 3 fonts
}
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


def percent(value: float, _position: object = None) -> str:
    """A tick label with no more decimals than it needs."""
    return f"{round(100 * value, 6):zg}%".replace("-", "\N{MINUS SIGN}")


def save(path: Path, draw: Callable[[], Figure]) -> None:
    """Write the figure that `draw` makes to `path`, whole or not at all, whatever the user's settings are."""
    form = path.suffix[1:].lower()
    stream = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]):
        draw().savefig(stream, format=form, metadata=_UNDATED[form])
    write_whole(path, stream.getvalue())


def panels(title: str, rows: int = 1, columns: int = 1, *, height: float, **grid: Any) -> tuple[Figure, Any]:
    """A figure of page width, and its axes as `Figure.subplots` gives them."""
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    figure.suptitle(title, parse_math=False)
    return figure, figure.subplots(rows, columns, **grid)
