"""Whether everything that a result says about its cut is true. Lower bounds are for certificates to prove."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import combinations, permutations
from typing import Any

from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, Node
from repcut.problem.result import Result
from repcut.problem.text import number
from repcut.problem.verify import verify, why_infeasible


def fault(instance: Instance, result: Result) -> str | None:
    """The first false statement in a result, or None. Fields that it leaves out are not held against it."""
    if result.variant not in (None, instance.variant):
        return f"the result is for {result.variant}, but the instance is {instance.variant}"
    if result.status == "infeasible":
        return None if why_infeasible(instance) else "the instance is feasible: cutting every edge will do"
    try:
        verdict = verify(instance, result.cut)
    except InputError as error:
        return str(error)
    if not verdict.feasible:
        return verdict.reason
    if result.weight not in (None, verdict.weight):
        return f"the cut weighs {number(verdict.weight)}, not {number(result.weight)}"
    if result.lower_bound is not None and result.lower_bound > verdict.weight:
        return f"the lower bound {number(result.lower_bound)} exceeds the cut's own weight"
    if result.parts and set(map(frozenset, result.parts)) != set(map(frozenset, verdict.parts)):
        return "the parts are not the components that the cut leaves"
    part = {node: i for i, nodes in enumerate(verdict.parts) for node in nodes}
    if result.representatives is not None and not _represents(instance, part, result.representatives):
        return "the cut is feasible, but not through the representatives given"
    return None


def _represents(instance: Instance, part: dict[Node, int], r: Any) -> bool:
    sets, indices = instance.sets, range(len(instance.sets))
    met = [{part[node] for node in members} for members in sets]
    pairs = list(permutations(indices, 2)) if instance.variant.startswith("some") else []

    def place(node: Node, i: int) -> int:
        """The part of a node that must belong to set i."""
        return part[sets[i][sets[i].index(node)]]

    rules: dict[str, Callable[[], bool]] = {
        "all-to-all": lambda: True,
        "single-to-all": lambda: all(sum(place(r[i], i) in parts for parts in met) == 1 for i in indices),
        "single-to-single": lambda: all(
            place(r[i], i) != place(r[j], j) for i, j in combinations(indices, 2)
        ),
        "fixed-to-single": lambda: all(place(r[i], i) != part[instance.fixed] for i in indices),
        "some-to-single": lambda: all(place(r[i][j], i) != place(r[j][j], j) for i, j in pairs),
        "some-to-some": lambda: all(place(r[i][j], i) != place(r[j][i], j) for i, j in pairs),
        "some-to-all": lambda: all(place(r[i][j], i) not in met[j] for i, j in pairs),
        "steiner-multicut": lambda: all(place(r[i][0], i) != place(r[i][1], i) for i in indices),
        "lifted-cut": lambda: _labels_fit(instance, part, r),
    }
    try:
        return rules[instance.variant]()
    except (LookupError, TypeError, ValueError):  # the witness has the wrong shape
        return False


def _labels_fit(instance: Instance, part: dict[Node, int], label: Mapping[Node, int]) -> bool:
    lists = {**(instance.lists or {}), **{s: (i,) for i, (s,) in enumerate(instance.sets, 1)}}
    every = range(1, len(instance.sets) + 2)
    of_part = {part[node]: label[node] for node in part}
    return all(label[node] == of_part[part[node]] and label[node] in lists.get(node, every) for node in part)
