"""Trades that have one maturity and differ only in their numbers are priced as one contract of arrays."""

import dataclasses
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass

from feh._pricing import Contract

# A batch costs little more than one of its trades, but is the smallest task that a core can be given.
_MOST_TRADES = 250


@dataclass(frozen=True)
class Batch:
    """Like `contracts`, with their `positions` in the book, and the `seed` of any simulation."""

    positions: Sequence[int]
    contracts: Sequence[Contract]
    seed: int

    @property
    def maturity(self) -> float:
        return float(self.contracts[0].maturity)

    def stacked(self) -> Contract:
        """One contract, with an array for each term in which these differ."""
        first = self.contracts[0]
        if len(self.contracts) == 1:
            return first
        terms = _terms(first)
        for name, term in _terms(first).items():
            of_each = [getattr(contract, name) for contract in self.contracts]
            if isinstance(term, float) and len(set(of_each)) > 1:
                terms[name] = of_each
        build: Callable[..., Contract] = type(first)
        return build(**terms)

    def halves(self) -> list["Batch"]:
        middle = len(self.positions) // 2
        parts = slice(middle), slice(middle, None)
        return [Batch(self.positions[part], self.contracts[part], self.seed) for part in parts]


def batches(contracts: Mapping[int, Contract], seed: int) -> list[Batch]:
    """Sort `contracts`, which are given by position, into batches in order of maturity."""
    groups: dict[Hashable, list[int]] = {}
    for position in sorted(contracts, key=lambda position: contracts[position].maturity):
        groups.setdefault(_form(contracts[position]), []).append(position)
    found = []
    for group in groups.values():
        for start in range(0, len(group), _MOST_TRADES):
            positions = group[start : start + _MOST_TRADES]
            found.append(Batch(positions, [contracts[position] for position in positions], seed))
    return found


def _terms(contract: Contract) -> dict[str, object]:
    return {field.name: getattr(contract, field.name) for field in dataclasses.fields(contract)}


def _form(contract: Contract) -> Hashable:
    """What the contracts of a batch share: everything but their prices and amounts."""
    shared = [
        float if isinstance(term, float) and name not in ("maturity", "start", "end") else term
        for name, term in _terms(contract).items()
    ]
    return type(contract), *shared
