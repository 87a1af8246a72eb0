"""The solution that one scheme gives, stage by stage from the payoff back to today."""

import numpy as np

from feh._laws.expansions.modes import UnresolvedError
from feh._laws.generators import Generator
from feh._solver.modal import tails
from feh._solver.modal.evaluation import evaluate
from feh._solver.modal.resolvents import resolve
from feh._solver.modal.schemes import Scheme
from feh._solver.modal.stages import Batch
from feh._solver.modal.tails import Tail
from rcs._support.checks import Array

_NUMBERS_AT_ONCE = 500_000  # in the largest array, which bounds the memory


class Solution:
    """The value v of a batch, which solves ∂v/∂t = Av + discount·(1 - v) and vanishes at the barriers.

    A is the generator, and t the time that is left. With `over_barriers` the batch is a single touch, and
    the value is the integral of its probability over all farther barriers, in units of this one.
    """

    def __init__(self, scheme: Scheme, generator: Generator, discount: float, over_barriers: bool) -> None:
        self.scheme = scheme
        self.discount = discount
        self.over_barriers = over_barriers
        self.modes = [scheme.basis.modes(generator, rule.nodes + scheme.shift) for rule in scheme.rules]

    def read(self, batch: Batch, derivatives: int = 0, in_time: bool = False) -> Array:
        """The value and its first `derivatives` in the log-spot, as (order, state, trade).

        Today's state comes first. With `in_time`, each is also differentiated in the duration of the stage
        that begins today.
        """
        states = self.modes[0].readings
        parts = []
        for chunk in batch.chunks(self._profiles_at_once()):
            function = self._function(chunk, in_time)
            parts.append(
                [evaluate(function, state, chunk.spot, chunk.profile, derivatives) for state in states]
            )
        return np.concatenate(parts, axis=2).swapaxes(0, 1)

    def _profiles_at_once(self) -> int:
        modes = self.modes[0]
        size = modes.shapes.size if len(self.modes) == 1 else modes.exponents.size**2
        return max(_NUMBERS_AT_ONCE // max(size, modes.conditions[1].size), 1)

    def _function(self, batch: Batch, in_time: bool) -> list[Tail]:
        """Today's value as a function of the log-spot, found backwards from the payoff."""
        constant = self.modes[0].constant
        corridor = batch.stages[-1].corridor
        if batch.side:
            function = tails.payoff(batch.strike, batch.side, constant)
        else:
            function = tails.one(corridor, len(batch.strike), constant)
        for index in range(len(batch.stages) - 1, 0, -1):
            function = self._before_stage(batch, index, function, in_time=False)
            function = tails.real_part(tails.confined(function, batch.stages[index].corridor))
        function = self._before_stage(batch, 0, function, in_time)
        return _integral_over_barriers(function, corridor) if self.over_barriers else function

    def _before_stage(self, batch: Batch, index: int, function: list[Tail], in_time: bool) -> list[Tail]:
        """The value within a stage's corridor as it begins, if it ends with the value `function`."""
        duration, corridor = batch.stages[index]
        rule = self.scheme.rules[index]
        modes = self.modes[index]
        # The rule is for the generator less the shift, and the discount comes on top of that.
        growth = self.scheme.shift - self.discount
        weights = rule.weights(duration, 0)
        if in_time:
            weights = growth * weights + rule.weights(duration, 1)
        weights = weights * np.exp(growth * duration)[:, None]

        # The term discount·1 in the equation has the transform discount/(λ - discount).
        sources = [(tail, weights) for tail in function]
        if self.discount:
            of_one = weights * self.discount / (rule.nodes + growth)
            sources += [(tail, of_one) for tail in tails.one(corridor, len(duration), modes.constant)]
        return resolve(modes, corridor, sources)


def _integral_over_barriers(missing: list[Tail], corridor: tails.Corridor) -> list[Tail]:
    """From the probability of missing a barrier B to the integral of that of hitting any farther one, over B.

    The probability of hitting is minus the waves that leave the barrier. Over the barriers beyond B, a
    wave (spot/barrier)^x has the integral B·(spot/B)^x/|x - 1|.
    """
    side = 1 if corridor.lower is None else -1
    integral = []
    for tail in missing:
        if tail.direction == -side and tail.exponents.all():
            decay = side * (tail.exponents - 1)
            if not np.all(decay.real > 0):
                raise UnresolvedError("the integral over the barriers diverges")
            integral.append(tail._replace(coefficients=-tail.coefficients / decay[:, None]))
    return integral
