"""Random graphs and sets on 0..n-1 that leave a solver real choices. All their edges weigh 1."""

from __future__ import annotations

from itertools import combinations, permutations
from random import Random

from repcut.problem.instance import Instance
from repcut.problem.verify import why_infeasible

from .posed import Posed

Pair = tuple[int, int]

WITH_TERMINALS = (
    "multiway-cut",
    "all-to-all",
    "single-to-all",
    "single-to-single",
    "some-to-single",
    "some-to-some",
    "some-to-all",
    "lifted-cut",
)
"""The problems that are Multiway Cut when each set is one node."""


def frame(rng: Random, problem: str, n: int, q: int, *, terminals: bool = False) -> Posed:
    """A feasible instance with n nodes and about q sets. With `terminals`, the sets are 0, 1, ... alone."""
    if problem == "hitting-set":
        sets = _family(rng, n - 1, q)
        return Posed(problem, [(n - 1, v, 1) for v in range(n - 1)], sets, nodes=range(n), fixed=n - 1)
    fixed = n - 1 if problem == "fixed-to-single" else None
    while True:
        sets = [[v] for v in range(min(q, n))] if terminals else _sets(rng, problem, n, q)
        pinned = {members[0] for members in sets if len(members) == 1}
        edges = [(u, v, 1) for u, v in _graph(rng, n, pinned)]
        lists = _lists(rng, n, len(sets)) if problem == "lifted-cut" and not terminals else None
        instance = Posed(problem, edges, sets, nodes=range(n), fixed=fixed, lists=lists)
        if why_infeasible(instance) is None:
            return instance
        q -= q > 1 and rng.random() < 0.1  # so many sets may have no feasible family


def is_multiway(instance: Instance) -> bool:
    """Whether the instance asks just that some terminals be apart."""
    alone = all(len(members) == 1 for members in instance.sets)
    return alone and instance.variant in WITH_TERMINALS and not instance.lists


def _sets(rng: Random, problem: str, n: int, q: int) -> list[list[int]]:
    match problem:
        case "multiway-cut" | "lifted-cut":
            return [[v] for v in range(min(q, n))]
        case "k-cut":
            return [list(range(n))] * min(q, n)
        case "multicut":
            ends = range(rng.randint(min(n, 4), min(n, max(4, 2 * q))))
            pairs = list(combinations(ends, 2))
            return [list(pair) for pair in rng.sample(pairs, min(q, len(pairs)))]
        case "steiner-multicut":
            return _overlapping(rng, range(rng.randint(min(n, 4), n)), q, (2, 2, 3, 3, 4))
        case "fixed-to-single":
            return _overlapping(rng, range(rng.randint(n // 2, n - 1)), q, (1, 2, 2, 2, 3, 3))
    if problem != "all-to-all" and rng.random() < 0.65:
        pool = range(rng.randint(min(n, q), min(n, 2 * q + 1)))
        return _overlapping(rng, pool, q, (1, 2, 2, 2, 3, 3, 4))
    sets = [[v] for v in range(min(q, n))]
    for v in range(len(sets), min(n, len(sets) + rng.randint(1, q))):
        rng.choice(sets).append(v)
    return sets


def _overlapping(rng: Random, pool: range, q: int, sizes: tuple[int, ...]) -> list[list[int]]:
    """Of a few families, the one where the fewest sets lie within others, which solvers drop at once."""
    families = [
        [rng.sample(pool, min(len(pool), rng.choice(sizes))) for _ in range(q)]
        for _ in range(rng.choice((1, 4, 8)))
    ]
    return min(families, key=_nested)


def _family(rng: Random, elements: int, q: int) -> list[list[int]]:
    """Sets to hit. Of a few families, the one with the fewest sets within others and twin elements."""

    def drawn() -> list[list[int]]:
        sets = [[rng.randrange(elements)] for _ in range(q)]
        for element in range(elements):
            wanted = min(q, rng.choice((1, 2, 2, 3, 1 + q // 3)))
            others = [members for members in sets if element not in members]
            for members in rng.sample(others, max(0, wanted - q + len(others))):
                members.append(element)
        return sets

    def redundancy(sets: list[list[int]]) -> int:
        kinds = {tuple(element in members for members in sets) for element in range(elements)}
        return 2 * _nested(sets) - len(kinds) - any(len(members) == 2 for members in sets)

    return min((drawn() for _ in range(rng.choice((1, 4, 8)))), key=redundancy)


def _nested(sets: list[list[int]]) -> int:
    return sum(set(a) <= set(b) for a, b in permutations(sets, 2))


def _lists(rng: Random, n: int, q: int) -> dict[int, list[int]]:
    share = rng.choice((0.5, 0.7, 0.9))
    return {v: [*(i + 1 for i in range(q) if rng.random() < share), q + 1] for v in range(q, n)}


def _graph(rng: Random, n: int, terminals: set[int]) -> list[Pair]:
    """A connected graph, from a tree to nearly complete. Edges between terminals decide nothing."""
    free = [v for v in range(n) if v not in terminals] or list(range(n))
    rng.shuffle(free)
    pairs = [(rng.choice(free[:i]), free[i]) for i in range(1, len(free))]
    pairs += [(terminal, rng.choice(free)) for terminal in sorted(terminals)]
    inner, outer = rng.choice(((0, 0), (1, 1), (1, 2), (2, 1), (2, 2), (2, 2), (3, 2), (4, 1), (5, 3)))
    pairs += [pair for pair in combinations(free, 2) if rng.random() * len(free) < inner]
    for v in free:
        near = min(len(terminals), rng.randint(max(0, outer - 1), outer + (outer == 1)))
        pairs += [(terminal, v) for terminal in rng.sample(sorted(terminals), near)]
    edges = {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}
    if inner and rng.random() < 0.8:  # a node of one or two edges falls to the first reduction
        for v in free:
            absent = [pair for u in free if u != v and (pair := (min(u, v), max(u, v))) not in edges]
            lacking = 3 - sum(v in pair for pair in edges)
            edges.update(rng.sample(absent, max(0, min(lacking, len(absent)))))
    return sorted(edges)
