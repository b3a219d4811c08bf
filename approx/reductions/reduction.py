"""What a reduction is, and the two kinds of map between cuts: edges are kept, or nodes are merged."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, Node, collection, from_edges, numbered
from repcut.problem.verify import verify

Cut = tuple[tuple[Node, Node], ...]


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


def require_source(instance: Instance, variant: str) -> None:
    if numbered(instance).variant != variant:
        raise InputError(f"this reduction starts from {variant}, not {instance.variant}")


def edges_of(instance: Instance, cut: Iterable[Sequence[Node]]) -> Cut:
    """A cut's edges, once each and as the instance lists them. Anything that is no edge is refused."""
    pairs = [collection(pair, "each edge of the cut") for pair in collection(cut, "the cut")]
    verify(instance, pairs)
    removed = set(map(frozenset, pairs))
    return tuple((u, v) for u, v, _ in instance.edges if frozenset((u, v)) in removed)


def keeping_cuts(target: Instance) -> Reduction:
    """The reduction to an instance with the same edges as its source."""
    return Reduction(target, lambda cut: edges_of(target, cut), lambda cut: edges_of(target, cut))


def merging(
    source: Instance,
    image: Mapping[Node, Node],
    variant: str,
    sets: list[list[Node]],
    lists: Mapping[Node, list[int]] | None = None,
) -> Reduction:
    """The reduction that merges each node of `image` into the node that it names."""
    merged = [(image.get(u, u), image.get(v, v), w) for u, v, w in source.edges]
    nodes = [v for v in source.nodes if image.get(v, v) == v]
    target = from_edges(merged, variant, sets, nodes=nodes, lists=lists)
    becomes = {(u, v): frozenset(edge[:2]) for (u, v, _), edge in zip(source.edges, merged, strict=True)}

    def forward(cut: Iterable[Sequence[Node]]) -> Cut:
        removed = set(edges_of(source, cut))
        kept = {ends for edge, ends in becomes.items() if edge not in removed}
        return tuple((u, v) for u, v, _ in target.edges if frozenset((u, v)) not in kept)

    def backward(cut: Iterable[Sequence[Node]]) -> Cut:
        removed = set(map(frozenset, edges_of(target, cut)))
        return tuple(edge for edge, ends in becomes.items() if ends in removed)

    return Reduction(target, forward, backward)
