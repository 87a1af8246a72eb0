"""The kind of contract that a row describes."""

from dataclasses import dataclass

from feh._files.tables import Row, values
from feh._files.trades import columns
from feh._files.trades.wording import Description
from feh._pricing import Contract, Digital, KnockIn, KnockOut, Lookback, NoTouch, OneTouch, Vanilla

_CONTRACTS: dict[str, type[Contract]] = {
    "one-touch": OneTouch,
    "no-touch": NoTouch,
    "knock-out": KnockOut,
    "knock-in": KnockIn,
    "vanilla": Vanilla,
    "digital": Digital,
    "lookback": Lookback,
}
_FULLER_NAMES = (  # results repeat these, where a file uses them
    "call", "put", "down-and-out", "down-and-in", "up-and-out", "up-and-in",
    "double-one-touch", "double-no-touch", "double-knock-out", "double-knock-in",
)  # fmt: skip
_BARRIERS = {"": (), "up": ("upper",), "down": ("lower",), "double": ("lower", "upper")}


@dataclass(frozen=True)
class Kind:
    """A class of `contract`, its `name` in results, and the very `barriers` that it has if those are said."""

    contract: type[Contract]
    name: str
    barriers: tuple[str, ...]

    @property
    def has_barrier(self) -> bool:
        return self.contract in (OneTouch, NoTouch, KnockOut, KnockIn)

    @property
    def pays_a_fixed_amount(self) -> bool:
        return self.contract in (OneTouch, NoTouch, Digital)


def kind_of(row: Row, description: Description) -> Kind:
    """The contract that `description` names. One that this library does not have is refused."""
    family = _family(row, description)
    written = {values.keyword(row.cells.get(column, "")) for column in columns.TYPES}
    fuller = (name for name in _FULLER_NAMES if values.keyword(name) in written)
    name = next(fuller, family)
    if name in ("call", "put") and family != "vanilla":
        name = family

    direction = description["direction"]
    if direction == "reverse":  # the barrier lies where the option is in the money
        direction = {"call": "up", "put": "down"}.get(description["option"], "")
    kind = Kind(_CONTRACTS[family], name, _BARRIERS[direction])
    for fact in "direction", "barrier", "watch":
        if description[fact] and not kind.has_barrier:
            raise row.error("say whether the barrier knocks in or out", description.sources[fact])
    _check_style(row, description, kind)
    return kind


def _family(row: Row, description: Description) -> str:
    payoff = description["payoff"]
    knock = description["knock"]
    if payoff == "touch":
        family = "no-touch" if description["touch"] == "no" else "one-touch"
        if knock not in ("", "out" if family == "no-touch" else "in"):
            raise row.error(f"a {family} that knocks {knock} cannot be priced", description.sources["knock"])
        return family
    if description["touch"]:
        raise row.error("write one-touch or no-touch in full", description.sources["touch"])
    if knock and payoff not in ("", "vanilla"):
        raise row.error(f"a {payoff} that knocks {knock} cannot be priced", description.sources["knock"])
    if knock:
        return f"knock-{knock}"
    # A bare "call" is a vanilla only where it is given as the type, or the file has no types.
    has_type = any(column in row for column in columns.TYPES) or not row.has_any_column(columns.TYPES)
    if payoff or (description["option"] and has_type):
        return payoff or "vanilla"
    raise row.error(f"a value is needed: one of {', '.join(_CONTRACTS)}", "type")


def _check_style(row: Row, description: Description, kind: Kind) -> None:
    """Refuse early exercise. A touch is American by nature, in that any moment may settle it."""
    is_touch = kind.contract in (OneTouch, NoTouch)
    style = description["style"]
    if style and kind.has_barrier and not (is_touch and style == "american"):
        remedy = "say it in a column 'exercise' or 'barrier style'"
        doubt = f"{style.title()} could describe the exercise or the barrier: {remedy}"
        raise row.error(doubt, description.sources["style"])
    for fact in "style", "exercise":
        if description[fact] == "american" and not is_touch:
            raise row.error("American exercise cannot be priced", description.sources[fact])
