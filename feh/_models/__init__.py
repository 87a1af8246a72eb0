"""Models: random closed sets that choose between the solver and simulation."""

from feh._models.base import Model
from feh._models.families import FastExcursionHeston, FastReversionHeston, Heston, Subordinated
from feh._models.regions import above, below

__all__ = ["FastExcursionHeston", "FastReversionHeston", "Heston", "Model", "Subordinated", "above", "below"]
