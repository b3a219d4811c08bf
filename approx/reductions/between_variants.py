"""The paper's reductions, each with its maps for solutions in both directions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, permutations
from typing import TYPE_CHECKING, Any

from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance, Node, collection, from_edges, locate, numbered, positions
from repcut.problem.named import hitting_set, k_cut
from repcut.problem.verify import verify

from . import constructions

if TYPE_CHECKING:
    import networkx as nx

Cut = tuple[tuple[Node, Node], ...]
Representatives = Sequence[Sequence[Node]]


@dataclass(frozen=True)
class Reduction:
    """An instance that stands for another problem. A solution is a cut, or for Hitting Set the elements.

    Attributes:
        target: the instance to solve.
        forward: maps a solution of the source to a cut of `target`, feasible if the solution was.
        backward: maps a cut of `target` to a solution of the source, feasible if the cut was.

    Both maps keep the weight, except that `forward` sheds edges which a contraction has made useless.
    """

    target: Instance
    forward: Callable[[Iterable[Any]], Cut] = field(repr=False)
    backward: Callable[[Iterable[Sequence[Node]]], tuple[Any, ...]] = field(repr=False)


def hitting_set_to_fixed_to_single(
    sets: Iterable[Iterable[Node]], weights: Mapping[Any, object] | None = None
) -> Reduction:
    """Proposition A.1: a star with a leaf for each element. An element without a weight weighs 1."""
    star = hitting_set(sets, weights)

    def forward(elements: Iterable[Node]) -> Cut:
        return _edges_of(star, [(star.fixed, element) for element in collection(elements, "the elements")])

    return Reduction(star, forward, lambda cut: tuple(leaf for _, leaf in _edges_of(star, cut)))


def fixed_to_single_to_some_to_single(instance: Instance) -> Reduction:
    """Proposition A.3: add the fixed node to every set, and make it a set of its own."""
    _require(instance, "fixed-to-single")
    return _same_edges(
        instance, "some-to-single", constructions.some_to_single_sets(instance.sets, instance.fixed)
    )


def fixed_to_single_to_some_to_all(instance: Instance) -> Reduction:
    """Proposition A.5: give each set a new isolated node, and gather those and the fixed node in one more."""
    _require(instance, "fixed-to-single")
    new = _new_nodes(instance, max(2, len(instance.sets)))
    return _same_edges(
        instance, "some-to-all", constructions.some_to_all_sets(instance.sets, instance.fixed, new), new
    )


def fixed_to_single_to_steiner_multicut(instance: Instance) -> Reduction:
    """Add the fixed node to every set. This is not in the paper; it carries the tree embedding over."""
    _require(instance, "fixed-to-single")
    return _same_edges(
        instance, "steiner-multicut", constructions.fixed_to_steiner_sets(instance.sets, instance.fixed)
    )


def steiner_multicut_to_some_to_some(instance: Instance) -> Reduction:
    """Theorem 6.2: list every set twice."""
    _require(instance, "steiner-multicut")
    return _same_edges(instance, "some-to-some", constructions.some_to_some_sets(instance.sets))


def some_to_some_to_steiner_multicut(instance: Instance) -> Reduction:
    """Theorem 6.2: take the union of every two sets.

    One set makes no demand, and an instance needs a set; so it becomes a pair of new isolated nodes.
    """
    _require(instance, "some-to-some")
    new = _new_nodes(instance, 2 if len(instance.sets) == 1 else 0)
    return _same_edges(instance, "steiner-multicut", constructions.steiner_sets(instance.sets) or [new], new)


def k_cut_to_single_to_single(graph: nx.Graph[Any], k: int, *, weight: str | None = "weight") -> Reduction:
    """Section 5: k sets that each hold every node."""
    return _keeping_cuts(k_cut(graph, k, weight=weight))


def all_to_all_to_multiway_cut(instance: Instance) -> Reduction:
    """Section 1.2: merge each set into one of its members. The target is `all-to-all` with one node a set.

    Sets that overlap end as the same terminal, so the target is infeasible as the source is.
    """
    _require(instance, "all-to-all")
    image = constructions.multiway_image(instance.sets)
    return _merging(instance, image, "all-to-all", [[image[members[0]]] for members in instance.sets])


def some_to_all_to_lifted_cut(
    instance: Instance, representatives: Representatives, classes: Iterable[Iterable[Node]]
) -> Reduction | None:
    """Theorem 6.8, repaired: the Lifted Cut instance of one guess, with each class merged into a terminal.

    Args:
        representatives: `representatives[i][j]` is t_i^j, counted from 0. The diagonal is ignored.
        classes: a partition of the representatives.

    Returns:
        None when the class of some t_i^j holds a representative that lies in set j. Otherwise a reduction
        whose `forward` map serves the cuts that keep each class together, apart from what it must avoid.
    """
    return lift_guess(instance, representatives, classes, printed=False)


def lift_guess(
    instance: Instance, chosen: Representatives, classes: Iterable[Iterable[Node]], *, printed: bool
) -> Reduction | None:
    _require(instance, "some-to-all")
    sets, index = [set(members) for members in instance.sets], positions(instance)
    q = len(sets)
    if q < 2 or len(chosen) != q or any(len(row) != q for row in chosen):
        raise InputError("a guess needs two sets or more, and a q by q table of representatives")
    pairs = list(permutations(range(q), 2))
    for i, j in pairs:
        locate(index, chosen[i][j], "the representatives")
        if chosen[i][j] not in sets[i]:
            raise InputError(f"the representative {show(chosen[i][j])} is not in set {i + 1}")
    groups = [
        sorted(collection(group, "each class"), key=lambda v: locate(index, v, "the classes"))
        for group in collection(classes, "classes")
    ]
    home = {v: k for k, group in enumerate(groups) for v in group}
    if not all(groups) or sum(map(len, groups)) != len(home) or set(home) != {chosen[i][j] for i, j in pairs}:
        raise InputError("the classes must be a partition of the representatives")
    avoided: list[set[Node]] = [set() for _ in groups]
    for i, j in pairs:
        k = home[chosen[i][j]]
        clashing = {chosen[j][other] for other in range(q) if other != j} if printed else sets[j]
        if not clashing.isdisjoint(groups[k]):
            return None
        avoided[k] |= sets[j]
    last = len(groups) + 1
    lists = {
        v: [*(k for k, nodes in enumerate(avoided, 1) if v not in nodes), last]
        for v in instance.nodes
        if v not in home
    }
    image = {v: groups[k][0] for v, k in home.items()}
    return _merging(instance, image, "lifted-cut", [group[:1] for group in groups], lists)


def _require(instance: Instance, variant: str) -> None:
    if numbered(instance).variant != variant:
        raise InputError(f"this reduction starts from {variant}, not {instance.variant}")


def _new_nodes(instance: Instance, how_many: int) -> list[Node]:
    taken = positions(instance)
    return list(islice((name for i in count(1) if (name := f"s{i}") not in taken), how_many))


def _edges_of(instance: Instance, cut: Iterable[Sequence[Node]]) -> Cut:
    """A cut's edges, once each and as the instance lists them. Anything that is no edge is refused."""
    pairs = [collection(pair, "each edge of the cut") for pair in collection(cut, "the cut")]
    verify(instance, pairs)
    removed = set(map(frozenset, pairs))
    return tuple((u, v) for u, v, _ in instance.edges if frozenset((u, v)) in removed)


