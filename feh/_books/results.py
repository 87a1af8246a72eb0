"""What pricing a batch gives back. It is plain data, since it may come from another process."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Quantity(NamedTuple):
    """A price or a Greek of one unit of a contract."""

    value: float
    error: float


@dataclass
class TradeResult:
    """A contract's `quantities` by name, the `problem` with any it lacks, and its model's `parameters`."""

    parameters: dict[str, float] = field(default_factory=dict)
    quantities: dict[str, Quantity] = field(default_factory=dict)
    problem: str = ""


@dataclass(frozen=True)
class CaughtWarning:
    """A warning about the trades at these `positions` in the book. With none, it is about the market."""

    category: type[Warning]
    message: str
    positions: Sequence[int]


@dataclass
class Results:
    """The results of some `trades`, by their positions in the book, and the `warnings` that they gave."""

    trades: dict[int, TradeResult] = field(default_factory=dict)
    warnings: list[CaughtWarning] = field(default_factory=list)

    def add(self, other: "Results") -> None:
        self.trades.update(other.trades)
        self.warnings.extend(other.warnings)
