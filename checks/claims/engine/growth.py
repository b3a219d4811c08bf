"""The sums and bounds of a growing cluster, on labels drawn at random, against their definitions.

A whole search seldom shows an error in one of them: the others cover for it, and small graphs have few blobs.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate
from random import Random

import numpy as np

from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, numbered
from repcut.reference.engine.kcut.growth import bounds, flows, state
from repcut.reference.engine.kcut.growth.state import COMPLETE, FIRST_BLOB, HOME, SINGLE, UNDECIDED
from repcut.reference.engine.kcut.growth.walk import Workspace
from repcut.runtime.jit import Array

from ..running.claim import TRIVIAL, Claim, Seen, chance, require, sampled, within
from .enumeration import SOURCE, labellings_of, least, weights_of
from .instances import SHORT, k_cut, shaped, sparse

_AMPLE = 10**6


class _Cluster:
    """Some decided nodes, reached by a walk with detours, under limits that are drawn freely.

    Attributes:
        toward: for each label, UNDECIDED too, each node's weight to the nodes that have it.
    """

    def __init__(self, graph: Graph, rng: Random) -> None:
        self.graph, self.blobs = graph, rng.randint(0, 2)
        self.sides = range(HOME, FIRST_BLOB + self.blobs)
        self.arcs = state.Arcs(graph.start, graph.to, graph.rev, graph.capacity)
        self.limits = _limits(graph, rng)
        workspace = Workspace.of(self.arcs, self.limits)
        self.sums, self.scratch = workspace.sums, flows.new_scratch(graph.n, workspace.residual)
        self.state, self.reached = state.undecided_state(workspace.toward, workspace.attached), 0
        self.cut, options = 0, [SINGLE, *self.sides]
        for v in rng.sample(range(graph.n), rng.randint(2, graph.n)):
            state.assign(v, rng.choice(options), self.reached, self.arcs, self.state)
            state.retract(v, self.arcs, self.state)
            option = rng.choice(options)
            self.cut += state.newly_cut(v, option, self.state)
            self.reached = state.assign(v, option, self.reached, self.arcs, self.state)

        self.label = np.array(self.state.label)
        self.between = np.zeros((graph.n, graph.n), np.int64)
        self.between[graph.to[graph.rev], graph.to] = graph.capacity
        self.toward = {label: self.between @ (self.label == label) for label in (UNDECIDED, *options)}
        self.inside = ~np.isin(self.label, (UNDECIDED, HOME))
        self.members = np.flatnonzero(self.inside)
        self.widest = bounds.measure(self.members, self.blobs, graph.degrees, self.state, self.sums)
        parts, lowest = rng.randint(1, len(self.limits.known) - 1), rng.randrange(graph.n)
        self.tally = bounds.Tally(rng.randint(0, graph.total // 3), parts, self.blobs, lowest, False)

    def nodes_of(self, side: int) -> Array:
        return self.inside if side == HOME else np.asarray(self.label == side)

    def least_boundary(self, side: int) -> int:
        """Of the cluster or a blob, however the other nodes are decided."""
        own, undecided = self.nodes_of(side), self.label == UNDECIDED
        return least(weights_of(self.graph, labellings_of(np.array([~own, own | undecided]))))


def _limits(graph: Graph, rng: Random) -> bounds.Limits:
    heaviest = int(graph.degrees.max())
    known = np.cumsum([0, *(rng.randint(1, heaviest + 1) for _ in range(rng.randint(2, 6)))])
    grade = rng.randint(1, 4)
    return bounds.Limits(
        known=known,
        below=known - 1,
        doubled=np.array([rng.randint(cost, 3 * cost) for cost in known.tolist()]),
        widest=rng.randint(0, heaviest),
        error=rng.choice((0, 0, 1)),
        floors=np.random.default_rng(grade).integers(heaviest + 1, size=(heaviest // grade + 1) * graph.n),
        grade=grade,
        degree=graph.degrees,
        by_degree=np.argsort(graph.degrees, kind="stable"),
    )


def _sums(cluster: _Cluster, rng: Random) -> Seen:
    label, toward, sums, singles = cluster.label, cluster.toward, cluster.sums, cluster.label == SINGLE
    decided = label != UNDECIDED
    parted = ((label[:, None] != label) | singles) & decided & decided[:, None]
    require(2 * cluster.cut == cluster.between[parted].sum(), f"{label} do not cut {cluster.cut}")

    owners = [cluster.nodes_of(side) for side in cluster.sides]
    boundaries = [cluster.graph.degrees[singles].sum(), *(own @ cluster.between @ ~own for own in owners)]
    pulls = {side: toward[side][singles].max(initial=0) for side in cluster.sides}
    widest = max([*pulls.values(), *(toward[HOME][blob].sum() for blob in owners[1:])])
    measured = list(sums.boundaries[: len(boundaries)]), list(sums.pulls[cluster.sides]), cluster.widest
    require(measured == (boundaries, [*pulls.values()], widest), f"{label} are measured as {measured}")

    for v, own in enumerate(label.tolist()):
        stays = True
        if own in cluster.sides:
            inside = toward[own][v] + toward[UNDECIDED][v] + cluster.limits.error
            rivals = {side: max(toward[side][v], pulls[side]) for side in cluster.sides if side != own}
            stays = inside + toward[SINGLE][v] >= pulls[own]
            stays &= all(inside > pull if side == HOME else inside >= pull for side, pull in rivals.items())
        said = bounds.may_stay(np.array([v]), cluster.blobs, sums.pulls, cluster.limits, cluster.state)
        require(said == stays, f"whether node {v} may stay in {label} is {stays}, not {said}")
    return Seen(bool(singles.any()))


def _regret(cluster: _Cluster) -> int:
    """Survey the frontier, and require the right regrets and a node of it to decide next."""
    graph, toward, regrets = cluster.graph, cluster.toward, cluster.sums.regrets
    frontier = np.flatnonzero(graph.around(cluster.inside) & (cluster.label == UNDECIDED)).tolist()
    each = [
        graph.degrees[v] - toward[UNDECIDED][v] - max(toward[s][v] for s in cluster.sides) for v in frontier
    ]
    regrets[:] = 99  # what an earlier survey may have left
    choice, total = bounds.survey_frontier(cluster.reached, cluster.tally, cluster.state, regrets)
    largest = [sum(sorted(each, reverse=True)[:r]) for r in range(len(regrets) - cluster.tally.parts)]
    require([total, *regrets[: len(largest)]] == [sum(each), *largest], f"{each} are summed as {regrets}")
    nearest, _ = flows.nearest_home(choice, cluster.reached, cluster.arcs, cluster.state, cluster.scratch)
    require({choice, nearest} <= set(frontier or [COMPLETE]), f"{choice} or {nearest} is not in {frontier}")
    return int(total)


def _room(cluster: _Cluster, rng: Random) -> Seen:
    limits, sums, n = cluster.limits, cluster.sums, cluster.graph.n
    regret, first = _regret(cluster), rng.randrange(n)
    bounds.fill_lightest(first, limits, sums.lightest)
    lightest = list(accumulate(sorted(limits.degree[first + 1 :]), initial=0))[: len(sums.lightest)]
    require(
        list(sums.lightest[: len(lightest)]) == lightest, f"the lightest after {first} are not {lightest}"
    )

    tally, origin = cluster.tally._replace(singles_only=rng.random() < 0.1), rng.choices(range(n), k=4)
    room = bounds.room_left(tally, regret, np.array(origin), limits, sums)
    floors, blobs = limits.floors.reshape(-1, n), cluster.sides[1:]
    present = [floors[sums.pulls[HOME] // limits.grade, origin[blob]] for blob in blobs]
    require([sums.blob_floors[blob] for blob in blobs] == present, f"the blobs' floors are not {present}")
    cohesion = max([sums.pulls[HOME], *(sums.pulls[blob] - 1 for blob in blobs)])
    floor, to_come = floors[cohesion // limits.grade, tally.lowest], range(len(limits.known) - tally.parts)

    most_cut = [limits.below[tally.parts + more] - limits.known[more] for more in to_come]
    require(bounds.budget(tally.parts, limits) == max(most_cut), f"the budget is not {max(most_cut)}")
    plain, mixed = [-1], [-1]
    for more in to_come:
        spare = max(most_cut[more:]) - tally.cut
        for singles in range(more + 1) if spare >= 0 else ():
            new_blobs = more - singles
            if regret - sums.regrets[singles] <= spare + new_blobs * (limits.widest + 1):
                left = limits.doubled[tally.parts + more] - new_blobs * floor - sums.lightest[singles]
                (mixed if new_blobs else plain).append(left)
    expected = max(plain), -1 if tally.singles_only else max(mixed)
    require(room[:2] == expected, f"the room of {tally} in {limits} is {expected}, not {room[:2]}")
    return Seen(min(expected) >= 0)


def _flows(cluster: _Cluster, rng: Random) -> Seen:
    sums, rest = cluster.sums, (cluster.arcs, cluster.state.label, cluster.scratch)
    best = sums.boundaries[SINGLE]
    for side in cluster.sides:
        boundary, steps = cluster.least_boundary(side), rng.choice((_AMPLE, _AMPLE, 9))
        enough = rng.randint(1, 2 * boundary + 1)
        flow, _ = flows.flow_from(cluster.members, side, enough, steps, *rest)
        within(flow, boundary, f"the flow of side {side} in {cluster.label}")
        require(steps < _AMPLE or flow >= min(enough, boundary), f"a flow ends at {flow}, below {boundary}")
        require((cluster.scratch.residual == cluster.graph.capacity).all(), "a flow is left on the arcs")
        sums.blob_floors[side] = 0 if side == HOME else rng.randint(0, 2 * boundary)
        best += max(boundary, sums.blob_floors[side])
    to_beat = best + rng.randint(-2, 1)
    room = bounds.Room(to_beat, to_beat - rng.randint(0, 3), to_beat, False)
    found, _ = bounds.least_boundaries(cluster.members, cluster.blobs, room, sums, *rest)
    within(found, best, f"the bound on the boundaries of {cluster.label}")
    require(
        (found > to_beat) == (best > to_beat), f"the boundaries come to {best}, but only {found} is found"
    )
    return Seen(best > 0)


def _claim(name: str, statement: str, test: Callable[[_Cluster, Random], Seen]) -> Claim:
    def on_instance(instance: Instance) -> Seen:
        graph, rng = Graph.of(numbered(instance)), chance(instance)
        return test(_Cluster(graph, rng), rng) if graph.n > 1 else TRIVIAL

    variants, sizes = ("single-to-single",), ((5, 10), (1, 1))
    cases = shaped(k_cut, variants, *sizes, SHORT) | shaped(sparse, variants, *sizes, SHORT)
    return sampled(name, SOURCE, statement, cases, on_instance, 600)


CLAIMS = [
    _claim("bound-cluster-sums", "A cluster's cut, boundaries and pulls are as they are defined.", _sums),
    _claim("bound-cluster-room", "A cluster's room is the most over all the parts that may yet come.", _room),
    _claim("bound-cluster-flows", "A cluster's flows reach its least boundaries, and no more.", _flows),
]
