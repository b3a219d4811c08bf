"""`lp-rounding`: Theorem 3.1 on one labelling problem, or on each guess that could win."""

from __future__ import annotations

import heapq
import math
from collections.abc import Hashable
from contextlib import suppress
from functools import partial

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from .._highs import Program
from ..common.allowance import CALL, Exhausted, Work
from ..common.guarantee import claim
from ..common.label_lists import Lists, isolating_cuts, isolation_bound, settled
from ..reductions.guess_tree import Guess, Guesses
from ..reductions.representatives import needs_of
from ..rounding.mixture_algorithm_7 import Mixture
from ..rounding.schemes import mixed
from ..rounding.simplex_lp import program_cost, relax, round_within

_MOST_CHOICES = 10**13


def round_lists(run: Run, graph: Graph, lists: Lists, mixture: Mixture, work: Work) -> int:
    """Offer a rounding of a labelling problem's relaxation, and return a lower bound on that problem."""
    small, lists, image = settled(graph, lists, work)
    work.require(program_cost(small, lists.k))
    optimum = relax(small, lists.table(), work)
    run.solvers["highs"] = Program.version()
    if run.upper is None or optimum.bound < run.upper:
        rounding, rng = partial(mixed, mixture=mixture), np.random.default_rng(run.seed)
        labels = round_within(small, optimum, rounding, mixture.ratio, rng, work)
        run.offer(labels[image], small.weight(labels))
    return math.ceil(optimum.bound)


def too_many_choices(run: Run) -> bool:
    return math.prod(map(len, run.form.sets)) > _MOST_CHOICES


class Guessing:
    """Best-first search of the guesses, by the bound from their isolating cuts.

    A guess whose bound exceeds a known cut cannot hold the optimum. One whose bound is within the ratio of
    the best cut may, but the guarantee holds without it, so it is tried only with work to spare.
    """

    def __init__(self, run: Run, graph: Graph, mixture: Mixture, known: Array) -> None:
        """`known` is a feasible partition. It steers the search, and is not offered."""
        self.run, self.graph, self.mixture = run, graph, mixture
        self._known, self._ceiling = graph.components(known), graph.weight(known)
        self._guesses = Guesses(graph.n, needs_of(run.form, graph))
        self._open: list[tuple[int, int, int, Guess]] = [(0, 0, 0, Guess())]
        self._seen: set[Hashable] = set()
        self._solved: dict[Hashable, int] = {}
        self._floor = self._ceiling  # the least bound of a guess that is no longer open

    def survey(self, work: Work, programs: Work) -> None:
        """Complete the guesses that the guarantee needs, and make sure that their programs are affordable."""
        complete, cost = [], 0
        try:
            while self._open and self.mixture.ratio * max(self._open[0][0], self.run.lower) < self._ceiling:
                if self._guesses.complete(guess := self._open[0][-1]):
                    complete.append(heapq.heappop(self._open))
                    self._floor = min(self._floor, complete[0][0])
                    small, lists, _ = settled(self.graph, self._guesses.lists(guess), work)
                    cost += program_cost(small, lists.k)
                    programs.require(cost)
                else:
                    self._branch(work)
        finally:
            self._prove()
        self._floor, self._open = self._ceiling, sorted(self._open + complete)

    def solve(self, work: Work, spare: int) -> None:
        """Round guesses until the guarantee is earned, and then while `spare` work lasts."""
        if self.run.upper is None:
            self._round(self._known_guess(work), work)
        while self._open and not claim(self.run, self.mixture.ratio):
            self._step(work)
        claim(self.run, self.mixture.ratio)
        with suppress(Exhausted):
            extra = Work(work.check, spare)
            while (
                self._open and self.run.lower != self.run.upper and self._open[0][0] < (self.run.upper or 0)
            ):
                self._step(extra)

    def _step(self, work: Work) -> None:
        bound, *_, guess = self._open[0]
        if self._guesses.complete(guess):
            self._floor = min(self._floor, max(bound, self._round(guess, work)))
            heapq.heappop(self._open)
        else:
            self._branch(work)
        self._prove()

    def _prove(self) -> None:
        self.run.prove(min(self._floor, self._open[0][0]) if self._open else self._floor)

    def _branch(self, work: Work) -> None:
        bound, *_, guess = self._open[0]
        children = []
        for child in self._guesses.extensions(guess):
            work.spend(CALL + 20 * len(child.picks))
            if (key := self._guesses.key(child)) not in self._seen:
                self._seen.add(key)
                own = bound
                if child.classes != guess.classes:
                    cuts = isolating_cuts(self.graph, self._guesses.lists(child), "any", work)
                    own = max(bound, isolation_bound(cut.value for cut in cuts))
                children.append((own, -len(child.picks), len(self._seen), child))
        heapq.heappop(self._open)
        for entry in children:
            if entry[0] < self._ceiling:
                heapq.heappush(self._open, entry)

    def _round(self, guess: Guess, work: Work) -> int:
        if (key := self._guesses.key(guess)) not in self._solved:
            self._solved[key] = round_lists(
                self.run, self.graph, self._guesses.lists(guess), self.mixture, work
            )
        return self._solved[key]

    def _known_guess(self, work: Work) -> Guess:
        """A complete guess that the known partition agrees with. Its relaxation is worth at most that cut."""
        stack, seen = [Guess()], set()
        while not self._guesses.complete(guess := stack.pop()):
            for child in self._guesses.extensions(guess):
                work.spend(CALL)
                if self._guesses.agrees(child, self._known) and (key := self._guesses.key(child)) not in seen:
                    seen.add(key)
                    stack.append(child)
        return guess
