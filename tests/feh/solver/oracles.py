"""Other ways to the solver's numbers."""

from dataclasses import dataclass
from unittest import mock

import numpy as np
from scipy import special

import feh


def by_elements():
    """A context in which the modal solver takes no trade, so that all go to the finite elements."""
    return mock.patch("feh._solver.modal.expansion.batches", return_value=[])


def by_modes():
    """A context in which it is a failure to turn to the finite elements."""
    return mock.patch("feh._solver.elements.solve", side_effect=AssertionError("the modes fell short"))


def touch_by_reflection(model, barrier, maturity):
    """The touch probability of a connected set without carry or correlation, from the law of the close.

    Given the clock, the price is a geometric Brownian motion, and the reflection principle applies.
    """
    beyond, mirrored = (feh.below, feh.above) if barrier < model.spot else (feh.above, feh.below)
    ending = model.capacity(beyond(barrier, maturity, start=maturity))
    reflected = model.capacity(mirrored(model.spot**2 / barrier, maturity, start=maturity))
    return ending + reflected * (model.spot / barrier)


@dataclass(frozen=True)
class CGMY(feh.Clock):
    """The clock on which a Brownian motion of unit variance and the drift `theta` is the CGMY process."""

    c: float
    g: float
    m: float
    y: float

    complete = True

    @property
    def theta(self):
        return (self.g - self.m) / 2

    def laplace_exponent(self, lam):
        root = np.sqrt(self.theta**2 - 2 * lam + 0j)
        p = -2 * lam / (self.theta + np.sign(self.theta) * root)  # solves theta·p + p²/2 = -lam
        up = self.m**self.y * special.expm1(self.y * special.log1p(-p / self.m))
        down = self.g**self.y * special.expm1(self.y * special.log1p(p / self.g))
        exponent = -self.c * special.gamma(-self.y) * (up + down)
        return exponent if np.iscomplexobj(lam) else exponent.real

    def model(self, **market):
        return feh.Subordinated(**market, sigma=1, theta=self.theta, clock=self).without_excursions()
