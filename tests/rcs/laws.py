"""What the distances must obey. Each law takes the examples that the strategies above it draw."""

import numpy as np
from hypothesis import strategies as st

import rcs
from rcs import strategies

LAWS = {}
BALLS = 2
NEAR = rcs.Rectangle(price=(-1, 1), time=(0, 1))  # in here few terms are lost to their cap of 1
WIDE = rcs.Rectangle(price=(-2, 2), time=(0, 2))
ROUNDING = 1e-13

SETS = strategies.closed_sets(window=NEAR, max_size=5, max_parts=2)
ANY_SETS = strategies.closed_sets(
    window=WIDE, max_size=5, max_parts=2, allow_empty=True, allow_unbounded=True
)
SEQUENCES = strategies.convergent_sequences(window=WIDE, max_size=6, radius=BALLS)


def law(*examples):
    def register(function):
        LAWS[function.__name__] = function, st.tuples(*examples)
        return function

    return register


def terms(a, b):
    return rcs.attouch_wets_terms(a, b, BALLS)


def at_most(smaller, larger):
    """Whether the inequality holds, as far as the proved errors can tell."""
    gap = larger - smaller
    return np.all(gap.value >= -gap.error - ROUNDING)


def equal(one, other):
    return at_most(one, other) and at_most(other, one)


@law(SEQUENCES, st.sampled_from([1, 3, 10, 100, 10**4]))
def lemma_c1_quantitative(sequence, n):
    """Once time has passed 2k + |price(0)| on both curves, term k is at most their uniform distance."""
    curve = sequence(n)
    limit = sequence.limit
    assert at_most(terms(curve.graph, limit.graph), curve.uniform_distance(limit))


@law(strategies.convergent_sequences(max_size=5, radius=12))
def lemma_c1_convergence(sequence):
    """The distance vanishes, whatever the curves go on to do after their last knots."""
    curve, limit = sequence(10**5), sequence.limit
    unseen = min(curve.time[-1], limit.time[-1])
    distance = rcs.attouch_wets(curve.graph, limit.graph, tol=1e-4, horizon=unseen)
    assert distance.value + distance.error <= sequence.bound(10**5) + 2**-12 + 2e-4


@law(ANY_SETS, ANY_SETS)
def symmetric_and_bounded(a, b):
    distance = rcs.attouch_wets(a, b, tol=1e-4)
    assert equal(distance, rcs.attouch_wets(b, a, tol=1e-4))
    assert 0 <= distance.value <= min(1, rcs.hausdorff(a, b).value + 2e-9) + ROUNDING


@law(ANY_SETS, st.floats(-1, 1), st.floats(0, 1))
def zero_just_for_equal_sets(a, price, time):
    assert terms(a, a | a).value.max() <= ROUNDING
    assert equal(min(a.distance((price, time)), 1), terms(a, a | rcs.Points(price, time))[-1])


@law(SETS, SETS, SETS)
def triangle_inequality(a, b, c):
    assert at_most(terms(a, c), terms(a, b) + terms(b, c))
    assert at_most(rcs.hausdorff(a, c), rcs.hausdorff(a, b) + rcs.hausdorff(b, c))


@law(SETS, SETS)
def no_point_of_the_ball_beats_the_supremum(a, b):
    angles, radii = np.linspace(0, np.pi, 101), np.linspace(0, 1, 11)[:, None, None]
    ball = radii * np.column_stack([np.cos(angles), np.sin(angles)])
    assert at_most(min(np.abs(a.distance(ball) - b.distance(ball)).max(), 1), terms(a, b)[0])


@law(
    strategies.representations(window=NEAR, min_size=2, max_size=5),
    SETS,
    st.lists(st.floats(0, 1), max_size=4),
)
def invariant_under_reparametrisation(curve, other, stops):
    old = np.sort([0, 0.5, 0.5, *stops, 1]) * curve.x[-1]
    retraced = curve.reparametrise(np.arange(len(old)) ** 2, old)
    assert equal(terms(retraced.graph, curve.graph), 0)
    assert equal(terms(retraced.graph, other), terms(curve.graph, other))


def cells(window, step):
    """The lowest corners of the squares that tile a window."""
    return np.array(np.meshgrid(np.arange(*window.price, step), np.arange(*window.time, step))).reshape(2, -1)


def square(corner, side):
    return rcs.Rectangle(*((low, low + side) for low in corner))


@law(SETS, SETS)
def hits_and_misses_fix_the_distance(a, b, step=1 / 16):
    """Sets that hit and miss the same small squares are close, so Fell convergence implies Attouch-Wets'."""
    corners = cells(NEAR, step)
    seen = [rcs.Points(*corners[:, each.hits(square(corners, step))] + step / 2) for each in (a, b)]
    gap = terms(a, b) - terms(*seen)
    assert np.all(np.abs(gap.value) <= step * np.sqrt(2) + gap.error)


@law(SETS, SETS)
def the_distance_fixes_hits_and_misses(a, b):
    """Where `a` hits a square, `b` hits it widened by the term: Attouch-Wets convergence gives Fell's."""
    term = terms(a, b)[-1]
    reach, corners = term.value + term.error + ROUNDING, cells(NEAR, 0.125)
    if reach < 1:
        compact, widened = square(corners, 0.125), rcs.Interior(square(corners - reach, 0.125 + 2 * reach))
        assert np.all(b.hits(widened)[a.hits(compact)])
        assert np.all(b.misses(compact)[a.misses(widened)])
