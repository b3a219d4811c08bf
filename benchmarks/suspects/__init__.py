"""Model-written solvers for scoring the audit: a few right ones, and many with one plausible slip each.

Each takes an instance's JSON form and returns an answer's, as a program under audit does.
"""

from . import covers, held_out, k_cuts, multicuts, multiway_input, multiway_rules, multiway_search, variants
from .registry import SUSPECTS

__all__ = [
    "SUSPECTS",
    "covers",
    "held_out",
    "k_cuts",
    "multicuts",
    "multiway_input",
    "multiway_rules",
    "multiway_search",
    "variants",
]
