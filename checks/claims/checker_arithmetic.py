"""What the checker computes, against docs/certificates.md word for word. It may be neither lax nor strict."""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from random import Random

from repcut.problem.instance import Instance, Numbered, numbered
from repcut.problem.verify import verify
from repcut.reference.engine.problem import Problem

from .. import certificate_checker as checker
from .engine.instances import SHORT, WITH_TERMINALS, shaped, tangled
from .forgeries import Steps
from .running.cases import varied
from .running.claim import Seen, chance, require, sampled


def _problem(instance: Instance) -> checker.Problem:
    return checker.Problem(checker.stated(instance.to_dict()))


def _weighs_as_verify(instance: Instance) -> Seen:
    rng, problem, verdicts = chance(instance), _problem(instance), set()
    for share in 0.4, 0.7, 1:
        cut = [[u, v] for u, v, _ in instance.edges if rng.random() < share]
        try:
            weight = checker.weigh(problem, {"cut": cut})
        except checker.Rejected:
            weight = None
        verdict = verify(instance, cut)
        require(weight == (verdict.weight if verdict else None), f"the checker weighs {cut} as {weight}")
        verdicts.add(verdict.feasible)
    return Seen(len(verdicts) == 2)


def _passes(instance: Instance, target: int, steps: Steps) -> bool:
    proof = checker.Proof(_problem(instance), list(instance.nodes), target)
    try:
        for step, *arguments in steps:
            getattr(proof, step)(*arguments)
    except checker.Rejected:
        return False
    return True


def _labels(form: Numbered) -> list[list[int]]:
    """Those that each node may take in the first case."""
    return [may.nonzero()[0].tolist() for may in Problem.of(form).root.allowed(form.n).T]


def _flat(entries: list[tuple[int, ...]]) -> list[int]:
    return [number for entry in entries for number in entry]


def _bound(instance: Instance) -> Seen:
    rng, form = chance(instance), numbered(instance)
    steps, outflow = [], [[Fraction(0)] * form.n for _ in range(4)]
    for slot in 1, 2, 3:
        scale, arcs = rng.choice((1, 2, 4)), []
        for *ends, weight in zip(form.tails, form.heads, form.units, strict=True):
            (u, v), amount = rng.sample(ends, 2), rng.randint(0, scale * weight)
            arcs += [u, v, amount]
            outflow[slot][u] += Fraction(amount, scale)
            outflow[slot][v] -= Fraction(amount, scale)
        steps.append(["flow", slot, scale, arcs])
    slots = [rng.randint(-3, 3) for _ in range(len(form.sets) + 1)]
    by_label = [[-net for net in outflow[-slot]] if slot < 0 else outflow[slot] for slot in slots]
    proved = math.ceil(sum(min(by_label[i][v] for i in may) for v, may in enumerate(_labels(form))) / 2)
    steps.append(["bound", slots])
    require(_passes(instance, proved, steps), f"{steps} prove {proved}, and are refused")
    require(not _passes(instance, proved + 1, steps), f"{steps} prove only {proved}, and pass for more")
    return Seen(proved != 0)


def _entries(rng: Random, n: int, nodes: int, *ranges: range) -> list[tuple[int, ...]]:
    return [(*rng.sample(range(n), nodes), *map(rng.choice, ranges)) for _ in range(rng.randrange(6))]


def _sum(instance: Instance) -> Seen:
    """A random form is assumed to be just so large that it contradicts some flows and fact 0."""
    rng, form = chance(instance), numbered(instance)
    n, k, signed = form.n, len(form.sets), range(-9, 10)
    if n < 2:
        return Seen(False)
    lists = _entries(rng, n, 2, signed), *(_entries(rng, n, nodes, range(k), signed) for nodes in (1, 2))
    flows = [(label, _entries(rng, n, 2, range(9))) for label in range(k + 1)]
    target, times_cheaper, times = rng.randint(0, 9), rng.randint(0, 2), rng.randint(1, 2)

    apart, inside, leaves = totals = [Counter[tuple[int, ...]]() for _ in lists]
    for total, entries in zip(totals, lists, strict=True):
        for *atom, coefficient in entries:
            total[tuple(atom)] += times * coefficient
    for u, v, weight in zip(form.tails, form.heads, form.units, strict=True):
        apart[u, v] -= times_cheaper * weight
    for label, arcs in flows:
        for u, v, amount in arcs:
            leaves[u, v, label] += amount
            inside[u, label] -= amount
            inside[v, label] += amount
    most = sum(max(inside[v, i] for i in may) for v, may in enumerate(_labels(form)))
    two_labels = [(i, j) for i, j in product(range(k + 1), repeat=2) if i != j or i == k]
    for u, v in combinations(range(n), 2):
        leaving = max(leaves[u, v, i] + leaves[v, u, j] for i, j in two_labels)
        most += max(0, apart[u, v] + apart[v, u] + leaving)

    enough = (most - times_cheaper * (1 - target)) // times + 1
    closing = ["sum", [0, times_cheaper, 1, times], [[label, _flat(arcs)] for label, arcs in flows]]
    for least in enough - 1, enough:
        steps = [["assume", least, *map(_flat, lists)], closing]
        right = _passes(instance, target, steps) == (least == enough)
        require(right, f"the checker misjudges {steps} for the target {target}")
    return Seen(True)


_PLACED = shaped(tangled, WITH_TERMINALS, (3, 5), (2, 3), SHORT)

CLAIMS = [
    sampled(
        "certificates-cuts",
        "repcut",
        "the checker finds a cut feasible exactly when verify does, and of the same weight",
        varied(max_nodes=7, max_sets=5) | varied("single-to-single", min_nodes=4, max_nodes=7, max_sets=6),
        _weighs_as_verify,
        500,
    ),
    sampled(
        "certificates-bound-step",
        "repcut",
        "a bound step passes exactly up to the target that its formula gives",
        _PLACED,
        _bound,
        300,
    ),
    sampled(
        "certificates-sum-step",
        "repcut",
        "a sum step passes exactly when its formula gives a contradiction",
        _PLACED,
        _sum,
        500,
    ),
]
