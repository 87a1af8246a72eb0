"""Resolvents of a generator that is killed outside a corridor.

Without barriers, the resolvent of a tail is a tail with the same exponents, and waves that leave its anchor
both ways. More waves leave each barrier, with the amplitudes that make the sum vanish there.
"""

import numpy as np

from feh._laws.expansions.modes import Modes
from feh._laws.marginal import Complex
from feh._solver.modal.tails import Corridor, Tail
from rcs._support.checks import Array


def resolve(modes: Modes, corridor: Corridor, sources: list[tuple[Tail, Complex]]) -> list[Tail]:
    """Σ weight·(node - A)⁻¹ tail within the corridor, over the nodes and the `sources`.

    A is the generator with these `modes`. Each source is a tail and its weights, as (profile, node).
    """
    result = []
    remainders = []
    for tail, weights in sources:
        tails, remainder = _without_barriers(modes, corridor, tail, weights)
        result += tails
        remainders.append(remainder)
    if not (corridor.barriers and sources):
        return result
    return result + _reflections(modes, corridor, np.sum(remainders, axis=0))


def _without_barriers(
    modes: Modes, corridor: Corridor, tail: Tail, weights: Complex
) -> tuple[list[Tail], list[Complex]]:
    """A solution within the corridor, and at each barrier what it leaves of the conditions there.

    Those are arrays of (profile, node, condition). A tail that starts at or behind a barrier is taken to
    have no start, and so makes no waves: at no distance, their sum would lose its digits.
    """
    starts_inside = np.ones(len(tail.anchor), dtype=bool)
    if (behind := corridor.barrier(-tail.direction)) is not None:
        tail = tail.starting_at(behind)
        starts_inside = tail.anchor != behind
    if (ahead := corridor.barrier(tail.direction)) is not None:
        weights = weights * (tail.direction * (ahead - tail.anchor) > 0)[:, None]

    response = modes.respond(tail.exponents, tail.coefficients)
    forced = response.by_term * weights[:, :, None, None]
    tails = [tail._replace(coefficients=forced.sum(axis=1))]

    remainders = {}
    conditions = modes.conditions_of(tail.exponents) if corridor.barriers else {}
    for side, barrier in corridor.barriers.items():
        if side == tail.direction:
            left = _decay(tail.exponents, side, barrier - tail.anchor)
        else:
            left = ~starts_inside[:, None]
        remainders[side] = np.tensordot(forced * left[:, None, :, None], conditions[side], ((2, 3), (1, 2)))

    if starts_inside.any():
        amplitudes = response.by_mode * (weights * starts_inside[:, None])[..., None]
        for side in -1, 1:
            leaving = -side * tail.direction * _half(amplitudes, side)
            tails.append(_waves(modes, tail.anchor, side, leaving))
            if (level := corridor.barrier(side)) is not None:
                arriving = leaving * _decay(_half(modes.exponents, side), side, level - tail.anchor)
                remainders[side] += (_half(modes.conditions[side], side) @ arriving[..., None])[..., 0]
    return tails, list(remainders.values())


def _reflections(modes: Modes, corridor: Corridor, remainders: Complex) -> list[Tail]:
    """The waves that leave the barriers and cancel `remainders`, given as (barrier, profile, node, row)."""
    wanted = -np.concatenate(remainders, axis=2)
    system = _system(modes, corridor)
    if len(system) == 1:  # one factorisation serves every profile
        amplitudes = np.linalg.solve(system[0], wanted.transpose(1, 2, 0)).transpose(2, 0, 1)
    else:
        amplitudes = np.linalg.solve(system, wanted[..., None])[..., 0]
    size = remainders.shape[-1]
    return [
        _waves(modes, barrier, -side, amplitudes[..., index * size : (index + 1) * size])
        for index, (side, barrier) in enumerate(corridor.barriers.items())
    ]


def _system(modes: Modes, corridor: Corridor) -> Complex:
    """What the waves that leave the barriers add to the conditions, as (profile, node, condition, wave).

    There is a single profile if all have the same matrix.
    """
    if corridor.lower is None or corridor.upper is None:
        (side,) = corridor.barriers
        return _half(modes.conditions[side], -side)[None]
    width = corridor.upper - corridor.lower
    if np.all(width == width[0]):
        width = width[:1]
    rising = _decay(_half(modes.exponents, 1), 1, width)
    falling = _decay(_half(modes.exponents, -1), -1, -width)
    whole = np.ones_like(rising)
    at_lower = modes.conditions[-1] * np.concatenate([whole, falling], axis=2)[:, :, None]
    at_upper = modes.conditions[1] * np.concatenate([rising, whole], axis=2)[:, :, None]
    return np.concatenate([at_lower, at_upper], axis=2)


def _decay(exponents: Complex, direction: int, offset: Array) -> Complex:
    """What is left of each exponential at each profile's `offset`, or 1 if that is not in its direction."""
    return np.exp(np.multiply.outer(direction * np.maximum(direction * offset, 0), exponents))


def _waves(modes: Modes, anchor: Array, direction: int, amplitudes: Complex) -> Tail:
    """The modes that decay in a direction, with `amplitudes` given as (profile, node, mode)."""
    shapes = _half(modes.shapes.transpose(2, 0, 1), direction).transpose(1, 2, 0)
    coefficients = (amplitudes[..., None] * shapes).reshape(len(amplitudes), -1, shapes.shape[-1])
    return Tail(anchor, direction, _half(modes.exponents, direction).ravel(), coefficients)


def _half(by_mode: Complex, direction: int) -> Complex:
    """The part of an array that belongs to the modes that decay upwards (1) or downwards (-1)."""
    half = by_mode.shape[-1] // 2
    return by_mode[..., :half] if direction > 0 else by_mode[..., half:]
