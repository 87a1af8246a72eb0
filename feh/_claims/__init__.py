"""Claims: the three means that a model computes, and of which every contract is a sum."""

from feh._claims.claims import Claim, Extreme, Hit, Survival, is_european
from feh._claims.region import PAST, Region

__all__ = ["PAST", "Claim", "Extreme", "Hit", "Region", "Survival", "is_european"]
