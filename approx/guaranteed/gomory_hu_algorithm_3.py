"""`tree-greedy` and `gomory-hu`: Algorithms 2 and 3, and the cut tree."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from repcut.graph.flow import Check, min_cut
from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, Node, numbered, require_undirected
from repcut.problem.weights import simplest
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from .isolating_cuts_theorem_4_3 import two_less_two_over
from .tree_greedy_algorithm_2 import greedy_cut

if TYPE_CHECKING:
    import networkx as nx


def cut_on_forest(run: Run, graph: Graph) -> None:
    """Algorithm 2. Edges of weight 0 join a forest into a tree and change no cut's weight."""
    roots = np.unique(graph.components(), return_index=True)[1]
    tree = Graph(
        graph.n,
        np.concatenate([graph.tails, roots[:-1]]),
        np.concatenate([graph.heads, roots[1:]]),
        np.concatenate([graph.weights, graph.zeros(len(roots) - 1)]),
    )
    labels, weights = greedy_cut(tree, run.form.sets, run.check)
    run.offer(labels, graph.weight(labels))
    run.prove(sum(weights))
    run.guarantee = 1


def cut_by_gomory_hu(run: Run, graph: Graph) -> None:
    """Algorithm 3, on a cut tree of the candidates.

    The proof of Theorem 5.6 finds a good cut of the tree whose edges weigh at most the boundaries of q - 1
    optimal parts. The last boundary is the heaviest, and the greedy basis is the least in every position.
    So the optimum is at least half of the basis with its heaviest edge counted twice.
    """
    candidates = np.unique(np.concatenate(run.form.sets))
    tree, home = span(graph, candidates, run.check)
    labels, weights = greedy_cut(tree, [home[list(members)].tolist() for members in run.form.sets], run.check)
    run.offer(labels[home], graph.weight(labels[home]))
    run.prove((sum(weights + weights[-1:]) + 1) // 2)
    run.guarantee = two_less_two_over(len(run.form.sets))


def span(graph: Graph, terminals: Array, check: Check | None = None) -> tuple[Graph, Array]:
    """A cut tree whose node i is `terminals[i]`, and the tree node that each node of the graph goes with.

    This is Gusfield's method, stopped once the terminals are apart: one flow for each, and no contraction.
    """
    home = np.zeros(graph.n, np.int32)  # for a terminal that has had its turn, its parent in the tree
    weights = [0] * len(terminals)
    for i, s in enumerate(terminals[1:].tolist(), 1):
        if check is not None:
            check()
        j = int(home[s])
        t = terminals[j]
        cut = min_cut(graph, [s], [t], check=check)
        home[cut.side & (home == j)] = i
        home[s], weights[i] = j, cut.value
        if cut.side[terminals[home[t]]]:
            home[s], home[t] = home[t], i
            weights[i], weights[j] = weights[j], weights[i]
    tree = Graph(len(terminals), np.arange(1, len(terminals)), home[terminals[1:]], weights[1:])
    home[terminals] = np.arange(len(terminals))
    return tree, home


def cut_tree(
    graph: nx.Graph[Any], nodes: Iterable[Node] | None = None, *, weight: str | None = "weight"
) -> nx.Graph[Any]:
    """A Gomory-Hu tree (Section 2.2) on `nodes`, by default all of the graph's, with exact weights.

    Each tree node has a "part": the nodes of the graph that go with it, itself included. Removing a tree
    edge divides the parts into the two sides of a minimum cut between its ends, of the edge's "weight".
    """
    import networkx as nx

    require_undirected(graph)
    instance = Instance(graph, "single-to-single", [graph if nodes is None else nodes], weight=weight)
    form, (names,) = numbered(instance), instance.sets
    tree, home = span(Graph.of(form), np.array(form.sets[0]))
    parts: list[list[Node]] = [[] for _ in names]
    for node, i in zip(instance.nodes, home.tolist(), strict=True):
        parts[i].append(node)
    result: nx.Graph[Any] = nx.Graph()
    result.add_nodes_from((name, {"part": tuple(part)}) for name, part in zip(names, parts, strict=True))
    for i, j, units in zip(tree.tails.tolist(), tree.heads.tolist(), tree.weights.tolist(), strict=True):
        result.add_edge(names[i], names[j], weight=simplest(units * form.unit))
    return result
