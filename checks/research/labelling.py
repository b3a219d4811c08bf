"""The labelling problem whose weights are sought, in the arrays that the search works on."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from repcut.approx.common.allowance import Work
from repcut.approx.common.label_lists import Lists
from repcut.approx.rounding.simplex_lp import relax
from repcut.graph.expansion import expand
from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, numbered
from repcut.problem.weights import Weight
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..generating.edits import edited

_RESOLUTION = 2**32


class Labelling:
    """An `all-to-all` or `lifted-cut` instance, to be given any weights.

    Attributes:
        allowed: `allowed[label, v]` says whether v may take the label.
    """

    def __init__(self, run: Run) -> None:
        self.run, self.instance = run, run.instance
        self.graph = Graph.of(numbered(run.instance))
        self.lists = Lists.of(run.form)
        self.allowed = self.lists.table()
        self.rng = np.random.default_rng(run.seed)

    @cached_property
    def free(self) -> Array:
        """The nodes that have a choice of label."""
        return np.flatnonzero(self.allowed.sum(axis=0) > 1)

    def instance_with(self, weights: Sequence[Weight]) -> Instance:
        edges = [(u, v, weight) for (u, v, _), weight in zip(self.instance.edges, weights, strict=True)]
        return edited(self.instance, edges=edges)

    def graph_with(self, weights: Array) -> Graph:
        """The graph with floating-point weights, as nearly as integers hold them."""
        whole = np.rint(weights / (weights.max() or 1) * _RESOLUTION).astype(np.int64)
        return Graph(self.graph.n, self.graph.tails, self.graph.heads, whole)

    def lengths(self, point: Array) -> Array:
        """Half the L1 distance between the ends of each edge."""
        return np.asarray(np.abs(point[self.graph.tails] - point[self.graph.heads]).sum(axis=1) / 2)

    def cut(self, labels: Array) -> Array:
        """A mask of the edges whose ends have different labels."""
        return np.asarray(labels[self.graph.tails] != labels[self.graph.heads])

    def lp_optimum(self, weights: Array) -> Array:
        return relax(self.graph_with(weights), self.allowed, Work(self.run.check)).points.round(12)

    def improved(self, weighted: Graph, labels: Array) -> Array:
        """A labelling that is no heavier, by alpha-expansion."""
        return expand(weighted, labels, self.allowed, self.run.check)
