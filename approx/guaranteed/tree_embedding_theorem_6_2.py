"""`tree-embedding`: Steiner Multicut within O(log k log q), after Gupta, Nagarajan and Ravi.

Theorem 6.2 carries it over to Some-to-Some. Solve the linear program for edge lengths, embed those in a
random tree, and delete each edge of the tree with a probability that grows with its length.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.random import Generator

from repcut.graph.demands import Demands
from repcut.graph.graph import Graph
from repcut.graph.paths import Reach
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..common.allowance import CALL, Work
from ..common.guarantee import claim
from ..reductions.representatives import Sets, sets_to_split
from ..rounding.spanning_tree_lp import Lengths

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


def embed_and_round(graph: Graph, lengths: Array, demands: Demands, rng: Generator, work: Work) -> Array:
    """One trial: draw the tree of Fakcharoenphol, Rao and Talwar, and delete each edge by its length."""
    levels = min(60, 3 - math.floor(math.log2(lengths[lengths > 0].min(initial=1))))
    radii = 2 ** rng.random() * 0.5 ** np.arange(1, levels + 1)
    centres = _first_centres(graph, lengths, rng.permutation(demands.candidates), radii, work)
    rate = 2 * math.log(4 * len(demands.groups))
    clusters, labels = np.zeros(graph.n, np.int64), np.zeros(graph.n, np.int64)
    for level, radius in enumerate(radii.tolist()):
        work.spend(CALL + 2 * graph.n)
        clusters = np.unique(clusters * (graph.n + 1) + centres[:, level], return_inverse=True)[1]
        survival = math.exp(-rate * 2 * radius)  # a cluster hangs from its parent by twice its radius
        deleted = rng.random(clusters.max() + 1) >= survival
        labels = np.where(deleted[clusters], labels.max() + 1 + clusters, labels)
    return graph.components(labels)


def _first_centres(graph: Graph, lengths: Array, order: Array, radii: Array, work: Work) -> Array:
    """For each node and radius, the first centre in `order` within that radius; n if there is none."""
    reach = Reach(graph, lengths, radii[0])
    centres = np.full((graph.n, len(radii)), graph.n, np.int32)
    for centre in order:
        nearer = reach.add(np.array([centre]))
        work.spend(CALL + len(nearer) * len(radii))
        claimed = (reach.distance[nearer, None] <= radii) & (centres[nearer] == graph.n)
        centres[nearer] = np.where(claimed, centre, centres[nearer])
    return centres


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
