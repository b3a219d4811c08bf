"""`lp-rounding` within 1.2965 in expectation.

The method draws again until it meets its ratio, so its answer says little about the theorem. These claims
watch it, and take the expectation of a single draw on each program that it rounds.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from random import Random
from unittest import mock

import numpy as np

from repcut.approx.guaranteed import lp_rounding_theorem_3_1 as shipped
from repcut.approx.rounding.simplex_lp import Optimum, Rounding, round_within
from repcut.graph.graph import Graph
from repcut.problem.instance import Instance

from .. import families
from ..generating.edits import edited
from ..generating.small import perturbed
from ..research.roundings import probability_of_shipped
from ..research.separation import distance, simple_fractions
from .betting import require_mean_within
from .ratios import keeps, steered
from .roundings import ALPHA
from .running.cases import independent, varied
from .running.claim import TRIVIAL, Claim, Seen, chance, ratio_within, require, sampled, within


def _keeps_in_expectation(instance: Instance) -> Seen:
    with mock.patch.object(shipped, "round_within", wraps=round_within) as watched:
        keeps("lp-rounding", lambda _: ALPHA, instance)
    rng = np.random.default_rng(chance(instance).getrandbits(32))
    programs = [_one_draw(rng, *call.args[:3]) for call in watched.call_args_list]
    return max(programs, key=lambda seen: (seen.nontrivial, seen.ratio or 0), default=TRIVIAL)


def _one_draw(rng: np.random.Generator, graph: Graph, optimum: Optimum, rounding: Rounding) -> Seen:
    """The exact expectation against the program's value; then real draws, in case they follow another law."""
    probability = probability_of_shipped(rounding)
    require(probability, "the method rounds by a scheme whose probabilities are not known")
    assert probability is not None
    nearby = map(simple_fractions, optimum.points.tolist())
    points = [tuple(x / sum(point) for x in point) for point in nearby]
    value = expected = Fraction(0)
    for u, v, weight in zip(graph.tails.tolist(), graph.heads.tolist(), graph.weights.tolist(), strict=True):
        if points[u] != points[v]:
            value += weight * distance(points[u], points[v])
            expected += weight * probability(points[u], points[v])
    within(value, optimum.bound, "the cost of the point that is rounded", 1e-6 * float(value))
    if not value:
        return TRIVIAL
    seen = ratio_within(expected / value, ALPHA, "a draw's expected cut over the LP's value")
    if all(1 in point for point in points):
        return seen._replace(nontrivial=False)

    def draw() -> float:
        return float(graph.weight(rounding(optimum.points, rng)) / value)

    require_mean_within(draw, float(ALPHA), "a draw's mean cut over the LP's value")
    return seen


def _nearly_tight(variant: str, rng: Random) -> Instance:
    """A gap instance in which one node is tied heavily to both of its terminals, and lies halfway between.

    A threshold above 1/2 cuts it from both. That takes the expected cut to as much as 1.287 times the LP.
    """
    base = families.calinescu_karloff_rabani(variant=variant)
    terminals = {v for members in base.sets for v in members}
    middles = [v for v in base.nodes if v not in terminals]
    (middle,) = rng.choices(middles, [4, 1, 1])  # mostly the one away from the label of those left over
    heavy = rng.choice([10, 100, 1000, 1000])
    ties = [(u, v, heavy) for u, v, _ in base.edges if middle in (u, v) and {u, v} & terminals]
    return perturbed(rng.randint, edited(base, edges=[*base.edges, *ties]), max_nodes=8, max_sets=4)


def _claim(variant: str, source: str) -> Claim:
    max_sets = 3 if variant.startswith("some") else 4
    return sampled(
        f"ratio-lp-rounding-{variant}",
        source,
        f"lp-rounding is within 1.2965 for {variant}, and so is the exact expectation of a single draw.",
        varied(variant, min_nodes=4, max_sets=max_sets, hard=0.2)
        | independent(partial(_nearly_tight, variant)),
        _keeps_in_expectation,
        40,
        steered(variant, max_sets),
    )


CLAIMS = [
    _claim("all-to-all", "Section 2.1"),
    _claim("lifted-cut", "Theorem 3.1, repaired"),
    _claim("single-to-all", "Theorem 4.1"),
    _claim("single-to-single", "Theorem 5.1"),
    _claim("some-to-single", "Theorem 6.6"),
    _claim("some-to-some", "Theorem 6.6"),
    _claim("steiner-multicut", "Theorems 6.2 and 6.6"),
    _claim("some-to-all", "Theorem 6.8, repaired"),
]
