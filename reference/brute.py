"""`brute`: try every partition of the nodes. Short enough to be obviously right.

The edges between the parts of a feasible partition are a feasible cut, and the components that a feasible
cut leaves are a feasible partition that costs no more. So the cheapest partition gives the cheapest cut.
"""

from collections.abc import Callable
from itertools import combinations, permutations

from repcut.problem.errors import InputError
from repcut.problem.instance import Numbered
from repcut.problem.result import ENUMERATION
from repcut.runtime.run import Run

MAX_NODES = 12

Met = list[set[int]]
"""For each set, the parts that meet it."""


def _distinct(met: Met) -> bool:
    """Whether the sets can each take a part of their own."""
    taken: set[frozenset[int]] = {frozenset()}
    for parts in met:
        taken = {used | {p} for used in taken for p in parts - used}
    return bool(taken)


def _others(met: Met, i: int) -> Met:
    return met[:i] + met[i + 1 :]


_FEASIBLE: dict[str, Callable[[Met, list[int], Numbered], bool]] = {
    "all-to-all": lambda met, *_: all(not a & b for a, b in combinations(met, 2)),
    "single-to-all": lambda met, *_: all(a.difference(*_others(met, i)) for i, a in enumerate(met)),
    "single-to-single": lambda met, *_: _distinct(met),
    "fixed-to-single": lambda met, part, form: all(a != {part[form.fixed or 0]} for a in met),
    "some-to-single": lambda met, *_: all(
        any({p} not in _others(met, j) for p in a) for j, a in enumerate(met)
    ),
    "some-to-some": lambda met, *_: all(len(a | b) > 1 for a, b in combinations(met, 2)),
    "some-to-all": lambda met, *_: all(a - b for a, b in permutations(met, 2)),
    "steiner-multicut": lambda met, *_: all(len(a) > 1 for a in met),
    "lifted-cut": lambda met, part, form: all(
        part[v] not in a for a, barred in zip(met, form.barred, strict=True) for v in barred
    ),
}


def solve(run: Run) -> None:
    form = run.form
    if form.n > MAX_NODES:
        raise InputError(f"brute takes at most {MAX_NODES} nodes, not {form.n}; use the method exact")
    earlier: list[list[tuple[int, int]]] = [[] for _ in range(form.n)]
    for u, v, w in zip(form.tails, form.heads, form.units, strict=True):
        earlier[max(u, v)].append((min(u, v), w))

    def extend(part: list[int], weight: int) -> None:
        """Try each way to place the remaining nodes, unless the cut is already no better than the best."""
        run.check()
        if run.upper is not None and weight >= run.upper:
            return
        if len(part) < form.n:
            for p in range(max(part, default=-1) + 2):
                extend([*part, p], weight + sum(w for u, w in earlier[len(part)] if part[u] != p))
        elif _FEASIBLE[form.variant]([{part[v] for v in members} for members in form.sets], part, form):
            run.offer(part, weight)

    extend([], 0)
    assert run.upper is not None
    run.prove(run.upper, ENUMERATION)
    run.guarantee = 1
