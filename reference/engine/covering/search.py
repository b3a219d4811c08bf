"""The search for many small sets that must each be split: branch on edges, and bound by a covering LP.

A cut splits a set exactly when it takes an edge from every tree that joins the set. The trees are the LP's
rows, found as they are needed. On a star this is the usual model of Hitting Set; for pairs, of Multicut.
"""

from __future__ import annotations

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..greedy import repaired
from ..problem import Problem
from ..tree import QUEUE_BYTES
from .cover_lp import CoverLP, Solution
from .dominance import undominated
from .trees import greedy_cover, short_tree


class _Node(NamedTuple):
    bound: int
    low: Array
    """The edges that are cut."""
    high: Array
    """The edges that may be."""
    origin: tuple[int, int, float, float] | None = None
    """The edge branched on, its new value, how far that moved it, and the LP's value before."""


class Covering:
    def __init__(self, run: Run, problem: Problem) -> None:
        self.run, self.problem, self.graph = run, problem, problem.graph
        graph = self.graph
        self.lp = CoverLP(graph.weights, run.check)
        run.solvers["highs"] = self.lp.version
        self._searched = 0
        self._complete = False
        """Whether the LP has every row, as in a forest once each set's one tree is in."""
        self._row_limit = 500 + 4 * len(problem.demands.groups)
        self._dearest_first = np.argsort(-graph.weights, kind="stable")
        self._gains = np.zeros((2, 2, graph.m))
        """By direction and edge: the total rise of the LP per unit moved, and the number of trials."""
        self._tickets = count(0, -1)
        self._queue: list[tuple[float, int, _Node]] = []
        self._stack = [_Node(0, np.zeros(graph.m, bool), np.ones(graph.m, bool))]
        self._room = QUEUE_BYTES // (600 + 2 * graph.m)

    @property
    def work(self) -> int:
        return self.lp.work + 4 * self._searched

    @property
    def limit(self) -> int:
        assert self.run.upper is not None
        return self.run.upper

    def step(self) -> bool:
        """Solve one LP. False once no cheaper cut is left."""
        if not self._stack:
            if not self._queue:
                return False
            self._stack.append(heapq.heappop(self._queue)[2])
        node = self._stack.pop()
        if node.bound < self.limit and (solution := self.lp.solve(node.low, node.high)) is not None:
            self._continue(node, solution)
        waiting = [other.bound for other in self._stack] + [entry[2].bound for entry in self._queue[:1]]
        self.run.prove(min([self.limit, *waiting]))
        return True

    def _continue(self, node: _Node, solution: Solution) -> None:
        if node.origin is not None:
            edge, value, distance, before = node.origin
            self._gains[value, :, edge] += max(solution.estimate - before, 0.0) / distance, 1
        bound, values = max(node.bound, solution.bound), solution.values
        if bound >= self.limit:
            return
        free = node.high & ~node.low
        low = node.low | (free & (solution.slack <= -self.limit))
        high = node.high & ~(free & (solution.slack >= self.limit))
        if self._add_rows(values):
            self._stack.append(_Node(bound, low, high))
            return
        self._round(values)
        free = high & ~low
        if bound >= self.limit:
            return
        if not free.any():
            self._offer(low, repair=False)
            return
        edge = self._choose(values, free)
        taken, kept = low.copy(), high.copy()
        taken[edge], kept[edge] = True, False
        share = min(max(values[edge], 0.01), 0.99)
        other = _Node(bound, low, kept, (edge, 0, share, solution.estimate))
        if len(self._queue) < self._room:
            heapq.heappush(self._queue, (bound, next(self._tickets), other))
        else:
            self._stack.append(other)
        self._stack.append(_Node(bound, taken, high, (edge, 1, 1 - share, solution.estimate)))

    def _add_rows(self, values: Array) -> bool:
        """Give the LP trees that its solution leaves shorter than 1. Whether there were any."""
        if self._complete:
            return False
        rows: dict[bytes, Array] = {}
        forest = self.graph.is_forest
        lengths = np.zeros(self.graph.m) if forest else values.copy()
        for _ in range(1 if forest else 3):
            for members in self.problem.demands.groups:
                self.run.check()
                tree, work = short_tree(self.graph, lengths, members, 0.98)
                self._searched += work + self.graph.n
                if tree is not None and not self.lp.has(tree):
                    rows[tree.tobytes()] = tree
                    if not forest:
                        lengths[tree] += 0.03 / len(tree)  # the next trees prefer other edges
            if not rows:
                break
        self._complete = forest
        if len(self.lp.rows) > self._row_limit and rows:
            self.lp.drop_slack_rows(values)
            self._row_limit = max(self._row_limit + 20, 2 * len(self.lp.rows))
        if rows:
            found = list(rows.values())
            self.lp.add(undominated(found, self.graph.weights, self.run.check) if forest else found)
        return bool(rows)

    def _round(self, values: Array) -> None:
        order = self._dearest_first[::-1]
        order = order[np.argsort(-values[order], kind="stable")]
        chosen = greedy_cover(self.lp.starts, self.lp.row_of, len(self.lp.rows), order, self._dearest_first)
        self._offer(chosen, repair=True)
        if not self._complete:
            self._offer(values > 0.49, repair=True)

    def _offer(self, cut: Array, *, repair: bool) -> None:
        graph = self.graph
        if graph.weights[cut].sum() >= self.limit:
            return
        labels = Graph(graph.n, graph.tails[~cut], graph.heads[~cut], graph.weights[~cut]).components()
        if repair:
            labels = repaired(self.problem, labels, self.run.check)
        if self.problem.demands.hold(labels):
            self.problem.offer(self.run, labels, graph.weight(labels))

    def _choose(self, values: Array, free: Array) -> int:
        """The edge that promises the most on both sides, going by earlier branches (pseudo-costs)."""
        fractional = np.flatnonzero(free & (values > 1e-6) & (values < 1 - 1e-6))
        if not len(fractional):
            cut = free & (values > 0.5)
            return int(np.where(cut if cut.any() else free, self.graph.weights, -1).argmax())
        score = np.ones(len(fractional))
        cost = np.asarray(self.graph.weights[fractional] / self.lp.unit, float) + 1e-12
        for (total, trials), distance in zip(self._gains, (values, 1 - values), strict=True):
            usual = (total.sum() + 1e-9) / (trials.sum() + 1) * cost / cost.mean()
            score *= (total[fractional] + usual) / (trials[fractional] + 1) * distance[fractional]
        return int(fractional[score.argmax()])
