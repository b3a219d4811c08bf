"""The registry: every claim by name, in the order of the report."""

from . import (
    announced,
    certificates,
    checker_command,
    embedding,
    errata,
    guesses,
    labels,
    lemmas,
    local_search,
    lp_rounding,
    optima,
    proofs,
    ratios,
    reductions,
    roundings,
    trees,
    witnesses,
)
from .engine import choosing, covering, kcut, placing, relaxations, routes, shrinking, terminals, tree
from .running.claim import Claim

_MODULES = (
    witnesses,
    optima,
    labels,
    routes,
    shrinking,
    placing,
    choosing,
    covering,
    terminals,
    kcut,
    relaxations,
    tree,
    ratios,
    lp_rounding,
    embedding,
    announced,
    local_search,
    trees,
    guesses,
    reductions,
    lemmas,
    roundings,
    certificates,
    checker_command,
    proofs,
    errata,
)

CLAIMS: dict[str, Claim] = {claim.name: claim for module in _MODULES for claim in module.CLAIMS}
