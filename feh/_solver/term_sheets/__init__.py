"""Claims whose parameters or barriers change with time. See docs/term-sheets.md.

`groups` gathers the trades that share their barriers, `measure` gives their laws in order of time, and
`means` hands both to the finite elements as a sheet.
"""

from feh._solver.term_sheets.claims import hitting, surviving
from feh._solver.term_sheets.obstacles import is_needed, obstacle

__all__ = ["hitting", "is_needed", "obstacle", "surviving"]
