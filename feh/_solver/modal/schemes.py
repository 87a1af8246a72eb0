"""Discretisations of a batch: a basis for the hidden state, and rules that go back to time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from feh._laws.expansions.modes import Basis, Demand, UnresolvedError
from feh._laws.generators import Generator
from feh._laws.marginal import Complex
from feh._solver.modal import inversion
from feh._solver.modal.stages import Batch

GAIN = 15.0  # in accuracy, from one scheme to the next: enough for their distance to be the first one's error

_GROWTH = 1.2  # of the basis from one scheme to the next at least, and then by two more functions
_STAGGER = 0.37  # between the nodes of successive stages, whose modes would otherwise resonate
_MOST_WAVES = 4000  # in one of several stages, whose work is quadratic in them: about a second


@dataclass(frozen=True, eq=False)
class Scheme:
    """A basis, and a rule for each stage. Together they aim at the error `accuracy`.

    The nodes are moved right by `shift`, a rate at least as great as that of anything that grows.
    """

    basis: Basis
    rules: list[inversion.Rule]
    shift: float
    accuracy: float


def ever_finer(
    generator: Generator, batch: Batch, demand: Demand, symbols: Complex | None, shift: float
) -> Iterator[Scheme]:
    """A scheme that meets `demand`, and then ones that are each `GAIN` times as accurate as the last."""
    rules_by_stage = []
    for index, stage in enumerate(batch.stages):
        span = inversion.Span(stage.duration.min(), stage.duration.max(), stagger=_STAGGER * index)
        rules_by_stage.append(inversion.ever_finer(symbols, span, demand.accuracy, GAIN))
    while True:
        basis = generator.basis(demand)
        rules = [next(of_stage) for of_stage in rules_by_stage]
        if len(rules) > 1 and basis.size * max(len(rule.nodes) for rule in rules) > _MOST_WAVES:
            raise UnresolvedError("the stages would take too long")
        yield Scheme(basis, rules, shift, demand.accuracy)
        demand = replace(demand, accuracy=demand.accuracy / GAIN, least_size=int(_GROWTH * basis.size) + 2)
