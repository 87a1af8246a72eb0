"""Least squares for the small, nearly singular systems of rational fitting."""

from scipy.linalg import lapack

from rcs._support.checks import Array


def least_squares(matrix: Array, wanted: Array) -> Array:
    """The x that brings matrix·x nearest to `wanted`, which has a column for each problem.

    LAPACK's QR routine is called directly. `lstsq` takes several times as long at these sizes, and drops the
    small singular values on which the last digits of a fit depend.
    """
    return lapack.dgels(matrix, wanted)[1][: matrix.shape[1]]
