"""`tree-embedding`: Steiner Multicut within O(log k log q), after Gupta, Nagarajan and Ravi."""

from __future__ import annotations

import math
from bisect import bisect_left
from contextlib import suppress
from fractions import Fraction
from itertools import compress, cycle, islice

import numpy as np
from numpy.random import Generator

from repcut.graph.demands import Demands
from repcut.graph.graph import Graph
from repcut.graph.paths import Reach, short_tree
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from .._highs import PRECISION, Program, in_integers, scale_for, scaled
from ..common.allowance import CALL, Exhausted, Work
from ..common.guarantee import claim
from ..reductions.representatives import Sets, sets_to_split

_TREES_A_SET, _TREES_A_ROUND = 4, 16
_TRIALS = 30
_MOST_BATCHES = 100


def embedding_ratio(sets: Sets) -> int:
    """Twice the bound on a trial's expected cost, (16 / ln 2) H_k ln 4q, rounded up.

    A trial splits every set with probability 3/4, and by Markov's inequality it is within twice that bound
    with probability 1/2. So about one trial in four succeeds.
    """
    k = len(set().union(*sets))
    harmonic = math.fsum(1 / i for i in range(1, k + 1))
    return math.ceil(32 / math.log(2) * harmonic * math.log(4 * len(sets))) if sets else 1


