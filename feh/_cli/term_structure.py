"""A model for any maturity, from the fits at the quoted ones."""

import math
from collections.abc import Sequence

import numpy as np

import feh


def market_at(maturity: float, fits: Sequence[feh.Fit]) -> dict[str, float]:
    """The parameters at `maturity`: those of the nearest fit outside the quoted range, interpolated within.

    What accrues with time (σ²T, rT and qT) is linear between two maturities, and so are spot, ρ and γ.
    """
    maturities = np.array([fit.maturity for fit in fits])
    time = np.clip(maturity, maturities[0], maturities[-1])

    def fitted(name: str) -> np.ndarray:
        return np.array([getattr(fit.model, name) for fit in fits])

    def linear(levels: np.ndarray) -> float:
        return float(np.interp(time, maturities, levels))

    def accrued(rates: np.ndarray) -> float:
        return linear(rates * (maturities / time))

    return {
        "spot": linear(fitted("spot")),
        "r": accrued(fitted("r")),
        "q": accrued(fitted("q")),
        "sigma": math.sqrt(accrued(fitted("sigma") ** 2)),
        "rho": linear(fitted("rho")),
        "gamma": linear(fitted("gamma")),
    }
