"""Small instances from a stream of choices.

`pick(low, high)` supplies every choice, and a lower one gives a simpler instance. A seeded generator's
`randint` makes the instances reproducible; Hypothesis's draws make them shrink.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import count
from typing import TypeVar

from repcut.problem.instance import Instance, Node, from_edges, numbered
from repcut.problem.weights import Weight

from .. import families
from .edits import counted, edited

T = TypeVar("T")
Pick = Callable[[int, int], int]
Weigh = Callable[[], object]

_CHEAP_TERMINALS = ("all-to-all", "single-to-all", "single-to-single")

SHAPES = ("any", "connected", "tree")
SMALL_WEIGHTS = (1, 2, 3, 0, 1, 1, 2, 4, 5, 7, 10, 20)
"""Ties are common, and one weight in twelve is 0."""
EXTREME_WEIGHTS: tuple[Weight, ...] = (
    *(1, 0, Fraction(1, 3), Fraction(2, 3), Fraction(1, 10), Fraction(3, 10), Fraction(1, 10**9)),
    *(base + step for base in (10**9, 2**53, 10**19) for step in range(3)),
)


def one_of(pick: Pick, options: Sequence[T]) -> T:
    return options[pick(0, len(options) - 1)]


def small_instance(
    pick: Pick,
    weigh: Weigh,
    variant: str,
    *,
    min_nodes: int = 1,
    max_nodes: int = 8,
    min_sets: int = 1,
    max_sets: int = 4,
    shape: str = "any",
) -> Instance:
    """An instance on 0..n-1. Nodes that nothing mentions are dropped, so they vanish with their edges."""
    least = max(min_nodes, min_sets if variant == "lifted-cut" else 1)
    n = max(pick(least, max_nodes), pick(least, max_nodes))
    q = max(min_sets, min(max_sets, n, max(pick(1, max_sets), pick(0, 5) and 2)))
    fixed = pick(0, n - 1) if variant == "fixed-to-single" else None
    sets = _sets(pick, variant, n, q, fixed)
    edges: dict[tuple[int, int], object] = {}
    persistence = pick(1, 3) * n
    while n > 1 and len(edges) < n * (n - 1) // 2 and pick(0, persistence):
        u, v, weight = pick(0, n - 1), pick(0, n - 1), weigh()
        if u != v:
            edges[min(u, v), max(u, v)] = weight
    used = {v for group in (*sets, *edges) for v in group} | ({fixed} if fixed is not None else set())
    nodes = sorted([*used, *[v for v in range(n) if v not in used][: max(0, min_nodes - len(used))]])
    form = one_of(pick, ("any", "connected", "connected", "connected", "tree")) if shape == "any" else shape
    if form != "any":
        _span(pick, weigh, nodes, edges, keep_cycles=form == "connected")
    lists = _lists(pick, nodes, sets) if variant == "lifted-cut" else None
    triples = [(u, v, weight) for (u, v), weight in edges.items()]
    return counted(from_edges(triples, variant, sets, nodes=nodes, fixed=fixed, lists=lists))


def _sets(pick: Pick, variant: str, n: int, q: int, fixed: int | None) -> list[list[int]]:
    """Sets that overlap about half of the time; seldom for `all-to-all`, where that is infeasible."""
    if variant == "lifted-cut":
        free = list(range(n))
        return [[free.pop(pick(0, len(free) - 1))] for _ in range(q)]
    overlap = pick(0, 9) >= (9 if variant == "all-to-all" else 4)
    least = 2 if variant == "steiner-multicut" and pick(0, 15) < 15 else 1
    pool: list[int] = []
    sets = []
    for later in reversed(range(q)):
        if overlap or len(pool) < least:
            pool = [v for v in range(n) if v != fixed or overlap or n == 1]
        room = len(pool) if overlap else max(least, len(pool) - later)
        size = min(len(pool), room, one_of(pick, (least, 2, least, 2, 3, 3, 4, n)))
        sets.append([pool.pop(pick(0, len(pool) - 1)) for _ in range(size)])
    return sets


def _span(
    pick: Pick, weigh: Weigh, nodes: list[int], edges: dict[tuple[int, int], object], *, keep_cycles: bool
) -> None:
    """Add edges until the graph is connected."""
    part = {v: v for v in nodes}

    def join(u: int, v: int) -> None:
        part.update(dict.fromkeys([x for x in nodes if part[x] == part[v]], part[u]))

    for u, v in list(edges):
        if part[u] == part[v] and not keep_cycles:
            del edges[u, v]
        join(u, v)
    for v in nodes:
        if part[v] != part[nodes[0]]:
            u = one_of(pick, [x for x in nodes if part[x] == part[nodes[0]]])
            edges[u, v] = weigh()
            join(u, v)


def _lists(pick: Pick, nodes: Sequence[Node], sets: Sequence[Sequence[Node]]) -> dict[Node, list[int]]:
    q, terminals = len(sets), {members[0] for members in sets}
    others = [v for v in nodes if v not in terminals]
    return {v: [*(i for i in range(1, q + 1) if pick(0, 2) < 2), q + 1] for v in others}


@cache
def hard_instances(variant: str, max_nodes: int) -> tuple[Instance, ...]:
    """The families' small members of this variant, on 0..n-1 with integer weights, the smallest first."""
    if variant == "fixed-to-single":
        found = [families.vertex_cover(k) for k in (3, 4, 5)]
    else:
        found = [
            families.calinescu_karloff_rabani(variant=variant),
            families.pendant_cycle(3, Fraction(1, 8), variant=variant),
            families.pendant_cycle(4, Fraction(1, 8), variant=variant),
            families.dahlhaus(variant=variant),
            families.freund_karloff(4, variant=variant),
            families.karger(1, variant=variant),
        ]
    if variant == "some-to-all":
        found.append(families.six_parts())
    if variant == "lifted-cut":
        found += [families.angelidakis(3), families.angelidakis(6)]
    small = sorted((x for x in found if len(x.nodes) <= max_nodes), key=lambda x: len(x.nodes))
    return tuple(counted(_in_integers(x)) for x in small)


