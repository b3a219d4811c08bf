"""Every method's answer, read against Section 1.2's definitions with networkx's components."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, permutations, product
from typing import Any

import networkx as nx

from repcut.front_door import METHODS, solve
from repcut.problem.instance import VARIANTS, Instance, Node
from repcut.problem.result import Result
from repcut.problem.verify import verify

from ..generating.edits import edited
from ..generating.oracle import best, finished
from .running.cases import varied
from .running.claim import Seen, chance, require, sampled

Sets = tuple[tuple[Node, ...], ...]
Pairs = Iterable[tuple[Node, Node]]

_ONLY_FOR = {
    "isolating-cuts": {"all-to-all", "single-to-all"},
    "tree-greedy": {"single-to-single"},
    "gomory-hu": {"single-to-single"},
    "guess-and-cut": {"fixed-to-single"},
    "lp-rounding": set(VARIANTS) - {"fixed-to-single"},
    "tree-embedding": {"steiner-multicut", "some-to-some", "fixed-to-single"},
}


def _ordered(sets: Sets) -> Iterator[tuple[int, int]]:
    return permutations(range(len(sets)), 2)


_APART: dict[str, Callable[[Sets, Any, Node], Pairs]] = {
    "all-to-all": lambda sets, t, s: (pair for a, b in combinations(sets, 2) for pair in product(a, b)),
    "single-to-all": lambda sets, t, s: ((t[i], v) for i, j in _ordered(sets) for v in sets[j]),
    "single-to-single": lambda sets, t, s: combinations(t, 2),
    "fixed-to-single": lambda sets, t, s: ((s, chosen) for chosen in t),
    "some-to-single": lambda sets, t, s: ((t[i][j], t[j][j]) for i, j in _ordered(sets)),
    "some-to-some": lambda sets, t, s: ((t[i][j], t[j][i]) for i, j in _ordered(sets)),
    "some-to-all": lambda sets, t, s: ((t[i][j], v) for i, j in _ordered(sets) for v in sets[j]),
    "steiner-multicut": lambda sets, t, s: t,
    "lifted-cut": lambda sets, t, s: ((u, v) for u, v in combinations(t, 2) if t[u] != t[v]),
}
"""The pairs of nodes that the representatives t, and the fixed node s, need apart."""


def _check_witness(instance: Instance, cut: Pairs, parts: Sets, chosen: Any, who: str) -> None:
    graph, sets = instance.to_networkx(), instance.sets
    graph.remove_edges_from(cut)
    components = set(map(frozenset, nx.connected_components(graph)))
    require(set(map(frozenset, parts)) == components, f"the parts of {who} are not the components")
    if (lists := instance.lists) is not None:
        allowed = {**lists, **{s: (i,) for i, (s,) in enumerate(sets, 1)}}
        fits = all(chosen[v] in allowed.get(v, range(1, len(sets) + 2)) for v in instance.nodes)
        require(fits, f"a label of {who} is not on its list")
    elif instance.variant != "all-to-all":
        rows = [row if isinstance(row, tuple) else (row,) for row in chosen]
        fits = len(rows) == len(sets) and all({*r} <= {*s, None} for r, s in zip(rows, sets, strict=True))
        require(fits, f"a representative of {who} is not in its set")
    for u, v in _APART[instance.variant](sets, chosen, instance.fixed):
        require(not nx.has_path(graph, u, v), f"the cut of {who} leaves {u} and {v} joined")


def _check_result(instance: Instance, result: Result, method: str) -> None:
    optimum = best(instance).weight
    require((result.weight is None) == (optimum is None), f"{method} says {result.status}")
    if result.weight is None or optimum is None:
        return
    _check_witness(instance, result.cut, result.parts, result.representatives, method)
    removed = set(map(frozenset, result.cut))
    weight = sum(w for u, v, w in instance.edges if frozenset((u, v)) in removed)
    require(result.weight == weight, f"the cut of {method} weighs {weight}, not {result.weight}")
    bound, guarantee = result.lower_bound, result.guarantee
    against = f"but the optimum is {optimum}"
    require(bound is not None and bound <= optimum <= weight, f"{method} has {bound} to {weight}, {against}")
    require(result.status != "optimal" or weight == optimum, f"{method} calls {weight} optimal, {against}")
    kept = guarantee is None or weight <= guarantee * optimum
    require(kept, f"{method} guarantees {guarantee} and pays {weight}, {against}")


def _every_method(instance: Instance) -> Seen:
    forest = nx.is_forest(instance.to_networkx())
    for method in METHODS:
        if instance.variant in _ONLY_FOR.get(method, VARIANTS) and (forest or method != "tree-greedy"):
            _check_result(instance, finished(solve(instance, method=method)), method)
    return Seen(bool(best(instance).weight))


def _verdicts(instance: Instance) -> Seen:
    """An acceptance must come with a true witness. After a rejection, brute force must still need a cut."""
    rng, accepted = chance(instance), []
    for share in (0.3, 0.6, 0.8):
        cut = [(u, v) for u, v, _ in instance.edges if rng.random() < share]
        accepted.append(bool(verdict := verify(instance, cut)))
        if verdict:
            _check_witness(instance, cut, verdict.parts, verdict.representatives, "verify")
        else:
            rest = edited(instance, edges=[(u, v, 1) for u, v, _ in instance.edges if (u, v) not in cut])
            require(best(rest).weight != 0, f"verify rejects the feasible cut {cut}")
    return Seen(any(accepted) and not all(accepted))


CLAIMS = [
    sampled(
        "witnesses",
        "Section 1.2",
        "Every method's cut, weight, parts, representatives, lower bound and guarantee are true.",
        varied(max_nodes=6, max_sets=3, hard=0.15),
        _every_method,
        80,
    ),
    sampled(
        "verify",
        "Section 1.2",
        "The feasibility check accepts exactly the cuts that have representatives.",
        varied(max_nodes=6),
        _verdicts,
        800,
    ),
]
