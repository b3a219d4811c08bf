"""The k-Cut route's prices and its listing of clusters, against a recurrence over the sets of nodes."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from functools import cache

import numpy as np

from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, numbered
from repcut.reference.engine.kcut import prices, route
from repcut.reference.engine.kcut.flower import Flower
from repcut.reference.engine.kcut.growth.floors import fill_floors
from repcut.reference.engine.kcut.growth.state import Arcs
from repcut.reference.engine.kcut.table import Table
from repcut.reference.engine.workers import Workers
from repcut.runtime.jit import Array

from ..running.claim import TRIVIAL, Seen, chance, require, sampled, within
from . import forcing
from .enumeration import SOURCE, go_on, labellings_of
from .instances import MOSTLY_SHORT, SHORT, clumped, k_cut, shaped, sparse


@cache
def _divisions(n: int) -> tuple[Array, Array, Array]:
    """Each set of nodes, as bits, divided in every way into a part that holds its lowest node and a rest.

    Also where the ways of each set begin.
    """
    sides, bits = labellings_of(np.ones((3, n), bool)), 1 << np.arange(n)
    part, rest = (sides == 1) @ bits, (sides == 2) @ bits
    whole = part | rest
    kept = np.flatnonzero((whole & -whole) & part)
    kept = kept[np.argsort(whole[kept], kind="stable")]
    return part[kept], rest[kept], np.unique(whole[kept], return_index=True)[1]


def _cheapest_cuts(graph: Graph) -> list[int]:
    """The least weight of a partition into 1, 2, ..., n parts: the one that keeps the most inside them."""
    (part, rest, starts), sets = _divisions(graph.n), np.arange(1 << graph.n)[:, None]
    inside = (sets >> graph.tails & sets >> graph.heads & 1) @ graph.weights
    most, costs = np.full_like(inside, -graph.total - 1), []
    most[0] = 0
    for _ in range(graph.n):
        most[1:], most[0] = np.maximum.reduceat(inside[part] + most[rest], starts), -graph.total - 1
        costs.append(graph.total - int(most[-1]))
    return costs


def _connected(instance: Instance) -> Graph:
    graph = Graph.of(numbered(instance))
    return Flower.of(graph, np.arange(graph.n)).graph


def _any_price(instance: Instance) -> Seen:
    """Unless the weights are rounded, the price's own partition meets its bound, so both are the best."""
    rng, graph = chance(instance), _connected(instance)
    if not graph.m:
        return TRIVIAL
    price = Fraction(rng.randint(2, 6) * int(rng.choice(graph.weights)), rng.randint(1, 3))
    exact = prices.at_price(graph, price)
    paid = graph.weight(exact.labels) - price * int(exact.labels.max())
    require(exact.bound == paid, f"at the price {price} the bound is {exact.bound}, and its partition {paid}")
    costs, splits = _cheapest_cuts(graph), rng.randrange(graph.n)
    with forcing.forced({(prices, "EXACT_EDGES"): 0, (prices, "_ROOM"): rng.choice((5, 60))}):
        within(prices.at_price(graph, price, splits).bound, costs[splits], f"the bound at the price {price}")
    within(route._counting_bound(graph, splits), costs[splits], f"the counting bound for {splits} splits")
    return Seen(0 < exact.labels.max() < graph.n - 1)


def _flower(instance: Instance) -> Seen:
    rng, graph = chance(instance), Graph.of(numbered(instance))
    flower = Flower.of(graph, np.arange(graph.n))
    petals, blocks = flower.graph, flower.blocks
    for share in 0.2, 0.4, 0.7:
        cut = np.array([rng.random() < share for _ in range(blocks.m)], bool)
        splits = blocks.components_without(cut).max() - blocks.components().max()
        require(petals.components_without(cut).max() == splits, f"the edges {cut} split the flower otherwise")
    return Seen(not blocks.is_forest)


def _floors(instance: Instance) -> Seen:
    """The last node is the root, which is in no blob."""
    rng, graph = chance(instance), _connected(instance)
    if graph.n < 3:
        return TRIVIAL
    cohesion, floors = rng.randint(1, int(graph.degrees.max())), np.full(graph.n, graph.total + 1)
    arcs = Arcs(graph.start, graph.to, graph.rev, graph.capacity)
    fill_floors(arcs, graph.capacity.copy(), cohesion, rng.choice((30, 300, 10**6)), floors)
    between = np.zeros((graph.n, graph.n), np.int64)
    between[graph.to[graph.rev], graph.to] = graph.capacity
    blobs = labellings_of(np.ones((2, graph.n), bool))
    blobs = blobs[((blobs @ between >= cohesion) | (blobs == 0)).all(1) & blobs.any(1) & (blobs[:, -1] == 0)]
    boundaries = (blobs @ between * (1 - blobs)).sum(1)
    lowest = blobs.argmax(1)
    highest_floors = np.maximum.accumulate(floors)[lowest]
    require(
        (highest_floors <= boundaries).all(), f"a blob of cohesion {cohesion} is below the floors {floors}"
    )
    return Seen(len(blobs) > 0)


def _nearly_exact_table(instance: Instance) -> Seen:
    """The table is exact up to some number of splits, and one unit too dear from there on."""
    rng, graph = chance(instance), _connected(instance)
    if graph.n < 2:
        return TRIVIAL
    splits = rng.randint(1, min(graph.n - 1, 5 if graph.n < 9 else 4))
    exact, wrong = _cheapest_cuts(graph)[: splits + 1], max(rng.randint(1, splits + 3) for _ in range(2))
    with forcing.forced(forcing.NO_PEELING), forcing.some_of(forcing.K_CUT if graph.n < 8 else {}, rng):
        table = Table(graph, splits, go_on)
        table.costs = [cost + (j >= min(wrong, splits)) for j, cost in enumerate(exact)]
        before = None
        while table.costs != before:
            before = list(table.costs)
            deque(route._confirm(table, splits, Workers(go_on)), maxlen=0)
        require(table.costs == exact, f"the table {table.costs} is confirmed, but the least are {exact}")
    return Seen(splits > 1)


_VARIANT = ("single-to-single",)

CLAIMS = [
    sampled(
        "bound-split-price",
        SOURCE,
        "Any price for a split gives a true bound on k-Cut, which that price's partition meets.",
        shaped(k_cut, _VARIANT, (4, 7), (1, 1), MOSTLY_SHORT),
        _any_price,
        1000,
    ),
    sampled(
        "bound-blob-floors",
        SOURCE,
        "No part of two nodes or more has a boundary below its floor.",
        shaped(k_cut, _VARIANT, (5, 9), (1, 1), SHORT) | shaped(clumped, _VARIANT, (5, 9), (1, 1), SHORT),
        _floors,
        1000,
    ),
    sampled(
        "rule-flower",
        SOURCE,
        "Any edges make as many splits in a graph as in the flower of its blocks.",
        shaped(k_cut, _VARIANT, (4, 14), (1, 1)),
        _flower,
        1000,
    ),
    sampled(
        "rule-clusters",
        SOURCE,
        "Listing and packing the clusters finds every k-Cut that beats the table, if only by one unit.",
        shaped(k_cut, _VARIANT, (5, 9), (1, 1), SHORT)
        | shaped(sparse, _VARIANT, (6, 9), (1, 1), SHORT)
        | shaped(clumped, _VARIANT, (5, 7), (1, 1))
        | shaped(clumped, _VARIANT, (8, 10), (1, 1), SHORT),
        _nearly_exact_table,
        1000,
    ),
]
