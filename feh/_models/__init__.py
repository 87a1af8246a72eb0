"""Models: random closed sets that hold a law and choose a numerical method."""

from feh._models.base import Model
from feh._models.fast import FastExcursionHeston, FastReversionHeston
from feh._models.heston import Heston
from feh._models.rectangles import above, below
from feh._models.subordinated import Subordinated

__all__ = ["FastExcursionHeston", "FastReversionHeston", "Heston", "Model", "Subordinated", "above", "below"]
