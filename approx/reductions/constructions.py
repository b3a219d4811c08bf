"""The sets that each reduction builds, free of graphs and instances, so that they can be proved."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import TypeVar

T = TypeVar("T")


def some_to_single_sets(sets: Sequence[Sequence[T]], s: T) -> list[list[T]]:
    """Proposition A.3."""
    return [*([*members, s] for members in sets), [s]]


def some_to_all_sets(sets: Sequence[Sequence[T]], s: T, new: Sequence[T]) -> list[list[T]]:
    """Proposition A.5, given max(2, q) new isolated nodes. It needs two sets, so a lone one is repeated."""
    family = [*sets, *sets] if len(sets) == 1 else sets
    return [*([*members, own] for members, own in zip(family, new, strict=True)), [s, *new]]


def fixed_to_steiner_sets(sets: Sequence[Sequence[T]], s: T) -> list[list[T]]:
    """A member of a set is apart from s exactly when the set and s do not lie in one component."""
    return [[*members, s] for members in sets]


def some_to_some_sets(sets: Sequence[Sequence[T]]) -> list[list[T]]:
    """Theorem 6.2, from Steiner Multicut."""
    return [list(members) for members in sets for _ in range(2)]


def steiner_sets(sets: Sequence[Sequence[T]]) -> list[list[T]]:
    """Theorem 6.2, from Some-to-Some."""
    return [[*first, *second] for first, second in combinations(sets, 2)]


def multiway_image(sets: Sequence[Sequence[T]]) -> dict[T, T]:
    """The terminal that each candidate is merged into. Sets that overlap get the same one."""
    parent: dict[T, T] = {}

    def root(v: T) -> T:
        while parent.setdefault(v, v) != v:
            parent[v] = parent[parent[v]]
            v = parent[v]
        return v

    for members in sets:
        for v in members:
            terminal = root(members[0])
            parent[root(v)] = terminal
    return {v: root(v) for v in list(parent)}
