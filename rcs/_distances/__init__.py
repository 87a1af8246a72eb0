"""Distances between closed sets and between paths, each with a proved bracket. See docs/distances.md.

The public functions are in the modules named `*_metric` and `curve_metrics`. Throughout, d(p, A) is the
distance from a point p to a set A. A search runs over the points of a figure called `near`, and measures
from them to one called `far`.

Between sets, `scenes` turns both into bounded figures. `segments`, `areas` and `arcs` then search those
parts of the plane by branch and bound, and all narrow one `bracket`. Between paths, `tracing` looks for
the least radius at which `free_space` finds a way along both `curves`.
"""

from rcs._distances.attouch_wets_metric import attouch_wets, attouch_wets_terms
from rcs._distances.curve_metrics import frechet, skorokhod
from rcs._distances.hausdorff_metric import excess, hausdorff, witness

__all__ = ["attouch_wets", "attouch_wets_terms", "excess", "frechet", "hausdorff", "skorokhod", "witness"]
