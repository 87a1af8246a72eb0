"""A trade is a position in one contract."""

from dataclasses import KW_ONLY, dataclass
from typing import final

from feh._laws.limits import MAX_PRICE
from feh._pricing import Contract
from rcs._support import checks


@final
@dataclass(frozen=True)
class Trade:
    """A position in one contract.

    Parameters
    ----------
    contract : Contract
        Its terms are single numbers, not arrays.
    notional : float
        The number of units held, which is negative for a sale. A unit of an option is on one unit of the
        asset, and a unit of a touch or a digital pays 1.
    name : str
        The trade's label in results.
    pair : str
        The currency pair or other asset that it is written on. A book is priced on the market of one.
    type : str
        What results call the kind of trade. The default follows the contract, as in "knock-out".
    file, row : str, int
        Where the trade was read, for messages.
    """

    contract: Contract
    notional: float = 1.0
    name: str = ""
    _: KW_ONLY
    pair: str = ""
    type: str = ""
    file: str = ""
    row: int | None = None

    def __post_init__(self) -> None:
        checks.instance("contract", self.contract, Contract, "a contract, such as feh.OneTouch")
        if self.contract.shape:
            raise ValueError(f"contract must be a single one, got terms of shape {self.contract.shape}")
        object.__setattr__(self, "notional", checks.real("notional", self.notional, -MAX_PRICE, MAX_PRICE))
        for label in "name", "pair", "type", "file":
            checks.instance(label, getattr(self, label), str, "text")


@final
@dataclass(frozen=True)
class RefusedTrade:
    """A row of a file that is not a sound trade. It keeps its place in the book, with no price.

    Attributes
    ----------
    problem : str
        What is wrong, with the file, row and column.
    name, row : str, int
        As for a `Trade`.
    """

    problem: str
    name: str = ""
    row: int | None = None
