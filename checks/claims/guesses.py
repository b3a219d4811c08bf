"""The guessing arguments for fixed q: what is guessed is enough, and every guess kept is sound."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import permutations, product
from random import Random
from typing import Any

import numpy as np

from repcut import approx
from repcut.approx.common.allowance import Work
from repcut.approx.reductions.guess_tree import Guess, Guesses
from repcut.approx.reductions.representatives import demands_nothing, needs_of
from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, Node, numbered
from repcut.problem.verify import verify
from repcut.problem.weights import Weight

from ..generating.edits import edited
from ..generating.oracle import best
from .engine.enumeration import Partitions, enumerated
from .engine.instances import WITH_CHOICES, shaped, tangled
from .running.cases import varied
from .running.claim import TRIVIAL, Seen, Violation, chance, require, sampled

_RANDOM_GUESSES = 12


def guess_is_sound(
    lift: Callable[..., approx.Reduction | None],
    instance: Instance,
    representatives: Sequence[Sequence[Node]],
    classes: Sequence[Sequence[Node]],
) -> Weight | None:
    """The optimum of one guess of Theorem 6.8, which must map back; None when the guess is dropped."""
    reduction = lift(instance, representatives, classes)
    if reduction is None:
        return None
    lifted = best(reduction.target)
    verdict = verify(instance, reduction.backward(lifted.cut))
    guess = f"the guess {list(map(list, representatives))} with classes {list(map(list, classes))}"
    require(verdict.feasible, f"{guess} gives an infeasible cut: {verdict.reason}")
    require(verdict.weight == lifted.weight, f"{guess} costs {lifted.weight}, but its cut {verdict.weight}")
    return verdict.weight


def _tree_of_guesses_holds(instance: Instance) -> None:
    """Of the guesses that `lp-rounding` searches, one agrees with the optimum, and a random one is sound."""
    optimal, form = best(instance), numbered(instance)
    if optimal.weight is None or len(form.sets) < 2:
        return
    tree, rng = Guesses(form.n, needs_of(form, Graph.of(form))), chance(instance)
    part = {node: number for number, nodes in enumerate(optimal.parts) for node in nodes}
    try:
        right = tree.agreeing_with(np.array([part[node] for node in instance.nodes]), Work())
    except LookupError:
        raise Violation("no guess of lp-rounding agrees with the optimal cut") from None
    drawn = Guess()
    while not tree.complete(drawn) and (extensions := list(tree.extensions(drawn))):
        drawn = rng.choice(extensions)
    for guess in filter(tree.complete, (right, drawn)):
        allowed = tree.lists(guess).table()
        for favourite in range(len(allowed)):  # the largest parts are the likeliest to break a demand
            labels = np.where(allowed[favourite], favourite, allowed.argmax(axis=0))
            label = dict(zip(instance.nodes, labels.tolist(), strict=True))
            cut = [(u, v) for u, v, _ in instance.edges if label[u] != label[v]]
            require(verify(instance, cut), f"a guess of lp-rounding allows the infeasible labels {label}")


def _every_leaf(table: Partitions, rng: Random) -> Seen:
    """The whole tree, less the guesses that have the key of an earlier one."""
    form = table.form
    if demands_nothing(form):
        return TRIVIAL
    tree = Guesses(form.n, needs_of(form, table.problem.graph))
    level = [Guess()]
    while not tree.complete(level[0]):
        level = list({tree.key(child): child for guess in level for child in tree.extensions(guess)}.values())
    leaves = [tree.lists(guess).table() for guess in level]
    for allowed in rng.choices(leaves, k=10):
        favourite = rng.randrange(len(allowed))
        labels = np.where(allowed[favourite], favourite, allowed.argmax(axis=0))
        require(table.allows(labels), f"a guess allows the infeasible labels {labels}")

    feasible = table.parts[table.feasible]
    holds = feasible[:, None, :] == np.arange(form.n)[:, None]  # by partition, part and node
    served = np.zeros(len(feasible), bool)
    for allowed in leaves:
        served |= (~(holds @ ~allowed.T)).any(axis=2).all(axis=1)  # each part has a label for all its nodes
    require(served.all(), f"no guess allows the feasible parts {feasible[served.argmin()]}")
    return Seen(len(leaves) > 1)


def _some_to_all(instance: Instance) -> Seen:
    optimal, sets, rng = best(instance), instance.sets, chance(instance)
    pairs, lift = list(permutations(range(len(sets)), 2)), approx.some_to_all_to_lifted_cut
    if not pairs:
        return TRIVIAL
    _tree_of_guesses_holds(instance)
    for _ in range(_RANDOM_GUESSES):
        table = [[rng.choice(members) for _ in sets] for members in sets]
        chosen = list(dict.fromkeys(table[i][j] for i, j in pairs))
        home = {v: rng.randrange(2 * len(chosen)) for v in chosen}
        groups = [[v for v in chosen if home[v] == k] for k in sorted(set(home.values()))]
        guess_is_sound(lift, instance, table, groups)
    if optimal.weight is None:
        return TRIVIAL
    right = {optimal.representatives[i][j] for i, j in pairs}
    classes = [group for part in optimal.parts if (group := [v for v in part if v in right])]
    weight = guess_is_sound(lift, instance, optimal.representatives, classes)
    require(weight == optimal.weight, f"the optimum is {optimal.weight}, but its own guess gives {weight}")
    return Seen(optimal.weight > 0)


def _single_to_all(instance: Instance) -> Seen:
    _tree_of_guesses_holds(instance)
    sets, last = instance.sets, len(instance.sets) + 1
    owners = {v: [i for i, members in enumerate(sets, 1) if v in members] for v in instance.nodes}
    weights: list[Any] = []
    for chosen in product(*([v for v in members if len(owners[v]) == 1] for members in sets)):
        lists = {v: [*own * (len(own) == 1), last] for v, own in owners.items() if own and v not in chosen}
        lifted = best(edited(instance, variant="lifted-cut", sets=[[t] for t in chosen], lists=lists))
        require(verify(instance, lifted.cut), f"the guess {list(chosen)} gives an infeasible cut")
        weights.append(lifted.weight)
    least, optimum = min(weights, default=None), best(instance).weight
    require(least == optimum, f"the best guess gives {least}, but the optimum is {optimum}")
    return Seen(bool(optimum))


def _few_representatives(instance: Instance) -> Seen:
    """Keep, of each set, two members in different components, and for Some-to-Single the single one."""
    optimal = best(instance)
    if optimal.weight is None:
        return TRIVIAL
    _tree_of_guesses_holds(instance)
    single = instance.variant == "some-to-single"
    part = {v: number for number, nodes in enumerate(optimal.parts) for v in nodes}
    kept = []
    for i, members in enumerate(instance.sets):
        apart = list({part[v]: v for v in members}.values())[:2]
        kept.append({*apart, *[optimal.representatives[i][i]] * single})
    weight = best(edited(instance, sets=kept)).weight
    require(weight == optimal.weight, f"the members {kept} give {weight}, not the optimum {optimal.weight}")
    dropped = sum(map(len, kept)) < sum(map(len, instance.sets))
    return Seen(dropped and optimal.weight > 0, len(set().union(*kept)) / len(kept), 2 + single)


CLAIMS = [
    enumerated(
        "guess-tree",
        "Each feasible partition is allowed by some guess, and each guess allows only feasible ones.",
        shaped(
            tangled, [variant for variant in WITH_CHOICES if variant != "fixed-to-single"], (4, 6), (2, 3)
        ),
        _every_leaf,
        300,
        source="Theorems 4.1, 5.1, 6.6 and 6.8",
    ),
    sampled(
        "guess-single-to-all",
        "Theorem 4.1",
        "Each guess of representatives is a Lifted Cut with q + 1 labels, and the best one is optimal.",
        varied("single-to-all", max_nodes=7, min_sets=2, max_sets=3),
        _single_to_all,
        100,
    ),
    *(
        sampled(
            f"guess-{variant}",
            "Theorem 6.6",
            f"Some optimum of {variant} needs only {count} representatives a set, so {count}q in all.",
            varied(variant, min_nodes=3, min_sets=2, max_sets=6, max_nodes=7),
            _few_representatives,
            100,
        )
        for variant, count in (("some-to-single", 3), ("some-to-some", 2))
    ),
    sampled(
        "guess-some-to-all",
        "Theorem 6.8, repaired",
        "Every guess that is kept gives a feasible cut, and the optimum's own guess an optimal one.",
        varied("some-to-all", max_nodes=6, min_sets=2),
        _some_to_all,
        100,
    ),
]
