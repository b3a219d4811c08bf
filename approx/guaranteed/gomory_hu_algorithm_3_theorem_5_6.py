"""`gomory-hu`: Single-to-Single within 2 - 2/q (Algorithm 3, Theorem 5.6)."""

from __future__ import annotations

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.run import Run

from ..common.guarantee import two_less_two_over
from .cut_tree_section_2_2 import cut_tree_on
from .tree_greedy_algorithm_2 import greedy_cut


def cut_by_gomory_hu(run: Run, graph: Graph) -> None:
    """Algorithm 3, on a cut tree of the candidates.

    The proof of Theorem 5.6 finds a good cut of the tree whose edges weigh at most the boundaries of q - 1
    optimal parts. The last boundary is the heaviest, and the greedy basis is the least in every position.
    So the optimum is at least half of the basis with its heaviest edge counted twice.
    """
    candidates = np.unique(np.concatenate(run.form.sets))
    tree, home = cut_tree_on(graph, candidates, run.check)
    sets_in_tree = [home[list(members)].tolist() for members in run.form.sets]
    tree_labels, basis = greedy_cut(tree, sets_in_tree, run.check)
    labels = tree_labels[home]
    run.offer(labels, graph.weight(labels))
    run.prove((sum(basis + basis[-1:]) + 1) // 2)
    run.guarantee = two_less_two_over(len(run.form.sets))