class Lengths:
    """The cheapest edge lengths under which each set's spanning tree is at least 1, by adding violated rows.

    Rows are sought between the program's optimum and `feasible`, the cheapest lengths that are known to
    hold, which takes far fewer rounds than seeking them at the optimum itself.
    """

    def __init__(self, run: Run, whole: Graph, sets: Sets) -> None:
        ceiling = min(_bottleneck_cut(run, whole, sets), whole.total if run.upper is None else run.upper)
        self.image = _joined_above(whole, ceiling)  # no optimal cut holds a heavier edge
        self.graph = graph = whole.contracted(self.image, int(self.image.max()) + 1)
        self.demands = Demands("steiner-multicut", sets).contracted(self.image)
        self._run, self._scale = run, scale_for(ceiling)
        self._costs = scaled(graph.weights, self._scale)
        self._program = Program(self._costs, np.zeros(graph.m), np.ones(graph.m))
        self.feasible, self.converged = self._isolating_lengths(), graph.m == 0
        self._optimum, self._step, self._unsolved = np.zeros(graph.m), 0.3, False
        self._turns = cycle(self.demands.groups)
        self._rows: dict[tuple[int, ...], None] = {}

    def refine(self, work: Work) -> None:
        """Work towards the optimum, proving bounds on the way, until it is near or the work is done."""
        with suppress(Exhausted):
            while not self.converged and self._run.lower != self._run.upper:
                if self._unsolved:
                    self._solve(work)
                between = self._optimum + self._step * (self.feasible - self._optimum)
                shortest, rows = self._separate(between, work)
                if (
                    shortest > 0
                    and self._costs @ np.minimum(1, between / shortest) < self._costs @ self.feasible
                ):
                    self.feasible = np.minimum(1, between / shortest)
                if rows:
                    self._add(rows)
                self._step = 0.3 if rows else self._step / 10
                near = self._costs @ self.feasible <= 1.001 * (self._costs @ self._optimum)
                self.converged = bool(near) or self._step < 1e-9

    def _isolating_lengths(self) -> Array:
        """Lengths that hold: 1 around each set's lightest member, and a trace elsewhere to break ties."""
        graph, alone = self.graph, np.zeros(self.graph.n, bool)
        alone[[members[graph.degrees[members].argmin()] for members in self.demands.groups]] = True
        trace = 1 / np.maximum(self._costs, 1e-9) / max(1, graph.m)
        return np.where(alone[graph.tails] | alone[graph.heads], 1, np.minimum(trace, 1e-3))

    def _separate(self, lengths: Array, work: Work) -> tuple[float, list[tuple[int, ...]]]:
        """New trees shorter than 1, a few for each set in turn, and a length that no tree is below."""
        shortest, rows = 1.0, dict[tuple[int, ...], None]()
        for members in islice(self._turns, len(self.demands.groups)):
            trial = lengths.copy()
            for _ in range(_TREES_A_SET):
                work.spend(8 * CALL + 12 * self.graph.n + 3 * self.graph.m + 100 * len(members))
                if (tree := short_tree(self.graph, trial, members)) is None:
                    break
                length, edges = tree
                shortest = min(shortest, length)
                if tuple(edges) in self._rows or tuple(edges) in rows:
                    break
                rows[tuple(edges)] = None
                trial[edges] += (1 - length) / len(edges)
            if len(rows) > _TREES_A_ROUND + len(self._rows):
                return 0, list(rows)
        return shortest, list(rows)

    def _add(self, rows: list[tuple[int, ...]]) -> None:
        self._rows.update(dict.fromkeys(rows))
        edges, numbers = np.concatenate(rows), np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        self._program.add_rows(np.ones(len(rows)), numbers, edges, np.ones(len(edges)))
        self._unsolved = True

    def _solve(self, work: Work) -> None:
        values, duals = self._program.solve(work, CALL + self.graph.m // 8 + sum(map(len, self._rows)))
        risen = self._costs @ values > 1.000001 * (self._costs @ self._optimum)
        self._optimum, self._unsolved = np.clip(values, 0, 1), False
        self._prove(duals)
        idle = np.flatnonzero(duals == 0)
        if (
            risen and len(idle) > 100 + len(duals) // 2
        ):  # only after a rise, or the rows could come round again
            self._program.drop_rows(idle)
            self._rows = dict.fromkeys(compress(self._rows, duals != 0))

    def _prove(self, duals: Array) -> None:
        """Every feasible cut meets every tree, so a packing of trees less its overloads is a bound."""
        load, packed = np.zeros(self.graph.m, object), 0
        for row, amount in zip(self._rows, in_integers(duals).tolist(), strict=True):
            if amount > 0:
                load[list(row)] += amount
                packed += amount
        used = np.flatnonzero(load)
        overload = load[used] * self._scale - self.graph.weights[used].astype(object) * PRECISION
        self._run.prove(Fraction(packed * self._scale - sum(overload[overload > 0].tolist()), PRECISION))
        self._run.solvers["highs"] = Program.version()


def _joined_above(graph: Graph, weight: int) -> Array:
    heavy = graph.weights > weight
    return Graph(graph.n, graph.tails[heavy], graph.heads[heavy], graph.weights[heavy]).components()


def _bottleneck_cut(run: Run, graph: Graph, sets: Sets) -> int:
    """The weight of the feasible cut whose heaviest edge is lightest: at most m times the optimum."""
    demands, weights = Demands("steiner-multicut", sets), sorted({0, *graph.weights.tolist()})

    def splits(weight: int) -> bool:
        run.check()
        return demands.hold(_joined_above(graph, weight))

    return graph.weight(_joined_above(graph, weights[bisect_left(weights, True, key=splits)]))


def embed_and_round(graph: Graph, lengths: Array, demands: Demands, rng: Generator, work: Work) -> Array:
    """One trial: draw the tree of Fakcharoenphol, Rao and Talwar, and delete each edge by its length.

    The candidates are the centres. At each level a node joins the first centre, in one random order, within
    that level's radius.
    """
    levels = min(60, 3 - math.floor(math.log2(lengths[lengths > 0].min(initial=1))))
    radii = 2 ** rng.random() * 0.5 ** np.arange(1, levels + 1)
    reach, centres = Reach(graph, lengths, radii[0]), np.full((graph.n, levels), graph.n, np.int32)
    for centre in rng.permutation(demands.candidates):
        nearer = reach.add(np.array([centre]))
        work.spend(CALL + len(nearer) * levels)
        claimed = (reach.distance[nearer, None] <= radii) & (centres[nearer] == graph.n)
        centres[nearer] = np.where(claimed, centre, centres[nearer])
    clusters, labels = np.zeros(graph.n, np.int64), np.zeros(graph.n, np.int64)
    for level, radius in enumerate(radii.tolist()):
        work.spend(CALL + 2 * graph.n)
        clusters = np.unique(clusters * (graph.n + 1) + centres[:, level], return_inverse=True)[1]
        survival = math.exp(-2 * math.log(4 * len(demands.groups)) * 2 * radius)
        deleted = rng.random(clusters.max() + 1) >= survival
        labels = np.where(deleted[clusters], labels.max() + 1 + clusters, labels)
    return graph.components(labels)


def cut_by_embedding(run: Run, graph: Graph, effort: int) -> None:
    """Round the lengths after each spell of `effort`, until a cut is within the ratio of their bound."""
    sets = sets_to_split(run.form)
    if not sets:
        run.offer(np.zeros(graph.n, np.int32), 0)
        run.guarantee = 1
        return
    lengths, rng = Lengths(run, graph, sets), np.random.default_rng(run.seed)
    for batch in range(_MOST_BATCHES):
        lengths.refine(Work(run.check, effort << batch))
        for _ in range(_TRIALS):
            labels = embed_and_round(lengths.graph, lengths.feasible, lengths.demands, rng, Work(run.check))
            if lengths.demands.hold(labels):
                run.offer(labels[lengths.image], lengths.graph.weight(labels))
            if run.lower == run.upper:
                break
        if claim(run, embedding_ratio(sets)):
            return
