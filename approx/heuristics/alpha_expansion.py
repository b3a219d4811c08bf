"""Local search for the labelling problems, All-to-All and Lifted Cut: alpha-expansion with restarts."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle

import numpy as np
from numpy.random import Generator

from repcut.graph.expansion import expansion_move
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..common.allowance import Work, flow_cost
from ..common.label_lists import Lists, settled


def expansions(run: Run, whole: Graph, rng: Generator, work: Work) -> Iterator[Array]:
    """Local optima without end. Each is left by forcing one label on all that a few others hold."""
    given = Lists.of(run.form)
    graph, lists, image = settled(whole, given, Work(run.check))
    labels = lists.pinned.copy()
    free = labels[image] < 0
    labels[image[free]] = _labels_of_parts(given, whole.components(np.array(run.labels)))[free]

    def descend(forced: int | None) -> Iterator[None]:
        """Expand each label in turn, the forced one last, until none gains. Yields after each gain."""
        order = sorted(rng.permutation(lists.k).tolist(), key=lambda label: label == forced)
        unchanged = 0
        for label in cycle(order):
            work.spend(20 * flow_cost(graph))
            gain, moved = expansion_move(graph, labels, label, lists.allowed(label), run.check)
            labels[moved] = label
            if gain > 0:
                unchanged = 0
                yield
            unchanged += 1
            if unchanged == lists.k:
                return

    for _ in descend(None):  # the first descent is kept as it goes, in case time runs out
        yield labels[image]
    best, least = labels, graph.weight(labels)
    while True:
        yield labels[image]
        labels = best.copy()
        forced = int(rng.integers(lists.k))
        victims = rng.random(lists.k) < rng.choice([0.3, 0.6, 1])
        labels[victims[labels] & lists.allowed(forced)] = forced
        for _ in descend(forced):
            pass
        if (weight := graph.weight(labels)) <= least:
            best, least = labels, weight


def _labels_of_parts(lists: Lists, parts: Array) -> Array:
    """Labels from the lists for the parts of a feasible partition. Those without a terminal get the last."""
    terminals = np.flatnonzero((lists.pinned >= 0) & (lists.pinned < lists.k - lists.lifted))
    label = np.full(len(parts), lists.k - 1)
    label[parts[terminals]] = lists.pinned[terminals]
    return np.asarray(label[parts])
