"""Small instances that tell a right solver from a nearly right one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from random import Random

import numpy as np

from repcut.problem.instance import numbered
from repcut.runtime.jit import Array

from .cases import Case, tabled
from .edits import edited
from .frames import WITH_TERMINALS, frame, is_multiway
from .irreducible import balanced, demands
from .partitions import TABLED, Cuts
from .posed import Posed, variant_of
from .weighing import Isolation, climb, half_integral_lengths, plant, tighten

MAX_TOTAL = 2**15 - 1
"""The most that a draft's edges weigh together."""

_FRAMES_COMPARED = 3
_TARGETS_COMPARED = 24


class Draft:
    """A small instance whose weights are being chosen."""

    def __init__(self, rng: Random, instance: Posed) -> None:
        self.rng, self.instance, self.form = rng, instance, numbered(instance)
        self.cuts = Cuts(self.form)
        self.scale = rng.choice((3, 5, 8, 12, 20, 40, 100, 300))
        least = rng.choice((1, 1 + self.scale // 2))
        self.weights: Array = np.array([rng.randint(least, self.scale) for _ in self.form.tails], np.int64)
        self.isolation = Isolation(self.form) if is_multiway(instance) and len(instance.sets) > 2 else None
        self.lengths: Array | None = None
        self.demands: Array = self.cuts.edges[:0]

    def ranked(self) -> list[int]:
        """The rows of the minimal cuts among the lightest few, the lightest first."""
        lightest = np.argsort(self.cuts.edges @ self.weights, kind="stable")[:12].tolist()
        return [row for row in lightest if self.cuts.is_minimal(row)]

    def favour(self, target: int, margin: int, pushed: int) -> None:
        """Make a cut win by the margin, and push so many edges against it. On a miss nothing changes."""
        own = self.cuts.edges[target]
        rows = np.concatenate([np.delete(self.cuts.edges, target, axis=0) - own, self.demands])
        weights = self.weights.copy()
        if plant(self.rng, rows, weights, margin):
            tighten(self.rng, rows, weights, own, margin, pushed)
            if weights.sum() <= MAX_TOTAL:
                self.weights = weights

    def case(self, weights: Sequence[int] | None = None) -> Case:
        """The instance under the draft's weights, or under others."""
        traits = [] if weights else self._traits()
        ends = zip(self.instance.edges, weights or self.weights.tolist(), strict=True)
        return tabled(edited(self.instance, edges=[(u, v, w) for (u, v, _), w in ends]), self.cuts, *traits)

    def _traits(self) -> list[str]:
        optimum = (self.cuts.edges @ self.weights).min()
        missed = self.isolation is not None and self.isolation.heuristic(self.weights) > optimum
        has_gap = self.lengths is not None and self.lengths @ self.weights < 2 * optimum
        return ["optimum that isolating cuts miss"] * bool(missed) + ["gap of the LP"] * bool(has_gap)


def hard_draft(rng: Random, problem: str, max_nodes: int, max_sets: int, margin: int | None = None) -> Draft:
    """A draft whose best cut wins by the margin, as a rule. By default that is mostly 1, and else 0."""
    recipe = rng.choice(_RECIPES)
    draft = recipe(rng, problem, min(max_nodes, TABLED), max_sets)
    if len(draft.cuts) < 2 or recipe in (_light, _saturated):
        return draft
    m = len(draft.weights)
    margin = int(rng.random() < 0.9) if margin is None else margin
    if recipe is _random:
        target, pushed = _any_minimal_cut(draft), rng.choice((m // 4, m // 2, m))
    else:
        target, pushed = rng.choice(draft.ranked()[: rng.choice((1, 1, 1, 4))]), rng.choice((0, 2, m // 2, m))
    twist = rng.random()
    if twist < 0.12:  # a lead of 1 is then within any relative tolerance
        draft.weights *= max(1, MAX_TOTAL * 5 // 6 // int(draft.weights.sum()))
        pushed = m
    elif twist < 0.22:
        draft.weights[rng.sample(range(m), min(m, 3))] = 0
    draft.favour(target, margin, pushed)
    return draft


def _any_minimal_cut(draft: Draft) -> int:
    """Of a few cuts, the one with the most parts: solvers with too few labels miss those."""
    cuts, rng = draft.cuts, draft.rng
    rows = [row for row in rng.sample(range(len(cuts)), min(len(cuts), 4)) if cuts.is_minimal(row)]
    if rng.random() < 0.3:
        rows += [int(row) for row in [cuts.parts.max(axis=1).argmax()] if cuts.is_minimal(row)]
    return max(rows or draft.ranked(), key=lambda row: int(cuts.parts[row].max()))


def _random(rng: Random, problem: str, max_nodes: int, max_sets: int) -> Draft:
    """Random weights, on the one of a few frames that has the most cuts."""
    n = max(2, max_nodes - rng.choice((0, 0, 0, 0, 1, 2)))
    q = rng.randint(min(3, max_sets), max_sets) if rng.random() < 0.9 else min(2, max_sets)
    if problem in WITH_TERMINALS or problem == "k-cut":
        q = min(q, max(2, n - 2))
    terminals = problem in WITH_TERMINALS and rng.random() < (0.8 if problem == "all-to-all" else 0.25)
    drafts = [
        Draft(rng, frame(rng, problem, n, q, terminals=terminals))
        for _ in range(rng.randint(1, _FRAMES_COMPARED))
    ]
    return max(drafts, key=lambda draft: len(draft.cuts))


def _balanced(rng: Random, problem: str, max_nodes: int, max_sets: int) -> Draft:
    """Weights with no cheap way out: no isolating cut comes close, or the optimum is a large share of all."""
    draft = _random(rng, problem, max_nodes, max_sets)
    if len(draft.cuts) > 1:
        lengths = np.array([rng.uniform(1, 1.5) for _ in draft.weights])
        score = _over_length(lengths)
        if isolation := draft.isolation:
            score = rng.choice((isolation.distance, isolation.distance, isolation.excess))
        draft.weights = climb(rng, draft.cuts, draft.weights, score, rng.choice((5, 12, 25)), 2 * draft.scale)
    return draft


def _light(rng: Random, problem: str, max_nodes: int, max_sets: int) -> Draft:
    """Weights so small that ties abound and an error of 1 tells."""
    draft = _random(rng, problem, max_nodes, max_sets)
    heaviest = rng.choice((1, 2, 3, 4, 6))
    draft.weights = np.array([rng.randint(1, heaviest) for _ in draft.weights], np.int64)
    return draft


def _saturated(rng: Random, problem: str, max_nodes: int, max_sets: int) -> Draft:
    """A sum of paths between terminals that each cross one cut once, so that every lower bound is exact."""
    if not _take_terminals(rng, problem, max_nodes, max_sets):
        return _light(rng, problem, max_nodes, max_sets)
    q = rng.randint(3, min(max_sets, max_nodes - 3))
    inside: list[list[int]] = [[] for _ in range(q)]
    for v in range(q, max_nodes):
        inside[rng.choice((0, 1, rng.randrange(q)))].append(v)
    pairs = list(combinations(range(q), 2))
    popularity = [rng.random() ** 2 * (3 if 0 in pair else 1) for pair in pairs]
    edges = []
    for s, t in rng.choices(pairs, popularity, k=rng.randint(6, 30)):
        out, back = (rng.sample(inside[end], rng.randint(0, len(inside[end]))) for end in (s, t))
        edges += [(u, v, 1) for u, v in pairwise([s, *out, *back, t])]
    draft = Draft(rng, Posed(problem, edges, [[v] for v in range(q)], nodes=range(max_nodes)))
    draft.weights = np.array(draft.form.weights, np.int64)
    return draft


def _take_terminals(rng: Random, problem: str, max_nodes: int, max_sets: int) -> bool:
    """Whether to pose a Multiway Cut, where there is room for three terminals and three free nodes."""
    is_plain = variant_of(problem) == "all-to-all" or (problem in WITH_TERMINALS and rng.random() < 0.5)
    return is_plain and max_nodes >= 6 and max_sets >= 3


def _irreducible(rng: Random, problem: str, max_nodes: int, max_sets: int) -> Draft:
    """No safe reduction applies, and the optimum is one that such weights can only just make the best."""
    for _ in range(_FRAMES_COMPARED):
        draft = _random(rng, problem, max_nodes, max_sets)
        cuts, rows = draft.cuts, demands(draft.instance)
        if len(cuts) < 2 or not len(rows):
            break
        targets = rng.sample(range(len(cuts)), min(len(cuts), _TARGETS_COMPARED))
        shares, slack = balanced(cuts, targets, rows, draft.weights + draft.scale)
        reached = np.flatnonzero(slack > 0.001).tolist()
        if reached:
            chosen = min(rng.sample(reached, min(len(reached), 3)), key=lambda i: slack[i])
            draft.weights = np.ceil(shares[chosen] * rng.choice((2, 4, 8)) / slack[chosen]).astype(np.int64)
            draft.demands = rows
            return draft
    if len(cuts) > 1:
        draft.favour(_any_minimal_cut(draft), 1, 0)
    return draft


def _with_gap(rng: Random, problem: str, max_nodes: int, max_sets: int) -> Draft:
    """Weights that raise the optimum above the value of a fractional point."""
    if not _take_terminals(rng, problem, max_nodes, max_sets):
        return _balanced(rng, problem, max_nodes, max_sets)
    n = rng.randint(max(6, max_nodes - 1), max_nodes)
    q = rng.randint(3, min(max_sets, n - 3))
    sets = [[v] for v in range(q)]
    complete = Posed(
        problem, [(u, v, 1) for u, v in combinations(range(n), 2) if v >= q], sets, nodes=range(n)
    )
    lengths = half_integral_lengths(rng, numbered(complete))
    kept = [i for i, length in enumerate(lengths) if length < 2 or rng.random() < 0.08]
    draft = Draft(rng, edited(complete, edges=[complete.edges[i] for i in kept]))
    draft.lengths, draft.scale = lengths[kept], max(draft.scale, 8)
    draft.weights = climb(rng, draft.cuts, draft.weights, _over_length(draft.lengths), 40, 2 * draft.scale)
    return draft


def _over_length(lengths: Array) -> Callable[[Array, Array], Array]:
    return lambda weights, optima: optima / (weights @ lengths)


_RECIPES = (*[_irreducible] * 6, *[_random] * 3, *[_balanced, _saturated, _with_gap] * 2, _light)
