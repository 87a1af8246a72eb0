"""Distances between closed sets, each with a proved bracket."""

from rcs._distances.measures import attouch_wets, attouch_wets_terms, excess, hausdorff, witness

__all__ = ["attouch_wets", "attouch_wets_terms", "excess", "hausdorff", "witness"]
