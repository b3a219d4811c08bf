"""The k-Cut route: guess the cheapest cut for each number of splits, then prove all the guesses at once."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from math import comb

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..problem import Problem
from ..proof import Case
from ..routes import GiveUp, Route
from ..workers import Workers
from .clusters import Cluster, Listing, dearest_split, explore
from .flower import Flower
from .packing import pack
from .table import Table

ROUND = 16
"""The tasks that go to the workers together."""
SEEDS = 128
"""The nodes from which the greedy search starts, once the exact search has proved slow."""


def _suits(problem: Problem) -> bool:
    demands = problem.demands
    return demands.variant == "single-to-single" and all(len(g) == problem.graph.n for g in demands.groups)


def _search(run: Run, problem: Problem, case: Case | None, workers: Workers) -> Iterator[int]:
    if case is not None:
        raise GiveUp
    flower = Flower.of(problem.graph, run.check)
    splits = len(problem.demands.groups) - (problem.graph.n - flower.graph.n + 1)
    table = Table(flower.graph, max(splits, 0), run.check)
    run.prove(_counting_bound(flower.graph, table.splits))
    offered = None
    for work in _sharing_time(table, _prove_table(run, table, workers)):
        if table.costs[-1] != offered:
            offered = table.costs[-1]
            problem.offer(run, flower.lifted(table.labels(table.splits)), offered)
        if offered <= run.lower:
            return
        yield work


def _counting_bound(graph: Graph, splits: int) -> int:
    """Each split takes an edge; and the most edges stay whole when all parts but one are single nodes."""
    edges = max(splits, graph.m - comb(graph.n - splits, 2))
    return int(np.sort(graph.weights)[:edges].sum())


def _sharing_time(table: Table, search: Iterator[int]) -> Iterator[int]:
    """Give the greedy search a fifth of the work, until it has tried to add to each cut in the table."""
    yield 0
    searched, sown = 0, 0
    for work in search:
        searched += work
        before = table.work
        while sown < table.splits and table.work + 2000 < searched // 4:
            table.sow(sown, SEEDS)
            sown += 1
        yield work + table.work - before
    yield 0


def _prove_table(run: Run, table: Table, workers: Workers) -> Iterator[int]:
    """Make the table exact. Short tables go first: they are quick, and their cuts improve the long one."""
    lengths = [table.splits]
    while lengths[-1] > 4:
        lengths.append(lengths[-1] // 2)
    for splits in reversed(lengths):
        while not (yield from _confirm(table, splits, workers)):
            pass
        run.prove(table.costs[splits])


def _confirm(table: Table, splits: int, workers: Workers) -> Generator[int, None, bool]:
    """Whether the table is exact up to so many splits. If not, it has been improved."""
    costs = table.costs[: splits + 1]
    flower = Flower.of(table.graph, workers.check, heavy=dearest_split(costs))
    listing = Listing(flower.graph, costs)
    yield 500 + table.graph.m // 2 + listing.work
    tasks = listing.first_tasks()
    clusters: list[Cluster] = []
    while tasks:
        outcomes = workers.map(explore, listing, tasks[:ROUND])
        tasks[:ROUND] = [task for _, rest, _ in outcomes for task in rest]
        fresh = [cluster for found, _, _ in outcomes for cluster in found]
        for cluster in sorted(fresh, key=lambda cluster: cluster.cost):
            if cluster.cost < table.costs[cluster.splits]:
                table.offer(flower.lifted(_labels(flower.graph, [cluster])))
        clusters += fresh
        yield sum(work for _, _, work in outcomes)
        if table.costs[: splits + 1] != costs:
            return False
    for chosen in (yield from pack(flower.graph, clusters, costs, workers.check)):
        table.offer(flower.lifted(_labels(flower.graph, chosen)))
    return table.costs[: splits + 1] == costs


def _labels(flower: Graph, clusters: list[Cluster]) -> Array:
    labels = np.full(flower.n, flower.n - 1, np.int32)
    for cluster in clusters:
        labels[list(cluster.parts)] = list(cluster.parts.values())
    return labels


KCUT = Route(_suits, _search, alone=True)
