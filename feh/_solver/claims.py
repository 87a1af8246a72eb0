"""The means of claims. Each is None where the solver turns out not to resolve it."""

import numpy as np

from feh._claims import Claim, Extreme, Hit, Survival
from feh._laws import Law
from feh._solver import term_sheets
from feh._solver.routes import solve
from feh._solver.threads import single_blas_thread
from feh._solver.translation import Translation
from rcs import Estimate


def obstacle(law: Law, claim: Claim) -> str | None:
    """What the solver cannot take in this claim, if anything."""
    if not law.has_cumulant:
        return "a clock without a laplace_exponent"
    if isinstance(claim, Extreme):
        return None
    region = claim.region
    generator = law.pieces(0)[0].law.generator()
    if term_sheets.is_needed(law, claim):
        return term_sheets.obstacle(law, claim)
    if generator.levy is None and np.any((region.start == region.end) & (region.start > 0)):
        return "the classical Heston model, with a barrier that is watched on dates"
    # Whether a process with jumps lands on an exact level is settled on scales that no mesh reaches.
    if region.is_level.any() and not generator.excursions:
        return "a rectangle of a single price, under a model without excursions"
    return None


def hitting(law: Law, claim: Hit, tol: float) -> Estimate | None:
    """E[exp(-discount·τ); the set hits the region], where τ is the time at which it first does."""
    with single_blas_thread():
        if term_sheets.is_needed(law, claim):
            return term_sheets.hitting(law, claim, tol)
        translation = Translation.of(law, claim)
        missing, _ = solve(translation.generator, translation.problem, tol)
    if np.isinf(missing.error).any():
        return None
    most = translation.problem.most
    value = translation.unit * np.clip(1 - missing.value, 0, most)
    error = translation.unit * np.minimum(missing.error, most)
    return Estimate(value.reshape(claim.shape), error.reshape(claim.shape), "solver")


def surviving(law: Law, claim: Survival, vanilla: Estimate, tol: float) -> Estimate | None:
    """The part of a `vanilla`'s mean payoff that is earned while the set misses the region."""
    with single_blas_thread():
        if term_sheets.is_needed(law, claim):
            return term_sheets.surviving(law, claim, vanilla, tol)
        translation = Translation.of(law, claim)
        share, is_clear = solve(translation.generator, translation.problem, translation.tightened(tol))
    if np.isinf(share.error).any():
        return None
    value = np.clip((translation.unit * share.value).reshape(claim.shape), 0, vanilla.value)
    error = np.minimum((translation.unit * share.error).reshape(claim.shape), vanilla.value)
    return Estimate(
        np.where(is_clear.reshape(claim.shape), vanilla.value, value), error + vanilla.error, "solver"
    )