def _keeping_cuts(target: Instance) -> Reduction:
    return Reduction(target, lambda cut: _edges_of(target, cut), lambda cut: _edges_of(target, cut))


def _same_edges(
    source: Instance, variant: str, sets: list[list[Node]], new: Sequence[Node] = ()
) -> Reduction:
    return _keeping_cuts(from_edges(source.edges, variant, sets, nodes=[*source.nodes, *new]))


def _merging(
    source: Instance,
    image: Mapping[Node, Node],
    variant: str,
    sets: list[list[Node]],
    lists: Mapping[Node, list[int]] | None = None,
) -> Reduction:
    merged = [(image.get(u, u), image.get(v, v), w) for u, v, w in source.edges]
    nodes = [v for v in source.nodes if image.get(v, v) == v]
    target = from_edges(merged, variant, sets, nodes=nodes, lists=lists)
    becomes = {(u, v): frozenset(edge[:2]) for (u, v, _), edge in zip(source.edges, merged, strict=True)}

    def forward(cut: Iterable[Sequence[Node]]) -> Cut:
        removed = set(_edges_of(source, cut))
        kept = {ends for edge, ends in becomes.items() if edge not in removed}
        return tuple((u, v) for u, v, _ in target.edges if frozenset((u, v)) not in kept)

    def backward(cut: Iterable[Sequence[Node]]) -> Cut:
        removed = set(map(frozenset, _edges_of(target, cut)))
        return tuple(edge for edge, ends in becomes.items() if ends in removed)

    return Reduction(target, forward, backward)
