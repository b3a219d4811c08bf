"""The reductions from one problem to another: Appendix A, Theorem 6.2, and Sections 1.2 and 5."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import count, islice
from typing import TYPE_CHECKING, Any

from repcut.problem.instance import Instance, Node, collection, from_edges, positions
from repcut.problem.named import hitting_set, k_cut

from . import constructions
from .reduction import Cut, Reduction, edges_of, keeping_cuts, merging, require_source

if TYPE_CHECKING:
    import networkx as nx


def hitting_set_to_fixed_to_single(
    sets: Iterable[Iterable[Node]], weights: Mapping[Any, object] | None = None
) -> Reduction:
    """Proposition A.1: a star with a leaf for each element. An element without a weight weighs 1."""
    star = hitting_set(sets, weights)

    def forward(elements: Iterable[Node]) -> Cut:
        return edges_of(star, [(star.fixed, element) for element in collection(elements, "the elements")])

    return Reduction(star, forward, lambda cut: tuple(leaf for _, leaf in edges_of(star, cut)))


def fixed_to_single_to_some_to_single(instance: Instance) -> Reduction:
    """Proposition A.3: add the fixed node to every set, and make it a set of its own."""
    require_source(instance, "fixed-to-single")
    return _same_edges(
        instance, "some-to-single", constructions.some_to_single_sets(instance.sets, instance.fixed)
    )


def fixed_to_single_to_some_to_all(instance: Instance) -> Reduction:
    """Proposition A.5: give each set a new isolated node, and gather those and the fixed node in one more."""
    require_source(instance, "fixed-to-single")
    new = _new_nodes(instance, max(2, len(instance.sets)))
    return _same_edges(
        instance, "some-to-all", constructions.some_to_all_sets(instance.sets, instance.fixed, new), new
    )


def fixed_to_single_to_steiner_multicut(instance: Instance) -> Reduction:
    """Add the fixed node to every set. This is not in the paper; it carries the tree embedding over."""
    require_source(instance, "fixed-to-single")
    return _same_edges(
        instance, "steiner-multicut", constructions.fixed_to_steiner_sets(instance.sets, instance.fixed)
    )


def steiner_multicut_to_some_to_some(instance: Instance) -> Reduction:
    """Theorem 6.2: list every set twice."""
    require_source(instance, "steiner-multicut")
    return _same_edges(instance, "some-to-some", constructions.some_to_some_sets(instance.sets))


def some_to_some_to_steiner_multicut(instance: Instance) -> Reduction:
    """Theorem 6.2: take the union of every two sets.

    One set makes no demand, and an instance needs a set; so it becomes a pair of new isolated nodes.
    """
    require_source(instance, "some-to-some")
    new = _new_nodes(instance, 2 if len(instance.sets) == 1 else 0)
    return _same_edges(instance, "steiner-multicut", constructions.steiner_sets(instance.sets) or [new], new)


def k_cut_to_single_to_single(graph: nx.Graph[Any], k: int, *, weight: str | None = "weight") -> Reduction:
    """Section 5: k sets that each hold every node."""
    return keeping_cuts(k_cut(graph, k, weight=weight))


def all_to_all_to_multiway_cut(instance: Instance) -> Reduction:
    """Section 1.2: merge each set into one of its members. The target is `all-to-all` with one node a set.

    Sets that overlap end as the same terminal, so the target is infeasible as the source is.
    """
    require_source(instance, "all-to-all")
    image = constructions.multiway_image(instance.sets)
    return merging(instance, image, "all-to-all", [[image[members[0]]] for members in instance.sets])


def _new_nodes(instance: Instance, how_many: int) -> list[Node]:
    taken = positions(instance)
    return list(islice((name for i in count(1) if (name := f"s{i}") not in taken), how_many))


def _same_edges(
    source: Instance, variant: str, sets: list[list[Node]], new: Sequence[Node] = ()
) -> Reduction:
    return keeping_cuts(from_edges(source.edges, variant, sets, nodes=[*source.nodes, *new]))
