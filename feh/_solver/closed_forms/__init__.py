"""Closed forms for barriers that are watched throughout: under Black-Scholes, and at ρ = ±1."""

from feh._solver.closed_forms.trades import closed_form

__all__ = ["closed_form"]
