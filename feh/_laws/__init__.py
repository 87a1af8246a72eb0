"""Laws: one file for each kind of dynamics, and the clocks that they run on. See docs/source.md."""

from feh._laws.base import ConstantLaw, Law, Piece, Regularity
from feh._laws.fast import FastLaw
from feh._laws.heston import HestonLaw
from feh._laws.piecewise_law import PiecewiseLaw
from feh._laws.subordinated import SubordinatedLaw

__all__ = [
    "ConstantLaw",
    "FastLaw",
    "HestonLaw",
    "Law",
    "Piece",
    "PiecewiseLaw",
    "Regularity",
    "SubordinatedLaw",
]
