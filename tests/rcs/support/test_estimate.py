import itertools
import operator
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

from rcs import AccuracyWarning, Estimate
from rcs._support.estimate import muted, proportion, stack, warn_if_short

half = Estimate(0.5, 0.125, "solver")
prices = Estimate([2.0, -1.0], [0.25, 0.5], "solver")
worth = Estimate([20, 20], [2.5, 10], "solver")  # ten of the first bought, and twenty of the second sold


def ends(estimate):
    return estimate.value - estimate.error, estimate.value + estimate.error


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "pow"])
def test_an_error_is_the_farthest_that_the_operands_could_move_the_result(name):
    operate = getattr(operator, name)
    left = Estimate([[3.0], [0.7]], [[0.25], [0.1]], "solver")
    right = Estimate([2.0, -1.5], [0.3, 0.2], "simulation")
    exact = Estimate(right.value, 0, "")
    for a, b, result in [
        (left, right, operate(left, right)),
        (left, exact, operate(left, right.value)),
        (Estimate(left.value, 0, ""), right, operate(left.value, right)),
    ]:
        moves = [operate(x, y) - result.value for x, y in itertools.product(ends(a), ends(b))]
        assert_allclose(result.value, operate(a.value, b.value))
        assert_allclose(result.error, np.abs(moves).max(axis=0))
    assert (operate(left, right) + left).method == "solver + simulation"


def test_errors_near_zero_and_infinity():
    vague = Estimate(1.0, 2.0, "m")
    assert (1 / vague).error == (1 / Estimate(1, 1, "m")).error == (vague**-2).error == np.inf
    assert (1 / Estimate(1, 1.5, "m")).error == np.inf
    assert 1 / Estimate(0.5, 0.25, "m") == Estimate(2, 2, "m")
    assert vague ** Estimate(2, 1, "m") == Estimate(1, 26, "m")  # only a whole power takes a negative base
    assert vague**0.5 == Estimate(1, 1, "m")
    assert Estimate(-1, 2, "m") ** 2 == Estimate(1, 8, "m")
    assert 0 * Estimate(1, np.inf, "m") == Estimate(0, 0, "m")
    assert ([0, 1] @ Estimate([1, 1], np.inf, "m")).error == np.inf
    assert Estimate(np.inf, 0, "m") * 2 + np.inf == Estimate(np.inf, 0, "m")
    with pytest.warns(RuntimeWarning, match="divide by zero"):
        assert (half / 0).error == np.inf


def test_what_has_no_answer_is_refused():
    with pytest.raises(ValueError, match="arithmetic on an Estimate must give a number, got nan at index 1"):
        prices**0.5
    with pytest.raises(ValueError, match="an operand of an Estimate must be a number, got nan at index 1"):
        pd.Series([1, None]) * prices
    with pytest.raises(ValueError, match="no masked entries"):
        np.ma.array([1, 2], mask=[0, 1]) * prices
    with pytest.raises(TypeError, match="one number has no length"):
        sum(half)
    with pytest.raises(TypeError, match=r"shape \(2,\) is not one number"):
        float(prices)
    with pytest.raises(ValueError, match="one shape"):
        stack([half, prices])
    for value, error in (np.nan, 0.0), (0.0, np.nan), (0.0, -1e-300):
        with pytest.raises(ValueError, match="(value|error) must be"):
            Estimate(value, error, "m")
    with pytest.raises(TypeError, match="method must be text"):
        Estimate(1.0, 0.0, None)


@pytest.mark.parametrize("container", [list, tuple, np.array, pd.Series, pd.Index])
def test_quantities_times_prices(container):
    quantities = container([10, -20])
    assert quantities * prices == prices * quantities == worth
    assert quantities @ prices == prices @ quantities == sum(worth) == Estimate(40, 12.5, "solver")
    assert quantities * half == Estimate([5, -10], [1.25, 2.5], "solver")
    assert list(quantities > prices) == list(prices.__lt__(quantities)) == [True, False]


