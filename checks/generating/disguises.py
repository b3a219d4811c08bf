"""The same problem, written down differently: in another order, untidily, or with huge weights."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from random import Random
from typing import Any

from repcut.problem.instance import Node, numbered

from .cases import Case, constructed
from .edits import edited, renamed
from .hard import Draft

WIDTHS = (15, 16, 24, 31, 32, 53, 63, 64)
"""The bits of the usual integers, with and without a sign, and of the usual floats' significands."""

_AWKWARD_NAMES = (
    *("a", "A", "s", "t", "S", "T", "source", "sink", "0", "1", "01", "1.0", "-1", "10", "1e1"),
    *("New York", "a,b", "a-b", "b-a", 'say "t"', "a\\b", "Zürich", "東京", "null", "None", "__proto__"),
)


def renumbered(rng: Random, case: Case) -> Case:
    """On 0..n-1 at random, with the edges in any order. The centre of a hitting set's star stays last."""
    instance = case.instance
    moving = [v for v in instance.nodes if v != instance.fixed or instance.problem != "hitting-set"]
    name = dict.fromkeys(instance.nodes, len(moving))
    name |= zip(moving, rng.sample(range(len(moving)), len(moving)), strict=True)
    return _renamed(_shuffled(rng, case), name, list(range(len(name))))


def named(rng: Random, case: Case) -> Case:
    """With strings or scattered integers for names, listed in any order."""
    n = len(case.instance.nodes)
    styles: list[list[Node]] = [
        [f"v{i}" for i in range(n)],
        [*_AWKWARD_NAMES, *(f"node {i}" for i in range(n - len(_AWKWARD_NAMES)))],
        list(range(1, n + 1)),
        list(rng.sample(range(100 * n), n)),
        list(range(n)),
    ]
    (pool,) = rng.choices(styles, (2, 4, 1, 1, 1))
    names = rng.sample(pool, n)
    return _renamed(case, dict(zip(case.instance.nodes, names, strict=True)), rng.sample(names, n))


def untidy(rng: Random, case: Case) -> Case:
    """With some edges split into parallel ones, some loops, and the members of each set in any order."""
    instance = case.instance
    edges = list(instance.edges)
    if instance.problem != "hitting-set":
        split_share, loops = rng.choice(((0.2, 0), (0.6, 0), (0.3, 1), (0, 1), (0, 3)))
        heaviest = max((int(w) for _, _, w in edges), default=0)
        for i, (u, v, weight) in enumerate(instance.edges):
            if rng.random() < split_share:
                piece = rng.choice((weight // 2, rng.randint(0, int(weight))))
                edges[i] = (u, v, weight - piece)
                edges.append((u, v, piece))
        for v in rng.choices(instance.nodes, k=loops * (1 + len(instance.nodes) // 8)):
            edges.append((v, v, rng.choice((1, heaviest, 5 * heaviest))))
    sets = [rng.sample(members, len(members)) for members in instance.sets]
    return _shuffled(rng, replace(case, instance=edited(instance, edges=edges, sets=sets, as_listed=True)))


def _shuffled(rng: Random, case: Case) -> Case:
    instance = case.instance
    is_star = instance.problem == "hitting-set"
    edges = [(u, v, w) if is_star or rng.random() < 0.5 else (v, u, w) for u, v, w in instance.edges]
    rng.shuffle(edges)
    sets = instance.sets if instance.lists else rng.sample(instance.sets, len(instance.sets))
    return replace(case, instance=edited(instance, edges=edges, sets=sets))


def _renamed(case: Case, name: Mapping[Any, Node], order: list[Node]) -> Case:
    part = {name[v]: label for v, label in case.part.items()}
    return replace(case, instance=renamed(case.instance, name, order), part=part)


def widened(rng: Random, draft: Draft, bits: int) -> Case:
    """Scale a draft until one weight, one sum or the optimum is near 2^bits, and let the last bits decide.

    Cuts that tie in the draft then differ by a few units, which rounding or overflow loses.
    """
    weights = draft.weights.tolist()
    optimum = int(draft.cuts.weights(weights).min())
    if rng.random() < 0.2:  # a few edges that are meant never to be cut
        return draft.case([w if rng.random() < 0.8 else 2**bits + rng.randint(-1, 2) for w in weights])
    pivot = rng.choice([max(weights), optimum] * 2 + [rng.choice(weights), min(weights)]) or 1
    below = rng.random() < 0.5
    scale = max(1, (2**bits - 4) // pivot if below else 2**bits // pivot + 1)
    return draft.case([scale * w + rng.randint(0, 3) for w in weights])


def magnified(rng: Random, case: Case, bits: int) -> Case:
    """Scale a case of any size until its heaviest edge is near 2^bits.

    Its cut stays optimal, since its own edges only get lighter and the others heavier.
    """
    instance, part = case.instance, case.part
    scale = max(1, 2**bits // max(1, *numbered(instance).weights))
    edges = [
        (u, v, max(0, scale * w + rng.randint(0, 2) * (1 if part[u] == part[v] else -1)))
        for u, v, w in instance.edges
    ]
    optimum = sum(w for u, v, w in edges if part[u] != part[v])
    return constructed(edited(instance, edges=edges), part, optimum)