def _in_integers(instance: Instance) -> Instance:
    units = numbered(instance).units
    return edited(instance, edges=[(u, v, w) for (u, v, _), w in zip(instance.edges, units, strict=True)])


def perturbed(pick: Pick, base: Instance, max_nodes: int, max_sets: int = 5) -> Instance:
    """A neighbour of a hard instance on 0..n-1, with integer weights, that mostly keeps its gap.

    The weights are scaled up and nudged. Light edges are added, decoy candidates hung from heavy ones, and
    sometimes a terminal that is cheap to cut off.
    """
    n, sets = len(base.nodes), [list(members) for members in base.sets]
    lightest = min(w for _, _, w in base.edges if w)
    edges = [(u, v, 32 * w // lightest + pick(0, 2)) for u, v, w in base.edges]
    if base.variant in _CHEAP_TERMINALS and n < max_nodes and len(sets) < max_sets and pick(0, 2) == 2:
        edges.append((pick(0, n - 1), n, pick(1, 4)))
        sets.append([n])
        n += 1
    while n < max_nodes and pick(0, 2) == 2:
        members = one_of(pick, sets)
        edges.append((one_of(pick, members), n, 32 * pick(1, 12)))
        if base.variant != "lifted-cut":
            members.append(n)
        n += 1
    while pick(0, 2) == 2:
        edges.append((pick(0, n - 1), pick(0, n - 1), pick(1, 4)))
    restrict = base.variant == "lifted-cut" and pick(0, 3) == 3
    return edited(
        base, edges=edges, sets=sets, lists=_lists(pick, range(n), sets) if restrict else base.lists
    )


def stream(
    variant: str, seed: int, max_nodes: int, max_sets: int, weights: Sequence[Weight] = SMALL_WEIGHTS
) -> Iterator[Instance]:
    """Seeded instances without end. Every fourth is a hard one or its neighbour, where those fit."""
    pick = random.Random(f"{variant} {seed}").randint
    hard = [base for base in hard_instances(variant, max_nodes) if len(base.sets) <= max_sets]
    weigh = partial(one_of, pick, weights)
    for turn in count():
        if hard and turn % 4 == 3:
            yield (
                hard[turn // 4]
                if turn // 4 < len(hard)
                else perturbed(pick, one_of(pick, hard), max_nodes, max_sets)
            )
        else:
            yield small_instance(pick, weigh, variant, max_nodes=max_nodes, max_sets=max_sets)
