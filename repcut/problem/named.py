"""Classic problems under their own names. Each function builds an `Instance` for `solve`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from repcut.problem.errors import InputError, is_whole, show
from repcut.problem.instance import Instance, Node, collection, from_edges, require_undirected

if TYPE_CHECKING:
    import networkx as nx


def multiway_cut(
    graph: nx.Graph[Any], terminals: Iterable[Node], *, weight: str | None = "weight"
) -> Instance:
    """Separate every terminal from every other: `all-to-all` with one node a set."""
    return Instance(graph, "all-to-all", [[t] for t in in_fixed_order(terminals, "terminals")], weight=weight)


def k_cut(graph: nx.Graph[Any], k: int, *, weight: str | None = "weight") -> Instance:
    """Leave at least k components: `single-to-single` with k sets that each hold every node."""
    require_undirected(graph)
    return Instance(graph, "single-to-single", k_cut_sets(list(graph), k), weight=weight)


def k_cut_sets(nodes: list[Node], k: int) -> list[list[Node]]:
    if not is_whole(k) or k < 1:
        raise InputError(f"k must be an integer from 1 up, not {show(k)}")
    return [nodes] * min(k, len(nodes) + 1)  # one set too many is as infeasible as any number


def multicut(
    graph: nx.Graph[Any], pairs: Iterable[Iterable[Node]], *, weight: str | None = "weight"
) -> Instance:
    """Separate the two nodes of each pair: `steiner-multicut` with two nodes a set."""
    sets = [collection(pair, "each pair") for pair in in_fixed_order(pairs, "pairs")]
    for i, pair in enumerate(sets, 1):
        if len(pair) != 2:
            raise InputError(f"pair {i} has {len(pair)} nodes; larger sets are for steiner-multicut")
    return Instance(graph, "steiner-multicut", sets, weight=weight)


def hitting_set(sets: Iterable[Iterable[Node]], weights: Mapping[Any, object] | None = None) -> Instance:
    """Choose the cheapest elements that meet every set: `fixed-to-single` on a star (Proposition A.1).

    An element without a weight weighs 1. The star's centre is a new node, `instance.fixed`, and each pair
    in a result's cut is (centre, chosen element).
    """
    family = [in_fixed_order(members, "each set") for members in in_fixed_order(sets, "sets")]
    costs = {} if weights is None else weights
    if not isinstance(costs, Mapping):
        raise InputError(f"weights must map elements to numbers, not {show(weights)}")
    try:
        elements = dict.fromkeys([*(element for members in family for element in members), *costs])
    except TypeError as error:
        raise InputError(f"every element must be hashable: {error}") from None
    centre = "s"
    while centre in elements:
        centre += "'"
    star = [(centre, element, costs.get(element, 1)) for element in elements]
    return from_edges(star, "fixed-to-single", family, nodes=[centre], fixed=centre)


def in_fixed_order(items: Any, what: str) -> list[Any]:
    """A collection's items; those of a Python set in an order that no hash seed changes."""

    def spelling(item: object) -> str:
        return repr(sorted(map(spelling, item))) if isinstance(item, frozenset) else repr(item)

    listed = collection(items, what)
    return sorted(listed, key=spelling) if isinstance(items, set | frozenset) else listed
