"""One model for a whole surface, whose parameters are constant between the quoted maturities."""

from dataclasses import dataclass

from feh._market.fits import Fit
from feh._models import FastExcursionHeston


@dataclass(frozen=True, eq=False)
class SurfaceFit:
    model: FastExcursionHeston
    smiles: tuple[Fit, ...]
