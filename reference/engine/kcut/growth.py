"""The compiled search that grows a cluster node by node. `clusters.py` says what it looks for.

A node is UNDECIDED, a SINGLE part by itself, at HOME outside the cluster, or in a *blob*: a part of the
cluster with two nodes or more. The blobs have the labels from FIRST_BLOB up. The *frontier* is the undecided
nodes next to the cluster.

Weights may be rounded down, which keeps every lower bound true. `error` is then at least what any sum of
them has lost, and the upper limits are rounded up to match.
"""

from __future__ import annotations

from typing import Any

from repcut.runtime.jit import Array, inner, integers, kernel

UNDECIDED, SINGLE, HOME, FIRST_BLOB = -1, 0, 1, 2

COMPLETE, HOPELESS = -1, -2
"""What `_choose` returns in place of a node."""

EARLY = 8
"""Up to this node, the search decides them in order if that raises the floor of the blobs to come."""
FLOW_STEPS = 20_000
"""A flow that has scanned this many arcs stops short, which only weakens a bound."""


@kernel
def grow(
    start: Array,
    to: Array,
    rev: Array,
    capacity: Array,
    degree: Array,
    by_degree: Array,
    floors: Array,
    grade: int,
    known: Array,
    below: Array,
    doubled: Array,
    widest: int,
    error: int,
    first: int,
    stop: int,
    floor: int,
    depth: int,
    nodes: Array,
    options: Array,
    steps: int,
    residual: Array,
    toward: Array,
    attached: Array,
    sums: Array,
    found: Array,
) -> tuple[int, int, int, int]:
    """List the clusters whose lowest node is `first`, and then those of each node before `stop`.

    The search is depth-first. At level d it gives `nodes[d]` the label `options[d]`. It takes up at the
    place that levels 0 to `depth` describe, and leaves the levels before `floor` as they are.

    Each cluster goes into `found` as its size, and then a node and a label for each member. `residual` is a
    copy of `capacity`, and `toward`, `attached` and `sums` are zeros.

    Returns where it is to take up again (`first`, which is `stop` at the end, and `depth`), the entries used
    in `found`, and the steps left.
    """
    n, most = len(degree), len(known) - 1
    arcs = start, to, rev, capacity
    label, touches, frontier, members = integers(n), integers(n), integers(n), integers(n)
    state = label, toward, attached, touches, frontier
    scratch = residual, integers(n + 1), integers(n), integers(n), integers(n), integers(len(to) + 1)
    lightest, regrets, boundaries = (
        sums[: most + 1],
        sums[most + 1 : 2 * most + 2],
        sums[2 * most + 2 : 3 * most + 4],
    )
    pulls = sums[3 * most + 4 :]
    # What holds on reaching each level:
    reached, size, parts, blobs = integers(n + 1), integers(n + 1), integers(n + 1), integers(n + 1)
    singles_only, lowest, origin = integers(n + 1), integers(n + 1), integers(most + 3)
    lowest[0] = first

    for v in range(n):
        label[v] = UNDECIDED
    for v in range(n):
        if v < first or v == n - 1:
            _assign(v, HOME, 0, arcs, state)
    _fill_lightest(first, by_degree, degree, lightest)
    level, resumed, used, cut = 0, depth, 0, 0
    while True:
        v, option = nodes[level], options[level]
        new_blob = FIRST_BLOB + blobs[level]
        if option <= new_blob:
            if level >= resumed and (steps <= 0 or used + 2 * n + 1 > len(found)):
                return first, level, used, steps
            opens = option in (SINGLE, new_blob)
            if (
                (opens and parts[level] == most)
                or (option == new_blob and singles_only[level])
                or (option == HOME and level == 0)
            ):
                options[level] += 1
                continue
            cut += _cost(v, option, toward, attached)
            reached[level + 1] = _assign(v, option, reached[level], arcs, state)
            members[size[level]] = v
            size[level + 1] = size[level] + (option != HOME)
            parts[level + 1] = parts[level] + opens
            blobs[level + 1] = blobs[level] + (option == new_blob)
            singles_only[level + 1] = singles_only[level]
            if option == new_blob:
                origin[option] = lowest[level]
            level += 1
            lowest[level] = lowest[level - 1]
            while lowest[level] < n - 1 and label[lowest[level]] != UNDECIDED:
                lowest[level] += 1
            if level <= resumed:
                continue
            resumed = 0

            steps -= 60 + 4 * (start[v + 1] - start[v]) + 2 * reached[level] + 2 * size[level] + 2 * most
            cluster = members[: size[level]]
            choice = HOPELESS
            if (
                _measure(cluster, blobs[level], degree, state, boundaries, pulls) <= widest
                and _content(cluster[:1], blobs[level], degree, pulls, error, state)
                and _content(frontier[: reached[level]], blobs[level], degree, pulls, error, state)
            ):
                choice, regret = _choose(reached[level], blobs[level], most - parts[level], state, regrets)
                cohesion = pulls[HOME]
                for blob in range(FIRST_BLOB, FIRST_BLOB + blobs[level]):
                    cohesion = max(cohesion, pulls[blob] - 1)
                row = cohesion // grade * n
                blob_floor = floors[row + lowest[level]]
                plain, mixed = _allowances(
                    cut, regret, regrets, parts[level], known, below, doubled, lightest, blob_floor, widest
                )
                if choice == COMPLETE:
                    if cut <= _budget(parts[level], known, below):
                        used = _record(cluster, label, found, used)
                else:
                    if singles_only[level]:
                        mixed = -1
                    wanted = max(plain, mixed) if blobs[level] else mixed
                    if wanted >= 0:
                        least, spent = _boundaries(
                            cluster,
                            blobs[level],
                            boundaries,
                            floors[pulls[HOME] // grade * n :],
                            origin,
                            wanted,
                            mixed,
                            arcs,
                            state,
                            scratch,
                        )
                        steps -= spent
                    else:
                        least = 0
                    singles_only[level] = least > mixed
                    if least > max(plain, mixed):
                        choice = HOPELESS
                    elif (
                        least <= mixed
                        and touches[lowest[level]]
                        and blob_floor < floors[row + min(EARLY, n - 1)]
                    ):
                        choice = lowest[level]
                    elif regret == 0:
                        choice, spent = _nearest_home(choice, reached[level], arcs, state, scratch)
                        steps -= spent
            if choice >= 0:
                nodes[level], options[level] = choice, SINGLE
                continue
        elif level <= floor:
            while level > 0:
                level -= 1
                _retract(nodes[level], arcs, state)
            _assign(first, HOME, 0, arcs, state)
            first += 1
            if first == stop:
                return first, 0, used, steps
            _fill_lightest(first, by_degree, degree, lightest)
            nodes[0], options[0], lowest[0] = first, SINGLE, first
            floor = resumed = cut = 0
            continue
        resumed = 0
        level -= 1
        _retract(nodes[level], arcs, state)
        cut -= _cost(nodes[level], options[level], toward, attached)
        options[level] += 1


@inner
def _assign(v: int, option: int, reached: int, arcs: Any, state: Any) -> int:
    """Label v. Returns the new length of `frontier`, which lists every node that has ever been on it.

    `toward[label * n + u]` is the weight between u and a label, and `attached[u]` that to the whole cluster.
    """
    start, to, _, capacity = arcs
    label, toward, attached, touches, frontier = state
    label[v] = option
    row = option * len(label)
    for a in range(start[v], start[v + 1]):
        u = to[a]
        toward[row + u] += capacity[a]
        if option != HOME:
            attached[u] += capacity[a]
            touches[u] += 1
            if touches[u] == 1 and label[u] == UNDECIDED:
                frontier[reached] = u
                reached += 1
    return reached


@inner
def _retract(v: int, arcs: Any, state: Any) -> None:
    start, to, _, capacity = arcs
    label, toward, attached, touches, _ = state
    option, label[v] = label[v], UNDECIDED
    row = option * len(label)
    for a in range(start[v], start[v + 1]):
        u = to[a]
        toward[row + u] -= capacity[a]
        if option != HOME:
            attached[u] -= capacity[a]
            touches[u] -= 1


@inner
def _cost(v: int, option: int, toward: Array, attached: Array) -> Any:
    """The weight of the edges to decided nodes that are cut when v takes a label."""
    n = len(attached)
    return attached[v] + toward[HOME * n + v] - (0 if option == SINGLE else toward[option * n + v])


@inner
def _record(cluster: Array, label: Array, found: Array, used: int) -> int:
    found[used] = len(cluster)
    for v in cluster:
        found[used + 1], found[used + 2] = v, label[v]
        used += 2
    return used + 1


@inner
def _measure(cluster: Array, blobs: int, degree: Array, state: Any, boundaries: Array, pulls: Array) -> Any:
    """Returns the most weight that is known to lie between two parts.

    Leaves in `boundaries` the weight that leaves the singles (a sum), the cluster, and each blob; and in
    `pulls` the most that any single has towards home, and towards each blob.
    """
    label, toward, attached, _, _ = state
    n, widest = len(label), 0
    for side in range(FIRST_BLOB + blobs):
        boundaries[side] = pulls[side] = 0
    if blobs:
        for v in cluster:
            if label[v] != SINGLE:
                pulls[label[v]] += toward[HOME * n + v]
        for blob in range(FIRST_BLOB, FIRST_BLOB + blobs):
            widest, pulls[blob] = max(widest, pulls[blob]), 0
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
def _content(candidates: Array, blobs: int, degree: Array, pulls: Array, error: int, state: Any) -> bool:
    """Whether those of the nodes that share a part may stay in it, in a cheapest cut.

    Such a node has as much weight inside its part as towards any other, or it would move there. It has as
    much as any single has towards another part, or towards the rest of its own: else the single would join
    that part, and the node would be a single instead. A tie is settled in favour of a larger root part.
    """
    label, toward, attached, _, _ = state
    n = len(label)
    for v in candidates:
        own = label[v]
        if own >= HOME:
            inside = degree[v] - attached[v] - toward[HOME * n + v] + toward[own * n + v] + error
            if inside + toward[SINGLE * n + v] < pulls[own]:
                return False
            for side in range(HOME, FIRST_BLOB + blobs):
                if side != own and inside < max(toward[side * n + v], pulls[side]) + (side == HOME):
                    return False
    return True


@inner
def _choose(reached: int, blobs: int, spare: int, state: Any, regrets: Array) -> tuple[int, Any]:
    """The frontier node with the most weight to decided nodes, and the sum of the frontier's regrets.

    A node's *regret* is the least that it cuts by joining a blob or going home. Leaves in `regrets[r]` the
    sum of the r largest, up to r = `spare`.
    """
    label, toward, attached, _, frontier = state
    n = len(label)
    for r in range(spare + 1):
        regrets[r] = 0
    choice, strongest, total = COMPLETE, -1, 0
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
        r = spare
        if r and regret > regrets[r]:
            while r > 1 and regret > regrets[r - 1]:
                regrets[r] = regrets[r - 1]
                r -= 1
            regrets[r] = regret
    for r in range(1, spare + 1):
        regrets[r] += regrets[r - 1]
    return choice, total


@inner
def _budget(parts: int, known: Array, below: Array) -> Any:
    budget = -1
    for more in range(len(known) - parts):
        budget = max(budget, below[parts + more] - known[more])
    return budget


@inner
def _allowances(
    cut: int,
    regret: int,
    regrets: Array,
    parts: int,
    known: Array,
    below: Array,
    doubled: Array,
    lightest: Array,
    blob_floor: int,
    widest: int,
) -> tuple[Any, Any]:
    """The most that the boundaries of the cluster and of its present parts may add up to; negative if no
    cluster is left. The first is for clusters whose further parts are all singles, the second for the rest.

    Let r parts be yet to come in this cluster, and R >= r in all. The edges at those R parts are a cut with
    R splits, so they weigh `known[R]` or more, and none of them is counted in `cut`. If the r are singles,
    all but r nodes of the frontier pay their regret too, on yet other edges. If some are blobs, that
    still holds once those are merged with the root part, which lowers `known[R]` by at most `widest + 1`
    for each.

    Each edge that a cluster cuts lies on two boundaries: of two parts, or of one and of the cluster. So
    these add up to at most `doubled`, and the r parts to come need their share.
    """
    room, plain, mixed = -1, -1, -1
    for r in range(len(known) - 1 - parts, -1, -1):
        room = max(room, below[parts + r] - known[r])
        if cut + regret - regrets[r] <= room:
            plain = max(plain, doubled[parts + r] - lightest[r])
        if cut <= room:
            allowance, excess = doubled[parts + r], cut + regret - room
            for singles in range(r - 1, -1, -1):
                allowance -= blob_floor
                excess -= widest + 1
                if excess <= regrets[singles]:
                    mixed = max(mixed, allowance - lightest[singles])
                if allowance < 0 or (
                    allowance - lightest[singles] <= mixed and lightest[r] - lightest[r - 1] <= blob_floor
                ):
                    break  # more blobs would leave still less
    return plain, mixed


@inner
def _fill_lightest(first: int, by_degree: Array, degree: Array, lightest: Array) -> None:
    """Make `lightest[r]` a bound on the degrees of r nodes after `first`."""
    i, last = 0, min(len(by_degree) - 1, 4 * len(lightest) + 200)
    for r in range(1, len(lightest)):
        while i < last and by_degree[i] <= first:
            i += 1
        lightest[r] = min(lightest[r - 1] + degree[by_degree[i]], 1 << 60)
        i = min(i + 1, last)


@inner
def _boundaries(
    cluster: Array,
    blobs: int,
    boundaries: Array,
    floors: Array,
    origin: Array,
    allowance: int,
    mixed: int,
    arcs: Any,
    state: Any,
    scratch: Any,
) -> tuple[Any, int]:
    """A bound on the sum of the boundaries that the cluster and its present parts will have, and the work.

    It need not be the best once it is above `allowance`, or if it can pass neither that nor `mixed`.
    """
    least = boundaries[SINGLE]
    highest = least + boundaries[HOME]
    for blob in range(FIRST_BLOB, FIRST_BLOB + blobs):
        least += floors[origin[blob]]
        highest += max(boundaries[blob], floors[origin[blob]])
    if highest <= allowance:
        allowance = mixed
    spent = 0
    for side in range(HOME, FIRST_BLOB + blobs):
        if least > allowance or highest <= allowance:
            break
        counted = 0 if side == HOME else floors[origin[side]]
        if boundaries[side] > counted:
            flow, work = _flow(
                cluster, side, allowance + 1 - least + counted, FLOW_STEPS, arcs, state[0], scratch
            )
            least += max(flow - counted, 0)
            highest -= boundaries[side] - max(flow, counted)
            spent += work
    return least, spent


@inner
def _flow(
    cluster: Array, side: int, enough: int, steps: int, arcs: Any, label: Array, scratch: Any
) -> tuple[Any, int]:
    """A flow from a blob to the other decided nodes, or for `side` HOME from the cluster; and the work."""
    start, to, rev, capacity = arcs
    residual, seen, came, gate, queue, touched = scratch
    flow, before, spent, changed = 0, -1, 0, 0
    while before < flow < enough and spent < steps:
        before = flow
        clock = seen[len(label)] = seen[len(label)] + 1
        head = size = 0
        for v in cluster:
            if side == HOME or label[v] == side:
                seen[v], came[v], queue[size] = clock, -1, v
                size += 1
        while head < size and flow < enough and spent < steps:
            u = queue[head]
            head += 1
            if came[u] >= 0 and residual[gate[u]] == 0:
                continue  # the first arc of its path has been filled since
            for a in range(start[u], start[u + 1]):
                v = to[a]
                spent += 1
                if seen[v] == clock or residual[a] == 0:
                    continue
                if label[v] == UNDECIDED:
                    seen[v], came[v], gate[v], queue[size] = clock, a, a if came[u] < 0 else gate[u], v
                    size += 1
                    continue
                amount, b = residual[a], a
                while b >= 0:
                    amount = min(amount, residual[b])
                    b = came[to[rev[b]]]
                    spent += 1
                b = a
                while amount and b >= 0:
                    if residual[b] == capacity[b] and changed < len(touched):
                        touched[changed] = b
                        changed += 1
                    residual[b] -= amount
                    residual[rev[b]] += amount
                    b = came[to[rev[b]]]
                flow += amount
                if came[u] >= 0 and residual[gate[u]] == 0:
                    break
    for i in range(changed if changed < len(touched) else len(to)):
        a = touched[i] if changed < len(touched) else i
        residual[a] = residual[rev[a]] = capacity[a]
    return flow, 3 * spent


@inner
def _nearest_home(choice: int, reached: int, arcs: Any, state: Any, scratch: Any) -> tuple[int, int]:
    """The frontier node on a shortest path home, or else `choice`; and the work. That path must be cut."""
    start, to, _, _ = arcs
    label, _, _, _, frontier = state
    _, seen, _, origin, queue, _ = scratch
    clock = seen[len(label)] = seen[len(label)] + 1
    head = size = spent = 0
    for i in range(reached):
        v = frontier[i]
        if label[v] == UNDECIDED:
            seen[v], origin[v], queue[size] = clock, v, v
            size += 1
    while head < size and spent < FLOW_STEPS:
        u = queue[head]
        head += 1
        for a in range(start[u], start[u + 1]):
            v = to[a]
            spent += 2
            if label[v] == HOME:
                return origin[u], spent
            if label[v] == UNDECIDED and seen[v] != clock:
                seen[v], origin[v], queue[size] = clock, origin[u], v
                size += 1
    return choice, spent


@kernel
def fill_floors(
    start: Array,
    to: Array,
    rev: Array,
    capacity: Array,
    residual: Array,
    cohesion: int,
    steps: int,
    floors: Array,
) -> int:
    """Lower `floors[v]` to a bound on the boundary of any blob of nodes from v on, each with a weight of
    `cohesion` or more inside it. Returns the work, which is about `steps` a node at the most.

    From each lowest node, this tries every way to add the neighbours that a member lacks. Wherever it stops,
    the flow from the members to the nodes left out is a bound.
    """
    n = len(floors)
    arcs = start, to, rev, capacity
    scratch = residual, integers(n + 1), integers(n), integers(n), integers(n), integers(len(to) + 1)
    label, members, path, spent = integers(n), integers(n), integers(n), 0
    for v in range(n):
        label[v] = HOME
    for first in range(n - 2, -1, -1):
        floors[first] = floors[first + 1]
        label[first], members[0], size, depth, limit = FIRST_BLOB, first, 1, 0, spent + steps
        while True:
            v = _lacking(members[:size], cohesion, arcs, label)
            spent += 20 * size
            if v != HOPELESS:
                flow, work = _flow(members[:size], FIRST_BLOB, floors[first], steps, arcs, label, scratch)
                spent += work
                if flow < floors[first]:
                    if v != COMPLETE and (size == 1 or spent < limit):
                        label[v], members[size], path[depth] = FIRST_BLOB, v, v
                        size, depth = size + 1, depth + 1
                        continue
                    floors[first] = flow
            while depth and label[path[depth - 1]] == HOME:
                depth -= 1
                label[path[depth]] = UNDECIDED
            if depth == 0:
                break
            label[path[depth - 1]] = HOME
            size -= 1
        label[first] = UNDECIDED
    return spent


@inner
def _lacking(members: Array, cohesion: int, arcs: Any, label: Array) -> int:
    """An undecided neighbour of a member that is alone, or has too little weight inside."""
    start, to, _, capacity = arcs
    choice, fewest = COMPLETE, 0
    for u in members:
        inside, undecided, neighbour = 0, 0, HOPELESS
        for a in range(start[u], start[u + 1]):
            if label[to[a]] == UNDECIDED:
                undecided += capacity[a]
                neighbour = to[a]
            elif label[to[a]] != HOME:
                inside += capacity[a]
        if inside < cohesion or len(members) == 1:
            if inside + undecided < cohesion or neighbour == HOPELESS:
                return HOPELESS
            if choice == COMPLETE or inside + undecided < fewest:
                choice, fewest = neighbour, inside + undecided
    return choice
