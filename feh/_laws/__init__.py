"""Laws: one file for each kind of dynamics, and the clocks that they run on. See docs/source.md."""

from feh._laws.base import ConstantLaw, Law, Piece, Regularity
from feh._laws.fast import FastLaw
from feh._laws.heston import HestonLaw
from feh._laws.subordinated import SubordinatedLaw
from feh._laws.term_structure import TermStructure

__all__ = [
    "ConstantLaw",
    "FastLaw",
    "HestonLaw",
    "Law",
    "Piece",
    "Regularity",
    "SubordinatedLaw",
    "TermStructure",
]
