"""Which claims are term sheets, and which of those the solver cannot take."""

import numpy as np

from feh._claims import Hit, Region, Survival
from feh._laws import Law
from feh._laws.piecewise import breaks
from feh._solver.elements.sheet import Leg, levels_of
from feh._solver.term_sheets.groups import Group, groups_of
from feh._solver.term_sheets.measure import Measure
from rcs._support import checks

MAX_RECTANGLES = 4  # in an ordinary trade, for which there are quicker methods
MAX_PARTS = 20_000  # rectangles, and as many sloping sides: enough for two barriers on 10,000 dates
MAX_LEVELS = 8  # of barriers at one time. The mesh is graded into each, and its cost is cubic

_RISK = 1e-9  # of reaching a barrier that counts as out of reach, before any tolerance is known


def is_needed(law: Law, claim: Hit | Survival) -> bool:
    """Whether the claim is more than a few rectangles under constant parameters."""
    region = claim.region
    horizon = region.horizon if isinstance(claim, Hit) else claim.maturity.max(initial=0)
    if isinstance(claim, Hit) and any(breaks(claim.discount) < horizon):
        return True
    return len(law.pieces(horizon)) > 1 or region.count > MAX_RECTANGLES or not region.rest.is_empty


def obstacle(law: Law, claim: Hit | Survival) -> str | None:
    """What the solver cannot take in such a claim, if anything. One that is too large is refused."""
    region = claim.region
    if any(piece.law.generator().levy is None for piece in law.pieces(region.horizon)):
        return "dates, steps, a moving barrier or a changing rate under the Heston model"
    checks.count("the number of rectangles in region", region.count, 0, MAX_PARTS)
    if _is_plain(region):
        return None
    measure = Measure.of(law, claim)
    found = (_obstacle_in(group, measure.legs(group.horizon)) for group in groups_of(claim))
    return next(filter(None, found), None)


def _is_plain(region: Region) -> bool:
    """Whether the region is made of rectangles with some height, and can never have too many barriers."""
    bands = np.count_nonzero((region.low > 0) & (region.high < np.inf), axis=-1)
    most_levels = 2 * np.max(bands, initial=0) + 2  # all the half-lines merge into two
    return bool(region.rest.is_empty and most_levels <= MAX_LEVELS and not region.is_level.any())


def _obstacle_in(group: Group, legs: list[Leg]) -> str | None:
    sloping = {edge._replace(turn=0) for edge in group.outline.edges if edge.first != edge.last}
    checks.count("the number of sloping sides of region", len(sloping), 0, MAX_PARTS)
    if not group.is_open.any():
        return None
    if not any(leg.law.sigma for leg in legs):
        return "a barrier that moves, under a model without volatility" if sloping else None
    barriers = group.barriers(legs, _RISK)
    if barriers is None:
        return "a region with two barriers that do not move in proportion"
    watches = [watch for version in barriers.versions for watch in version]
    if any(len(levels_of(watch.bands + watch.date)) > MAX_LEVELS for watch in watches):
        return f"a region with more than {MAX_LEVELS} barriers at one time"
    # Whether a process with jumps lands on an exact level is settled on scales that no mesh reaches.
    has_line = any(low == high for watch in watches for low, high in watch.bands)
    if has_line and not all(leg.law.excursions for leg in legs):
        return "a line, under a model without excursions"
    return None
