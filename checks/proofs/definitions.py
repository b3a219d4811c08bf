"""Symbolic instances, and the paper's definitions as formulas about them.

A cut matters to feasibility only through the partition that it leaves. So an instance here has no edges:
a statement about every partition is one about every cut of every graph.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations, product
from typing import Any

from repcut.problem.instance import from_edges

from .prover import Formula, Prover, holds

Subset = Sequence[Formula]
"""For each node, whether it is a member."""

Relation = Sequence[Sequence[Formula]]


def sizes(nodes: int, sets: int) -> Iterator[tuple[int, int]]:
    """Small ones first, so that the first counterexample has the fewest nodes."""
    return product(range(1, nodes + 1), range(1, sets + 1))


@dataclass(frozen=True)
class Problem:
    """An instance without its edges. `fixed` has one member or none; `barred` is for Lifted Cut."""

    variant: str
    sets: Sequence[Subset]
    fixed: Subset
    barred: Sequence[Subset] = ()

    @classmethod
    def any(cls, z: Prover, variant: str, n: int, q: int) -> tuple[Problem, Formula]:
        """A problem of unknowns, and the condition that they make an instance."""

        def subset(name: str) -> Subset:
            return [z.flag(f"{v} in {name}") for v in range(n)]

        sets = [subset(f"set {i}") for i in range(q)]
        fixed: Subset = [z.false] * n
        barred = []
        valid = [z.any(members) for members in sets]
        if variant == "fixed-to-single":
            fixed = subset("fixed")
            valid.append(z.one_of(fixed))
        if variant == "lifted-cut":
            barred = [subset(f"barred {i}") for i in range(q)]
            valid += map(z.one_of, sets)
            valid += (  # Condition A
                z.implies(sets[i][v], z.no(barred[j][v]) if i == j else barred[j][v])
                for i, j, v in product(range(q), range(q), range(n))
            )
        return cls(variant, sets, fixed, barred), z.all(valid)

    def example(self, model: Any, together: Relation) -> dict[str, Any]:
        """A model as an instance in JSON form, on the complete graph, and the parts of its partition."""

        def members(subset: Subset) -> list[int]:
            return [v for v, member in enumerate(subset) if holds(model, member)]

        nodes, sets = range(len(self.fixed)), [members(subset) for subset in self.sets]
        lists = {
            v: [i for i, barred in enumerate([*self.barred, []], 1) if v not in members(barred)]
            for v in nodes
            if [v] not in sets
        }
        instance = from_edges(
            [(u, v, 1) for u, v in combinations(nodes, 2)],
            self.variant,
            sets,
            nodes=nodes,
            fixed=next(iter(members(self.fixed)), None),
            lists=lists if self.barred else None,
        )
        parts = dict.fromkeys(tuple(members(row)) for row in together)
        return {"instance": instance.to_dict(), "parts": [list(part) for part in parts]}


class Partition:
    """Any partition of n nodes. `inside[v][p]` puts node v in part p, and parts may be empty.

    A statement that treats all nodes alike need only hold where the nodes are sorted by part: `in_order`.
    """

    def __init__(self, z: Prover, n: int) -> None:
        self.inside = [[z.flag(f"{v} in part {p}") for p in range(n)] for v in range(n)]
        self.valid = z.all(map(z.one_of, self.inside))
        self.in_order = z.all(
            z.implies(node[p], z.any(after[p:])) for node, after in pairwise(self.inside) for p in range(n)
        )
        self.together = [[z.true] * n for _ in range(n)]
        for u, v in combinations(range(n), 2):
            shared = z.any(map(z.all, zip(self.inside[u], self.inside[v], strict=True)))
            self.together[u][v] = self.together[v][u] = shared


def connected(z: Prover, adjacent: Relation) -> Relation:
    """Which nodes a path joins, by Warshall's algorithm."""
    nodes = range(len(adjacent))
    reach = [[z.true if u == v else adjacent[u][v] for v in nodes] for u in nodes]
    for w in nodes:
        reach = [[z.any([reach[u][v], z.all([reach[u][w], reach[w][v]])]) for v in nodes] for u in nodes]
    return reach


def feasible(z: Prover, problem: Problem, together: Relation) -> Formula:
    return z.all(demands(z, problem, together))


def demands(z: Prover, problem: Problem, together: Relation) -> list[Formula]:
    """The variant's definition, in terms of representatives as the paper gives it."""
    T, nodes = problem.sets, range(len(together))
    apart = [[z.no(formula) for formula in row] for row in together]

    def some(members: Subset, condition: Callable[[int], Formula]) -> Formula:
        return z.any(z.all([members[v], condition(v)]) for v in nodes)

    def every(members: Subset, condition: Callable[[int], Formula]) -> Formula:
        return z.all(z.implies(members[v], condition(v)) for v in nodes)

    def from_all(*others: Subset) -> Callable[[int], Formula]:
        return lambda t: z.all(every(members, apart[t].__getitem__) for members in others)

    def from_some(*others: Subset) -> Callable[[int], Formula]:
        return lambda t: z.all(some(members, apart[t].__getitem__) for members in others)

    def rest(i: int) -> list[Subset]:
        return [*T[:i], *T[i + 1 :]]

    def pairwise_apart(chosen: tuple[int, ...]) -> Formula:
        members = [T[i][t] for i, t in enumerate(chosen)]
        return z.all([*members, *(apart[s][t] for s, t in combinations(chosen, 2))])

    by_variant = {
        "all-to-all": (every(T[i], from_all(*rest(i))) for i in range(len(T))),
        "single-to-all": (some(T[i], from_all(*rest(i))) for i in range(len(T))),
        "single-to-single": (z.any(map(pairwise_apart, permutations(nodes, q))) for q in [len(T)]),
        "fixed-to-single": (some(A, from_all(problem.fixed)) for A in T),
        "some-to-single": (some(T[j], from_some(*rest(j))) for j in range(len(T))),
        "some-to-some": (some(A, from_some(B)) for A, B in combinations(T, 2)),
        "some-to-all": (some(A, from_all(B)) for A, B in permutations(T, 2)),
        "steiner-multicut": (some(A, from_some(A)) for A in T),
        # A terminal's component must take its label, and by Condition B any other may take the last.
        "lifted-cut": (every(T[i], from_all(barred)) for i, barred in enumerate(problem.barred)),
    }
    return list(by_variant[problem.variant])
