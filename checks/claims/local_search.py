"""Local search, from starts that are not optimal. It has no ratio, but it must search."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from repcut import approx
from repcut.approx.common.allowance import SECOND
from repcut.approx.heuristics.local_search import improve
from repcut.graph.graph import Graph
from repcut.problem.instance import VARIANTS, Instance, Node, numbered
from repcut.problem.verify import verify
from repcut.problem.weights import Weight
from repcut.runtime.run import Run, execute

from ..generating.oracle import best, finished
from ..generating.seeded import random_instance
from .running.cases import varied
from .running.claim import TRIVIAL, Seen, chance, listed, require, sampled, within

Partition = dict[Node, int]

_BATCH, _MOST_MISSES = 8, 1


class _Batch(NamedTuple):
    variant: str


def _cut(instance: Instance, part: Partition) -> list[tuple[Node, Node]]:
    return [(u, v) for u, v, _ in instance.edges if part[u] != part[v]]


def _weight(instance: Instance, part: Partition) -> Weight:
    return sum(weight for u, v, weight in instance.edges if part[u] != part[v])


def _random_start(instance: Instance) -> Partition:
    """Every node alone, and then some random merges that keep the cut feasible."""
    rng = chance(instance)
    part = {node: place for place, node in enumerate(instance.nodes)}
    for u, v, _ in rng.sample(instance.edges, rng.randint(0, min(3, len(instance.edges)))):
        merged = {node: part[u] if number == part[v] else number for node, number in part.items()}
        if verify(instance, _cut(instance, merged)):
            part = merged
    return part


def _searched(instance: Instance, start: Partition) -> Weight:
    """The search alone, without the flow algorithms that `local_search` runs first.

    It is told the optimum as a lower bound, which it uses only to stop.
    """
    run = Run(instance, seed=chance(instance).getrandbits(32))
    run.offer([start[node] for node in instance.nodes])
    run.prove(Fraction(best(instance).weight or 0) / run.form.unit)
    search = partial(improve, graph=Graph.of(numbered(instance)), effort=SECOND // 4)
    weight = finished(execute(run, "local-search", search)).weight
    assert weight is not None
    return weight


def _a_free_node_gains(instance: Instance, part: Partition) -> bool:
    """Whether a node that no set or list names would rather be in a neighbour's part."""
    named = {instance.fixed, *(instance.lists or ()), *(v for members in instance.sets for v in members)}
    moves = [(a, b) for u, v, _ in instance.edges for a, b in ((u, v), (v, u)) if a not in named]
    weight = _weight(instance, part)
    return any(_weight(instance, part | {node: part[neighbour]}) < weight for node, neighbour in moves)


def _improves(instance: Instance) -> Seen:
    optimum = best(instance).weight
    if optimum is None:
        return TRIVIAL
    start = _random_start(instance)
    cut, before = _cut(instance, start), _weight(instance, start)
    at_once = finished(approx.local_search(instance, start=cut, time_limit=0)).weight
    require(at_once is not None and at_once <= before, f"stopped at once, the cut {cut} becomes {at_once}")
    after = _searched(instance, start)
    require(after <= before, f"the cut {cut} goes from {before} to {after}")
    if after == before:
        require(not _a_free_node_gains(instance, start), f"the cut {cut} stays, though one move improves it")
    if instance.variant in ("all-to-all", "lifted-cut"):
        within(after, 2 * optimum, f"the local optimum from the cut {cut}")
    return Seen(before > optimum)


def _batches() -> Iterator[_Batch]:
    return map(_Batch, VARIANTS)


def _mostly_optimal(batch: _Batch) -> Seen:
    missed = []
    for seed in range(_BATCH):
        instance = random_instance("random", batch.variant, seed, nodes=12)
        alone = {node: place for place, node in enumerate(instance.nodes)}
        if _searched(instance, alone) != best(instance).weight:
            missed.append(seed)
    require(len(missed) <= _MOST_MISSES, f"it misses the optimum on the 12-node instances of seeds {missed}")
    return Seen(True)


CLAIMS = [
    sampled(
        "local-search",
        "Not in the paper",
        "From a random cut, local search is never worse, and better if one free node can move with gain. For "
        "all-to-all and lifted-cut it ends within 2.",
        varied(min_nodes=4, min_sets=2),
        _improves,
        60,
    ),
    listed(
        "local-search-optima",
        "Not in the paper",
        f"From the cut of every edge, it finds the optimum of {_BATCH - _MOST_MISSES} or more of {_BATCH} "
        "fixed instances of each variant.",
        _batches,
        _mostly_optimal,
    ),
]
