"""Theorem 6.8: a guess of representatives and their classes turns Some-to-All into Lifted Cut."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import permutations

from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance, Node, collection, locate, positions

from .reduction import Reduction, merging, require_source

Representatives = Sequence[Sequence[Node]]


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
    """With `printed`, a guess is dropped only by the paper's test of validity."""
    groups = _checked_classes(instance, chosen, classes)
    sets = [set(members) for members in instance.sets]
    q = len(sets)
    class_of = {v: k for k, group in enumerate(groups) for v in group}
    avoided: list[set[Node]] = [set() for _ in groups]
    for i, j in permutations(range(q), 2):
        k = class_of[chosen[i][j]]
        clashing = {chosen[j][other] for other in range(q) if other != j} if printed else sets[j]
        if not clashing.isdisjoint(groups[k]):
            return None
        avoided[k] |= sets[j]
    last_label = len(groups) + 1
    lists = {  # rules (b) and (c)
        v: [*(label for label, nodes in enumerate(avoided, 1) if v not in nodes), last_label]
        for v in instance.nodes
        if v not in class_of
    }
    terminal_of = {v: groups[k][0] for v, k in class_of.items()}  # rule (a), and Condition A
    return merging(instance, terminal_of, "lifted-cut", [group[:1] for group in groups], lists)


def _checked_classes(
    instance: Instance, chosen: Representatives, classes: Iterable[Iterable[Node]]
) -> list[list[Node]]:
    """The classes, each in the order of the nodes, once the guess is known to be well formed."""
    require_source(instance, "some-to-all")
    q, index = len(instance.sets), positions(instance)
    if q < 2 or len(chosen) != q or any(len(row) != q for row in chosen):
        raise InputError("a guess needs two sets or more, and a q by q table of representatives")
    sets = [set(members) for members in instance.sets]
    representatives = set()
    for i, j in permutations(range(q), 2):
        locate(index, chosen[i][j], "the representatives")
        if chosen[i][j] not in sets[i]:
            raise InputError(f"the representative {show(chosen[i][j])} is not in set {i + 1}")
        representatives.add(chosen[i][j])
    groups = [
        sorted(collection(group, "each class"), key=lambda v: locate(index, v, "the classes"))
        for group in collection(classes, "classes")
    ]
    listed = [v for group in groups for v in group]
    if not all(groups) or len(listed) != len(representatives) or set(listed) != representatives:
        raise InputError("the classes must be a partition of the representatives")
    return groups
