"""Claims: the three means that a model computes, and of which every contract is a sum."""

from feh._claims.claims import Claim, Extreme, Hit, Survival
from feh._claims.region import Region

__all__ = ["Claim", "Extreme", "Hit", "Region", "Survival"]