def test_products_of_vectors_and_masks():
    assert (prices * prices).sum() == prices @ prices
    assert [[1, 2], [0, -1]] @ prices == Estimate([0, 1], [1.25, 0.5], "solver")
    assert np.array([True, False]) * prices == Estimate([2, 0], [0.25, 0], "solver")


def test_estimates_in_a_list_or_a_column_keep_their_errors():
    assert [half, 1] + prices == Estimate([2.5, 0], [0.375, 0.5], "solver")  # noqa: RUF005
    assert pd.Series(list(prices)) + half == prices + half
    assert [[half], [half]] * prices == stack([half * prices] * 2)
    assert stack([]).shape == (0,)


def test_a_data_frame_takes_the_values():
    book = pd.DataFrame({"quantity": [10, -20], "price": prices, "same": half.value}, index=["a", "b"])
    book["worth"] = book.quantity * prices
    assert book.worth.to_dict() == {"a": 20, "b": 20}
    assert book.price.dtype == book.worth.dtype == float
    assert (book.quantity > prices).to_dict() == {"a": True, "b": False}


def test_reductions():
    table = Estimate([[1, 5], [4, 2]], [[0.5, 0], [0.25, 1]], "m")
    assert table.sum() == np.sum(table) == Estimate(12, 1.75, "m")
    assert table.sum(axis=1, keepdims=True) == Estimate([[6], [6]], [[0.5], [1.25]], "m")
    assert table.mean(0) == np.mean(table, axis=0) == Estimate([2.5, 3.5], [0.375, 0.5], "m")
    assert np.cumsum(table, axis=0) == Estimate([[1, 5], [5, 7]], [[0.5, 0], [0.75, 1]], "m")
    assert table.max(axis=1) == Estimate([5, 4], [0.5, 1], "m")
    assert np.min(table) == Estimate(1, 1, "m")
    assert np.max(table, where=table > 4, initial=0) == Estimate(5, 0, "m")
    assert np.max(table, axis=0, keepdims=True).error.shape == (1, 2)
    assert half.sum() == half
    assert (table.shape, table.ndim, table.size, len(table[:1]), half.ndim) == ((2, 2), 2, 4, 1, 0)


def test_each_entry_keeps_its_error_in_another_shape():
    table = Estimate([[1, 2, 3], [4, 5, 6]], [[0.1, 0.2, 0.3], [0.4, 0.5, 0.6]], "m")
    assert table.T[2, 0] == table.reshape(3, 2)[1, 0] == table.reshape((-1, 1))[2, 0] == table[0, 2]
    assert table.ravel() == Estimate(range(1, 7), np.arange(1, 7) / 10, "m")
    assert half.ravel().reshape(()) == half.T == half
    assert type(np.reshape(table, 6)) is type(np.transpose(table)) is np.ndarray


def test_signs_comparisons_and_rounding():
    assert abs(prices) == Estimate([2, 1], prices.error, "solver")
    assert -(+prices) == Estimate([-2, 1], prices.error, "solver")
    assert (half > 0.5, half >= 0.5, half < 0.5, half <= 0.5, half == 0.5, half != 0.5) == (0, 1, 0, 1, 1, 0)
    assert (prices > half).tolist() == (prices == [2, 2]).tolist() == [True, False]
    assert max(prices) == prices[prices > 0][0] == sorted(prices)[1]
    assert (round(half * 3.3), round(half / 3, 2), bool(half), bool(0 * half)) == (2, 0.17, True, False)
    assert (int(half * 3.9), int(half * -3.9)) == (1, -1)
    assert (round(prices / 3).tolist(), round(prices / 3, 1).tolist()) == ([1, 0], [0.7, -0.3])


def test_equal_estimates_agree_in_value_error_and_method():
    others = Estimate(1, 0.125, "solver"), Estimate(0.5, 1, "solver"), Estimate(0.5, 0.125, "other")
    for other in *others, None, "text":
        assert (half == other, other == half, half != other) == (False, False, True)
    copy = pickle.loads(pickle.dumps(prices))
    assert (copy == prices, copy != prices, copy.value.flags.writeable) == (True, False, False)
    assert not Estimate([1, 2], 0, "m").error.flags.writeable
    with pytest.raises(AttributeError):
        half.error = 0


