"""Distances between closed sets and between paths, each with a proved bracket."""

from rcs._distances.attouch_wets_metric import attouch_wets, attouch_wets_terms
from rcs._distances.curve_metrics import frechet, skorokhod
from rcs._distances.hausdorff_metric import excess, hausdorff, witness

__all__ = ["attouch_wets", "attouch_wets_terms", "excess", "frechet", "hausdorff", "skorokhod", "witness"]
