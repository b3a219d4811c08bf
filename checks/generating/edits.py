"""New instances from old: with parts replaced, with nodes renamed, and one step smaller."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations
from typing import Any

from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, Node, from_edges


def edited(instance: Instance, **changes: Any) -> Instance:
    """The instance with any of `variant`, `nodes`, `edges`, `sets`, `fixed` and `lists` replaced."""
    kept = {name: getattr(instance, name) for name in ("variant", "nodes", "edges", "sets", "fixed", "lists")}
    return from_edges(**(kept | changes))


def renamed(instance: Instance, name: Mapping[Any, Node], order: Iterable[Node] = ()) -> Instance:
    """Node v becomes `name[v]`, so nodes that share a name merge. The nodes in `order` are listed first."""
    lists = instance.lists
    return from_edges(
        [(name[u], name[v], w) for u, v, w in instance.edges],
        instance.variant,
        [[name[v] for v in members] for members in instance.sets],
        nodes=[*order, *(name[v] for v in instance.nodes)],
        fixed=None if instance.fixed is None else name[instance.fixed],
        lists=None if lists is None else {name[v]: labels for v, labels in lists.items()},
    )


def counted(instance: Instance) -> Instance:
    """The instance on the nodes 0..n-1."""
    return renamed(instance, {v: i for i, v in enumerate(instance.nodes)})


def shrunk(
    instance: Instance, fails: Callable[[Instance], bool], until: Callable[[], bool] = lambda: False
) -> Instance:
    """Simplify a failing instance, a step at a time, while any single step keeps it failing."""
    passed: set[Instance] = set()
    place = 0  # the steps before a success have just failed, so they are tried last
    while True:
        candidates = list(enumerate(_simpler(instance)))
        for index, candidate in candidates[place:] + candidates[:place]:
            if until():
                return instance
            if candidate not in passed and fails(candidate):
                instance, place = candidate, index if len(candidate.nodes) == len(instance.nodes) else 0
                break
            passed.add(candidate)
        else:
            return instance


def _simpler(instance: Instance) -> Iterator[Instance]:
    for changes in _steps(instance):
        with suppress(InputError):  # the step emptied a set, or removed a terminal or the fixed node
            yield counted(edited(instance, **changes))
    for kept, merged in combinations(instance.nodes, 2):
        with suppress(InputError):
            yield counted(renamed(instance, {v: kept if v == merged else v for v in instance.nodes}))


def _steps(instance: Instance) -> Iterator[dict[str, Any]]:
    """Changes that make an instance simpler, the boldest first."""
    edges, sets, lists = instance.edges, instance.sets, instance.lists or {}
    for gone in reversed(instance.nodes):
        yield {
            "nodes": [v for v in instance.nodes if v != gone],
            "edges": [edge for edge in edges if gone not in edge[:2]],
            "sets": [[v for v in members if v != gone] for members in sets],
            "lists": {v: labels for v, labels in lists.items() if v != gone} or None,
        }
    for i in range(len(sets)):
        lowered = {v: [k - (k > i) for k in labels if k != i + 1] for v, labels in lists.items()}
        yield {"sets": sets[:i] + sets[i + 1 :], "lists": lowered or None}
    if any(w != 1 for _, _, w in edges) and all(w for _, _, w in edges):
        yield {"edges": [(u, v, 1) for u, v, _ in edges]}
    for i in range(len(edges)):
        yield {"edges": edges[:i] + edges[i + 1 :]}
    for i, members in enumerate(sets):
        for gone in members:
            yield {"sets": [*sets[:i], [v for v in members if v != gone], *sets[i + 1 :]]}
    for gone in lists:
        yield {"lists": {v: labels for v, labels in lists.items() if v != gone}}
    if any(w > 1 for _, _, w in edges):
        yield {"edges": [(u, v, w // 2 if w >= 2 else w and 1) for u, v, w in edges]}
    for i, (u, v, w) in enumerate(edges):
        lighter = [1, w // 2, w * 7 // 8] if w.denominator == 1 else [1, w // 1]
        for simpler in dict.fromkeys(lighter):
            if simpler and w not in (0, 1, simpler):
                yield {"edges": [*edges[:i], (u, v, simpler), *edges[i + 1 :]]}
