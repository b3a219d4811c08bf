"""Why a growing cluster cannot become one of a cheapest cut that beats the table.

Weights may be rounded down, which keeps every lower bound true. The upper limits are rounded to match.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from repcut.runtime.jit import Array, inner

from .flows import FLOW_STEPS, Scratch, flow_from
from .state import COMPLETE, FIRST_BLOB, HOME, SINGLE, UNDECIDED, Arcs, State

EARLY = 8
"""Up to this node, the search decides them in order if that raises the floor of the blobs to come."""


class Limits(NamedTuple):
    """What the table and the graph say before the search begins."""

    known: Array
    """The table. A cut with j splits weighs `known[j]` or more, if j is too few to beat it."""
    below: Array
    """The most that a cut with j splits weighs if it beats the table."""
    doubled: Array
    """Twice the budget of a cluster with j parts."""
    widest: int
    """The most weight between two parts."""
    error: int
    """No sum of weights has lost more than this by rounding."""
    floors: Array
    """A row of n floors for each cohesion 0, `grade`, 2 `grade`, ... up to `widest`."""
    grade: int
    degree: Array
    by_degree: Array
    """The nodes, lightest first."""


class Sums(NamedTuple):
    """The weights that are worked out for each cluster on the way."""

    boundaries: Array
    """By label, the weight that leaves the singles (a sum), the cluster (HOME), and each blob."""
    pulls: Array
    """By label, the most that any single has towards home, and towards each blob."""
    blob_floors: Array
    """By label, the floor of each present blob."""
    regrets: Array
    """The sum of the r largest regrets on the frontier."""
    lightest: Array
    """A bound on the sum of the degrees of r more singles."""


class Tally(NamedTuple):
    """The cluster so far, in numbers."""

    cut: int
    """The weight that is cut between decided nodes."""
    parts: int
    blobs: int
    lowest: int
    """The lowest undecided node."""
    singles_only: int


class Room(NamedTuple):
    """The most that the boundaries of the cluster and of its present parts may add up to, or negative."""

    plain: int
    """If all further parts are singles."""
    mixed: int
    """If there is a further blob."""
    to_beat: int
    """The figure that flows should try to exceed. Among singles alone, they only serve to rule out blobs."""
    floor_rises: bool
    """Whether deciding the nodes before `EARLY` would raise the floor of the blobs to come."""


@inner
def measure(cluster: Array, blobs: int, degree: Array, state: State, sums: Sums) -> Any:
    """Fill in the boundaries and pulls. Returns the most weight that is known to lie between two parts."""
    label, toward, attached, _, _ = state
    boundaries, pulls = sums.boundaries, sums.pulls
    n, widest = len(label), 0
    for side in range(FIRST_BLOB + blobs):
        boundaries[side] = pulls[side] = 0
    if blobs:  # for now, `pulls` lends its room to the weight between each blob and home
        for v in cluster:
            if label[v] != SINGLE:
                pulls[label[v]] += toward[HOME * n + v]
        for blob in range(FIRST_BLOB, FIRST_BLOB + blobs):
            widest = max(widest, pulls[blob])
            pulls[blob] = 0
    for v in cluster:
        boundaries[HOME] += degree[v] - attached[v]
        if label[v] == SINGLE:
            boundaries[SINGLE] += degree[v]
            for side in range(HOME, FIRST_BLOB + blobs):
                pulls[side] = max(pulls[side], toward[side * n + v])
                widest = max(widest, pulls[side])
        else:
            boundaries[label[v]] += degree[v] - toward[label[v] * n + v]
    return widest


@inner
def may_stay(nodes: Array, blobs: int, pulls: Array, limits: Limits, state: State) -> bool:
    """Whether those of the nodes that share a part may stay in it, in a cheapest cut.

    Such a node has as much weight inside its part as towards any other, or it would move there. It has as
    much as any single has towards another part, or towards the rest of its own: else the single would join
    that part, and the node would be a single instead. A tie is settled in favour of a larger root part.
    """
    label, toward, attached, _, _ = state
    n = len(label)
    for v in nodes:
        own = label[v]
        if own >= HOME:
            undecided = limits.degree[v] - attached[v] - toward[HOME * n + v]
            most_inside = toward[own * n + v] + undecided + limits.error
            if most_inside + toward[SINGLE * n + v] < pulls[own]:
                return False
            for side in range(HOME, FIRST_BLOB + blobs):
                if side != own and most_inside < max(toward[side * n + v], pulls[side]) + (side == HOME):
                    return False
    return True


@inner
def survey_frontier(reached: int, tally: Tally, state: State, regrets: Array) -> tuple[int, Any]:
    """The frontier node that is best decided next, or COMPLETE; and the sum of the frontier's regrets.

    A node's *regret* is the least that it cuts by joining a blob or going home. The best node has a regret,
    and the most of that plus its weight to decided nodes. Fills in `regrets` for the parts to spare.
    """
    label, toward, attached, _, frontier = state
    n, blobs = len(label), tally.blobs
    spare = len(regrets) - 1 - tally.parts
    for rank in range(spare + 1):
        regrets[rank] = 0
    choice, strongest = COMPLETE, -1
    total = 0
    for i in range(reached):
        v = frontier[i]
        if label[v] != UNDECIDED:
            continue
        kept = toward[HOME * n + v]
        decided = attached[v] + kept
        for blob in range(FIRST_BLOB, FIRST_BLOB + blobs):
            kept = max(kept, toward[blob * n + v])
        regret = decided - kept
        total += regret
        strength = decided + regret if regret else 0
        if strength > strongest:
            choice, strongest = v, strength
        rank = spare
        if rank and regret > regrets[rank]:  # insert it among the largest, which are in descending order
            while rank > 1 and regret > regrets[rank - 1]:
                regrets[rank] = regrets[rank - 1]
                rank -= 1
            regrets[rank] = regret
    for rank in range(1, spare + 1):
        regrets[rank] += regrets[rank - 1]
    return choice, total


@inner
def budget(parts: int, limits: Limits) -> Any:
    """The most that a cluster with so many parts may cut."""
    most = -1
    for others in range(len(limits.known) - parts):
        most = max(most, limits.below[parts + others] - limits.known[others])
    return most


@inner
def room_left(tally: Tally, regret: int, origin: Array, limits: Limits, sums: Sums) -> Room:
    """Look up the floors of the blobs, present and to come, and see how much room they leave.

    The singles say which row of floors holds. By the argument of `may_stay`, a node of any blob has more than
    `pulls[HOME]` inside it, so that is a cohesion. A node of a blob to come also has at least the pull of
    each present blob, so that pull less one is a cohesion too. Pulls only grow as nodes are decided. A lower
    cohesion admits more blobs, so rounding down to a grade is safe. The row exists if `measure` found nothing
    above `widest`.
    """
    n, floors, pulls = len(limits.degree), limits.floors, sums.pulls
    grade = max(limits.grade, 1)  # never less; but a division that might raise would slow every call
    cohesion = pulls[HOME]
    present_row = cohesion // grade * n
    for blob in range(FIRST_BLOB, FIRST_BLOB + tally.blobs):
        sums.blob_floors[blob] = floors[present_row + origin[blob]]
        cohesion = max(cohesion, pulls[blob] - 1)
    coming_row = cohesion // grade * n
    coming_floor = floors[coming_row + tally.lowest]
    floor_rises = coming_floor < floors[coming_row + min(EARLY, n - 1)]

    plain, mixed = _allowances(tally.cut, regret, tally.parts, coming_floor, limits, sums)
    if tally.singles_only:
        mixed = -1
    return Room(plain, mixed, max(plain, mixed) if tally.blobs else mixed, floor_rises)


@inner
def _allowances(
    cut: int, regret: int, parts: int, blob_floor: int, limits: Limits, sums: Sums
) -> tuple[Any, Any]:
    """`Room.plain` and `Room.mixed`.

    Let r parts be yet to come in this cluster, and R >= r in all. The edges at those R parts are a cut with
    R splits, so they weigh `known[R]` or more, and none of them is counted in `cut`. If the r are singles,
    all but r nodes of the frontier pay their regret too, on yet other edges. If some are blobs, that
    still holds once those are merged with the root part, which lowers `known[R]` by at most `widest + 1`
    for each.

    Each edge that a cluster cuts lies on two boundaries: of two parts, or of one and of the cluster. So
    these add up to at most `doubled`, and the r parts to come need their share.
    """
    known, below, doubled = limits.known, limits.below, limits.doubled
    regrets, lightest = sums.regrets, sums.lightest
    most_cut = plain = mixed = -1
    for r in range(len(known) - 1 - parts, -1, -1):
        most_cut = max(most_cut, below[parts + r] - known[r])  # the most over all R >= r
        if cut + regret - regrets[r] <= most_cut:
            plain = max(plain, doubled[parts + r] - lightest[r])
        if cut <= most_cut:
            allowance = doubled[parts + r]
            excess = cut + regret - most_cut
            for singles in range(r - 1, -1, -1):  # each turn makes one more of the r a blob
                allowance -= blob_floor
                excess -= limits.widest + 1
                if excess <= regrets[singles]:
                    mixed = max(mixed, allowance - lightest[singles])
                if allowance < 0 or (
                    allowance - lightest[singles] <= mixed and lightest[r] - lightest[r - 1] <= blob_floor
                ):
                    break  # more blobs would leave still less
    return plain, mixed


@inner
def fill_lightest(first: int, limits: Limits, lightest: Array) -> None:
    """Make `lightest[r]` a bound on the degrees of r nodes after `first`.

    It looks only so far along the nodes by degree. The last that it sees stands in for all the heavier ones.
    """
    by_degree = limits.by_degree
    last = min(len(by_degree) - 1, 4 * len(lightest) + 200)
    i = 0
    for r in range(1, len(lightest)):
        while i < last and by_degree[i] <= first:
            i += 1
        lightest[r] = min(lightest[r - 1] + limits.degree[by_degree[i]], 1 << 60)
        i = min(i + 1, last)


@inner
def least_boundaries(
    cluster: Array,
    blobs: int,
    room: Room,
    sums: Sums,
    arcs: Arcs,
    label: Array,
    scratch: Scratch,
) -> tuple[Any, int]:
    """A bound on the sum of the boundaries that the cluster and its present parts will have, and the work.

    Each blob counts with its floor, or with a flow out of it if that is more. The bound need not be the best
    once it is above `room.to_beat`, or if it can pass neither that nor `room.mixed`.
    """
    boundaries, blob_floors = sums.boundaries, sums.blob_floors
    least = boundaries[SINGLE]
    highest = least + boundaries[HOME]  # what `least` could still become: no flow exceeds a present boundary
    for blob in range(FIRST_BLOB, FIRST_BLOB + blobs):
        least += blob_floors[blob]
        highest += max(boundaries[blob], blob_floors[blob])
    allowance = room.to_beat if highest > room.to_beat else room.mixed
    spent = 0
    for side in range(HOME, FIRST_BLOB + blobs):
        if least > allowance or highest <= allowance:
            break
        counted = 0 if side == HOME else blob_floors[side]
        if boundaries[side] > counted:
            enough = allowance + 1 - least + counted
            flow, work = flow_from(cluster, side, enough, FLOW_STEPS, arcs, label, scratch)
            least += max(flow - counted, 0)
            highest -= boundaries[side] - max(flow, counted)
            spent += work
    return least, spent
