"""Putting listed clusters together into a cut that beats the table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Sequence
from typing import Any

from repcut.graph.flow import Check
from repcut.graph.graph import Graph

from .clusters import Cluster, budgets


def pack(
    flower: Graph, clusters: list[Cluster], costs: Sequence[int], check: Check
) -> Generator[int, None, list[list[Cluster]]]:
    """Yields its work. Returns, for each number of splits where clusters beat the table, the best of them.

    The clusters of a cut do not touch, and any few of them keep to the budget for their parts together,
    just as one does. This goes through the clusters in turn. Of the choices so far that make the same number
    of splits and rule out the same later clusters, it keeps the cheapest.
    """
    clusters = _neighbours_together(flower, clusters)
    holding: defaultdict[int, int] = defaultdict(int)  # sets of clusters are the bits of an integer
    for i, cluster in enumerate(clusters):
        for v in cluster.parts:
            holding[v] |= 1 << i
    budget = budgets(costs)
    best: dict[tuple[int, int], tuple[int, Any]] = {(0, 0): (0, None)}  # the cost, and a linked list
    for i, cluster in enumerate(clusters):
        check()
        touched = 0
        for v in _surroundings(flower, cluster):
            touched |= holding[v] >> (i + 1)
        earlier, best = best, {}
        for (ruled_out, splits), (cost, chosen) in earlier.items():
            choices = [((ruled_out >> 1, splits), (cost, chosen))]
            splits, cost = splits + cluster.splits, cost + cluster.cost
            if not ruled_out & 1 and splits < len(costs) and cost <= budget[splits]:
                choices.append(((ruled_out >> 1 | touched, splits), (cost, (cluster, chosen))))
            for key, value in choices:
                if key not in best or value[0] < best[key][0]:
                    best[key] = value
        yield 10 + len(earlier)
    return [_unlinked(chosen) for (_, splits), (cost, chosen) in best.items() if cost < costs[splits]]


def _surroundings(flower: Graph, cluster: Cluster) -> set[int]:
    """Its nodes and their neighbours."""
    start = flower.start
    return set(cluster.parts).union(*(flower.to[start[v] : start[v + 1]].tolist() for v in cluster.parts))


def _neighbours_together(flower: Graph, clusters: list[Cluster]) -> list[Cluster]:
    """Breadth-first through the clusters that touch, so that what one rules out is soon past."""
    holders: defaultdict[int, list[int]] = defaultdict(list)
    for i, cluster in enumerate(clusters):
        for v in cluster.parts:
            holders[v].append(i)
    order: list[int] = []
    seen: set[int] = set()
    for first in range(len(clusters)):
        queue = [first]
        for i in queue:
            if i not in seen:
                seen.add(i)
                order.append(i)
                for v in sorted(_surroundings(flower, clusters[i])):
                    queue += holders.pop(v, [])
    return [clusters[i] for i in order]


def _unlinked(chosen: Any) -> list[Cluster]:
    clusters = []
    while chosen is not None:
        cluster, chosen = chosen
        clusters.append(cluster)
    return clusters
