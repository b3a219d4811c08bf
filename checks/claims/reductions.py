"""The reductions: equal optima, and solutions that map both ways at equal weight."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations
from typing import Any

import networkx as nx

from repcut import approx
from repcut.problem.instance import Instance
from repcut.problem.verify import verify
from repcut.problem.weights import Weight

from ..generating.oracle import best
from .running.cases import varied
from .running.claim import Seen, chance, require, sampled

Weigh = Callable[[Iterable[Any]], Weight | None]
"""A solution's weight, or None when it is infeasible."""

_RANDOM_CUTS = 8


def _weight(instance: Instance, cut: Iterable[Any]) -> Weight | None:
    verdict = verify(instance, cut)
    return verdict.weight if verdict.feasible else None


def _cuts(instance: Instance) -> Iterator[list[Any]]:
    """An optimal cut, and others that may or may not be feasible."""
    rng = chance(instance)
    yield list(best(instance).cut)
    for share in range(1, _RANDOM_CUTS + 1):
        yield [edge[:2] for edge in instance.edges if rng.random() < share / _RANDOM_CUTS]


def _preserves(reduction: approx.Reduction, weigh: Weigh, optimal: Iterable[Any] | None) -> Seen:
    """`optimal` is a best solution of the source, found without the reduction."""
    target = reduction.target
    optimum, reduced = None if optimal is None else weigh(optimal), best(target).weight
    require(optimum == reduced, f"the optimum is {optimum}, but {reduced} after the reduction")
    if optimal is not None:
        mapped = _weight(target, reduction.forward(optimal))
        require(mapped == optimum, f"an optimal solution maps to a cut of weight {mapped}, not {optimum}")
    for cut in _cuts(target):
        weight, back = _weight(target, cut), weigh(reduction.backward(cut))
        require(weight in (None, back), f"the cut {cut} of weight {weight} maps back to weight {back}")
    return Seen(bool(optimum))


def _between_variants(name: str, instance: Instance) -> Seen:
    optimal = best(instance)
    cut = None if optimal.weight is None else optimal.cut
    reduction = getattr(approx, name)(instance)
    for other in _cuts(instance):
        if (weight := _weight(instance, other)) is not None:
            mapped = _weight(reduction.target, reduction.forward(other))
            require(mapped is not None and mapped <= weight, f"the cut {other} maps to weight {mapped}")
    return _preserves(reduction, partial(_weight, instance), cut)


def _hitting_set(instance: Instance) -> Seen:
    """The instance lends its sets, and each node's weighted degree as its price."""
    price = dict(instance.to_networkx().degree(weight="weight"))

    def weigh(elements: Iterable[Any]) -> Weight | None:
        chosen = set(elements)
        return sum(price[v] for v in chosen) if all(chosen & set(s) for s in instance.sets) else None

    choices = (c for size in range(len(price) + 1) for c in combinations(price, size) if weigh(c) is not None)
    optimal = min(choices, key=lambda elements: sum(price[v] for v in elements))
    return _preserves(approx.hitting_set_to_fixed_to_single(instance.sets, price), weigh, optimal)


def _k_cut(instance: Instance) -> Seen:
    """The instance lends its graph, and its number of sets as k."""
    graph, k = instance.to_networkx(), len(instance.sets)

    def weigh(cut: Iterable[Any]) -> Weight | None:
        rest = graph.copy()
        rest.remove_edges_from(removed := list(cut))
        enough = nx.number_connected_components(rest) >= k
        return sum(graph.edges[edge]["weight"] for edge in removed) if enough else None

    def crossing(labels: tuple[int, ...]) -> list[Any]:
        label = dict(zip(instance.nodes, labels, strict=True))
        return [(u, v, w) for u, v, w in instance.edges if label[u] != label[v]]

    labellings: list[tuple[int, ...]] = [(0,)]
    for _ in instance.nodes[1:]:
        labellings = [(*labels, new) for labels in labellings for new in range(min(k, max(labels) + 2))]
    cuts = [crossing(labels) for labels in labellings if max(labels) == k - 1]
    lightest = min(cuts, key=lambda cut: sum(w for _, _, w in cut), default=None)
    optimal = None if lightest is None else [edge[:2] for edge in lightest]
    return _preserves(approx.k_cut_to_single_to_single(graph, k), weigh, optimal)


def _statement(source: str, target: str) -> str:
    return f"{source} reduces to {target}: equal optima, and solutions map back at equal weight."


CLAIMS = [
    sampled(
        "reduce-hitting-set-to-fixed-to-single",
        "Proposition A.1",
        _statement("Hitting Set", "fixed-to-single"),
        varied("steiner-multicut", max_nodes=6, max_sets=5),
        _hitting_set,
        120,
    ),
    *(
        sampled(
            f"reduce-{source}-to-{target}",
            where,
            _statement(source, target),
            varied(source, max_nodes=max_nodes, max_sets=3),
            partial(_between_variants, f"{source}_to_{target}".replace("-", "_")),
            120,
        )
        for where, source, target, max_nodes in (
            ("Proposition A.3", "fixed-to-single", "some-to-single", 6),
            ("Proposition A.5", "fixed-to-single", "some-to-all", 5),
            ("Not in the paper", "fixed-to-single", "steiner-multicut", 6),
            ("Theorem 6.2", "steiner-multicut", "some-to-some", 6),
            ("Theorem 6.2", "some-to-some", "steiner-multicut", 6),
            ("Section 1.2", "all-to-all", "multiway-cut", 7),
        )
    ),
    sampled(
        "reduce-k-cut-to-single-to-single",
        "Section 5",
        _statement("k-Cut", "single-to-single"),
        varied("single-to-single", max_nodes=6),
        _k_cut,
        120,
    ),
]
