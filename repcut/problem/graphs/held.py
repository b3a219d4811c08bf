"""A graph as its library holds it, and the weights that a name or a function picks from it."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

from repcut.problem.errors import InputError, show, suggest, warn
from repcut.problem.headings import names_no_weight

Node = Hashable
Edge = tuple[Node, Node, Any]
WeightChoice = Hashable | Callable[[Any, Any, Any], object] | None
"""An edge attribute's name, a function of an edge's ends and data, or None for weights of 1."""

_ABSENT = object()


@dataclass(frozen=True)
class Held:
    nodes: Sequence[Node]
    edges: Callable[[], Iterable[Edge]]
    """Each edge's ends, and a mapping of its attributes."""
    for_function: Callable[[], Iterable[Edge]] | None = None
    """The arguments of a weight function, where they are not the edges as above."""
    names: Mapping[Node, Node] | None = None
    """Each node's name, in a library that numbers its nodes."""
    may_mirror: bool = False
    """Nothing says whether `b, a` repeats `a, b` or is a second edge."""

    def weighed(self, weight: WeightChoice) -> Iterable[Edge]:
        """Each edge's ends and weight."""
        if callable(weight):
            called = ((u, v, weight(u, v, data)) for u, v, data in (self.for_function or self.edges)())
            edges: Iterable[Edge] = (edge for edge in called if edge[2] is not None)
        elif weight is None:
            edges = ((u, v, 1) for u, v, _ in self.edges())
        elif isinstance(weight, Hashable):
            edges = self._by_attribute(weight)
        else:
            raise InputError(f"weight must be an attribute's name, a function or None, not {show(weight)}")
        return _without_mirror(list(edges)) if self.may_mirror else edges

    def _by_attribute(self, name: Hashable) -> Iterator[Edge]:
        found = False
        for u, v, data in self.edges():
            if (value := data.get(name, _ABSENT)) is _ABSENT:
                yield u, v, 1
            else:
                found = True
                yield u, v, value
        if not found:
            self._warn_of_absent(name)

    def _warn_of_absent(self, name: Hashable) -> None:
        present = {key: value for _, _, data in self.edges() for key, value in data.items()}
        likely = [
            key for key, value in present.items() if _is_number(value) and not names_no_weight(str(key))
        ]
        if likely or (name != "weight" and any(True for _ in self.edges())):
            listed = ", ".join(map(show, islice(dict.fromkeys([*likely, *present]), 12))) or "no attributes"
            hint = suggest(name, present) or "; choose one with weight=, or pass weight=None"
            warn(f"no edge has the attribute {show(name)}, so each weighs 1. The edges have {listed}{hint}")

    def by_name(self) -> Held:
        """The same graph, with its nodes' names in place of their numbers."""
        if (name := self.names) is None:
            return self

        def renamed(edges: Callable[[], Iterable[Edge]]) -> Callable[[], Iterable[Edge]]:
            return lambda: ((name[u], name[v], data) for u, v, data in edges())

        return Held(list(name.values()), renamed(self.edges), renamed(self.for_function or self.edges))

    def as_mentioned(self, mentioned: Sequence[Node]) -> Held:
        """By name, unless the nodes that the user mentions show that their numbers are meant."""
        names = self.names or {}
        if not all(isinstance(node, Hashable) and node in names for node in mentioned):
            return self.by_name()
        if not set(names.values()).issuperset(mentioned):
            return self
        for node in mentioned:
            if names[node] != node:
                raise InputError(
                    f"{show(node)} is the index of one node and the name of another; "
                    "pass a list of edges, with their ends as you mean them"
                )
        return self.by_name()


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)


def _without_mirror(edges: list[Edge]) -> list[Edge]:
    """If every edge is listed once each way with one weight, it counts once. Other repeats add up."""
    arcs = {(u, v): weight for u, v, weight in edges if u != v}
    both_ways = [(u, v) for u, v in arcs if (v, u) in arcs]
    if not both_ways:
        return edges
    if len(both_ways) == sum(u != v for u, v, _ in edges) and all(arcs[u, v] == arcs[v, u] for u, v in arcs):
        warn("every edge is listed in both directions, and counts once")
        return [(u, v, arcs.pop((u, v))) for u, v in both_ways if (v, u) in arcs]
    u, v = both_ways[0]
    warn(f"{show(u)} - {show(v)} is listed in both directions, and its weights add up")
    return edges
