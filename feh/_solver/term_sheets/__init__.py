"""Claims whose parameters or barriers change with time. See docs/term-sheets.md."""

from feh._solver.term_sheets.claims import hitting, is_needed, obstacle, surviving

__all__ = ["hitting", "is_needed", "obstacle", "surviving"]
