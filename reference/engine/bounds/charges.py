"""Bounds that charge for the demands still open, on top of the isolating cuts."""

from __future__ import annotations

import copy

import numpy as np

from repcut.graph.flow import Check, min_cut
from repcut.runtime.jit import Array

from ..problem import Problem
from ..shrinking.probes import escape_charges
from ..state import State
from .isolation import Cuts

_EVERY_SET_SPLITS = ("fixed-to-single", "steiner-multicut")
_A_PART_A_SET = ("single-to-single", "single-to-all")
_APART_FROM_ALL = ("single-to-all", "some-to-all")
_NOTHING_OPEN = ("all-to-all", "lifted-cut")


class Charges:
    """Call part 0 home; `anchor` is a node that it holds in every state."""

    def __init__(self, problem: Problem, anchor: int, check: Check) -> None:
        self.graph, self.demands = problem.graph, problem.demands
        self.variant = problem.demands.variant
        degrees = self.graph.degrees
        self.groups = [group[np.argsort(degrees[group], kind="stable")] for group in self.demands.groups]
        self.by_price, self.prices = self._isolation_prices(anchor, check)
        self.step_unit = 3000 + min(self.graph.m, 20_000 + self.graph.m // 10)
        self.credit = 0
        """Steps that the escape charges may still spend: each state adds some, and success adds more."""

    def afresh(self) -> Charges:
        charges = copy.copy(self)
        charges.credit = 0
        return charges

    def _isolation_prices(self, anchor: int, check: Check) -> tuple[Array, Array]:
        """The candidates in rising order of the cheapest cut between each and the anchor, and those cuts."""
        candidates = self.demands.candidates[self.demands.candidates != anchor]
        if self.variant not in _A_PART_A_SET or len(candidates) * self.graph.m > 20_000_000:
            return candidates, self.graph.zeros(len(candidates))
        prices = self.graph.zeros(len(candidates))
        for i, v in enumerate(candidates.tolist()):
            check()
            prices[i] = min_cut(self.graph, [v], [anchor], check=check).value
        order = np.argsort(prices, kind="stable")
        return candidates[order], prices[order]

    def bound(self, state: State, cuts: Cuts, enough: int) -> int:
        """No feasible partition of the state is cheaper.

        The cut weighs at least the boundary of home, and at least half the sum of all boundaries.
        """
        if self.variant in _NOTHING_OPEN:
            return 0
        part = state.parts(self.graph.n)
        home, *others, elsewhere = (0 if cut is None else cut.value for cut in cuts)
        rest = sum(others) + max(elsewhere, self._new_parts(state, part))
        needed = min(enough, 2 * enough - 1 - rest) - home
        self.credit += 10 * self.step_unit
        if needed > 0 and self.credit > 0:
            gain = self._escapes(state, cuts, part, needed)
            self.credit += 40 * self.step_unit * min(gain, needed) ** 2 // needed**2
            home += gain
        return max(home, (home + rest + 1) // 2)

    def _new_parts(self, state: State, part: Array) -> int:
        """The boundaries of the parts still to be opened, where each set needs a part of its own.

        Each such part holds an undecided candidate and not the anchor.
        """
        missing = len(self.groups) - len(state.members)
        if self.variant not in _A_PART_A_SET or missing <= 0:
            return 0
        return int(self.prices[part[self.by_price] < 0][:missing].sum())

    def _escapes(self, state: State, cuts: Cuts, part: Array, limit: int) -> int:
        """What the boundary of home must weigh beyond its isolating cut.

        The boundary is the isolating flow plus the residual capacity that leaves home. A set that may yet
        lie whole in home must in fact have a member outside: always in the variants that split every set, and
        in the others for all sets but one, as two sets within one part fail them all. Where a set must
        be apart from all of another, not even one can stay once two sets meet home.
        """
        away = part > 0
        away[state.barred[0]] = True
        groups = [group[part[group] < 0] for group in self.groups if not np.count_nonzero(away[group])]
        spared = self.variant not in _EVERY_SET_SPLITS and all(map(len, groups))
        if spared and self.variant in _APART_FROM_ALL:
            spared = sum(0 in part[group] for group in self.groups) <= 1
        groups = [group for group in groups if len(group)]
        if len(groups) <= spared:
            return 0
        residual = self.graph.capacity if cuts[0] is None else cuts[0].residual
        charges, work = escape_charges(
            self.graph, residual, state.members[0], groups, limit, 60 * self.step_unit
        )
        self.credit -= work
        return sum(charges) - (max(charges) if spared else 0)


def fewest_edges(problem: Problem) -> int:
    """Where each set needs a part of its own, each part beyond the graph's components costs another edge."""
    if problem.demands.variant not in _A_PART_A_SET:
        return 0
    missing = len(problem.demands.groups) - int(problem.graph.components().max()) - 1
    return int(np.sort(problem.graph.weights)[: max(missing, 0)].sum())