@pytest.mark.parametrize("shapes", [((3,), (2, 1)), ((2, 1), (3,))])
def test_the_value_and_the_error_broadcast_together(shapes):
    both = Estimate(np.ones(shapes[0]), np.ones(shapes[1]), "m")
    assert both.value.shape == both.error.shape == (2, 3)


def test_numpy_and_matplotlib_see_the_values():
    assert type(np.exp(prices)) is np.ndarray
    assert np.allclose(prices, [2, -1])
    assert np.asarray([half, half]).tolist() == [float(half)] * 2
    assert np.asarray(prices, dtype=int).dtype == np.array([1]).dtype
    assert np.stack([prices, prices]).shape == (2, 2)
    assert half == pytest.approx(0.5)
    axis = Figure().add_subplot()
    (line,) = axis.plot(prices, prices)
    axis.errorbar([0, 1], prices, prices.error)
    axis.bar([0, 1], prices)
    axis.fill_between([0, 1], prices - 1, prices + 1)
    assert line.get_xydata().tolist() == [[2, 2], [-1, -1]]


def test_how_an_estimate_prints():
    assert (f"{half:.2f}", f"{half}") == ("0.50", "Estimate(0.5 ± 0.12, 'solver')")
    assert (f"{half:>6.1%}", f"{prices:+.1f}") == (" 50.0%", "[+2.0 -1.0]")
    assert repr(prices) == "Estimate([ 2. -1.] ± at most 0.5, 'solver')"
    assert repr(prices[:0]) == "Estimate([] ± at most 0, 'solver')"


@pytest.mark.parametrize("n", [1, 2, 7, 40])
def test_a_proportion_has_the_longer_arm_of_the_exact_95_per_cent_interval(n):
    found = proportion(np.arange(n + 1), n)
    assert found.method == "simulation"
    assert proportion([[n, 0], [1, n]], n) == found[np.array([[n, 0], [1, n]])]
    for hits, share in enumerate(found):
        low, high = stats.binomtest(hits, n).proportion_ci(0.95, "exact")
        assert share.value == hits / n
        assert share.error == pytest.approx(max(hits / n - low, high - hits / n))


def test_the_warning_names_the_worst_entry_and_blames_the_caller():
    def public(tol):
        return warn_if_short(prices, tol)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert public([0.25, 0.5]) is prices
        with muted():
            public(0.1)
        public([0.01, 0.4])
    (warning,) = caught
    assert (warning.category, warning.filename) == (AccuracyWarning, __file__)
    assert warning.lineno != public.__code__.co_firstlineno + 1
    assert str(warning.message) == "tol=0.01 was not met: the error is 0.25"


def test_an_estimate_that_is_built_from_estimates_keeps_their_errors():
    first = Estimate(1, 0.5, "solver")
    second = Estimate(2, 0.25, "solver")
    assert Estimate([first, second, 3], 0, "solver") == Estimate([1, 2, 3], [0.5, 0.25, 0], "solver")
    assert Estimate(first, 0.125, "mine") == Estimate(1, 0.625, "mine")


@pytest.mark.parametrize(
    "use",
    [
        lambda x: x.round(1),
        lambda x: np.round(x, 1),
        lambda x: x.tolist(),
        lambda x: x[0].item(),
        lambda x: (x.argmin(), x.argmax(), np.argmax(x)),
        lambda x: (x // 2, x % 2, [7, 8] // x, np.array([7, 8]) % x, pd.Series([7, 8]) // x, x // x),
        lambda x: (divmod(x[0], 1), divmod(7, x[0])),
    ],
)
def test_rounding_and_conversions_give_what_the_plain_array_gives(use):
    value = np.array([1.57, -2.26])
    assert np.array_equal(use(Estimate(value, 0.01, "solver")), use(value))
