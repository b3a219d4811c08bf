"""The paper's errors, misprints and slips. Each names its repair.

The counterexample to Theorem 3.1 is a known one, recomputed. The others are found by trying cases by size.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product
from typing import NamedTuple

import networkx as nx

from repcut import approx
from repcut.problem.instance import Instance, Node, from_edges

from ..generating.oracle import best
from . import ladder, lemmas, roundings
from .guesses import guess_is_sound
from .ratios import relaxes
from .running.claim import TRIVIAL, Seen, Violation, listed, ratio_within, require

_PAPERS_B = ("uniform on [0, 6/11]",)


class _Guess(NamedTuple):
    instance: Instance
    representatives: Sequence[Sequence[Node]]
    classes: Sequence[Sequence[Node]]


class _Member(NamedTuple):
    family: str
    size: int


def _grids() -> Iterator[list[tuple[Fraction, ...]]]:
    """The points of ever finer grids, on the simplices of 2 to 4 labels."""
    for parts, labels in product(range(1, 7), range(2, 5)):
        marks = combinations_with_replacement(range(parts + 1), labels - 1)
        yield [tuple(Fraction(b - a, parts) for a, b in pairwise([0, *cuts, parts])) for cuts in marks]


def _edges(thresholds: Sequence[str]) -> Iterator[lemmas.Edge]:
    for grid in _grids():
        for point, name in product(grid, thresholds):
            for i, j in permutations(range(1, len(point) + 1), 2):
                if point[j - 1]:
                    yield lemmas.Edge(point, i, j, name)


def _pairs() -> Iterator[roundings.Pair]:
    return (roundings.Pair(x, y) for grid in _grids() for x, y in combinations(grid, 2))


def _lone_points() -> Iterator[roundings.Cloud]:
    return (roundings.Cloud((point,), 0) for grid in _grids() for point in grid)


def _instances(variant: str, connected: bool = False) -> Iterator[Instance]:
    """Every unit graph of up to four nodes with every two sets: by nodes, then edges, then members."""
    for graph in nx.graph_atlas_g()[1:19]:
        if not connected or nx.is_connected(graph):
            subsets = [members for size in range(len(graph)) for members in combinations(graph, size + 1)]
            for sets in sorted(combinations(subsets, 2), key=lambda sets: sum(map(len, sets))):
                yield from_edges([(u, v, 1) for u, v in graph.edges], variant, sets, nodes=graph)


def _guesses() -> Iterator[_Guess]:
    for instance in _instances("some-to-all"):
        if best(instance).status != "infeasible":
            for first, second in product(*instance.sets):
                if first != second:
                    yield _Guess(instance, ((None, first), (second, None)), ((first,), (second,)))


def _b1_exponent(
    density: approx.Density, ui: Fraction, uj: Fraction, others: Sequence[Fraction]
) -> Iterator[float]:
    b = density.pieces[-1].end
    if max(ui, uj, *others) <= b and ui + uj < 1:
        yield lemmas.b1_first_case(float((1 - ui - uj) / b), float(b), float(ui + uj), math.exp(-1))


def _b1_fourth_case(
    density: approx.Density, ui: Fraction, uj: Fraction, others: Sequence[Fraction]
) -> Iterator[float]:
    b = density.pieces[-1].end
    if ui <= b < uj and any(u <= b for u in others):
        yield float(1 / (3 * b))


def _b2_as_printed(
    density: approx.Density, ui: Fraction, uj: Fraction, others: Sequence[Fraction]
) -> Iterator[float]:
    if ui <= uj:
        yield float(density.pdf(ui) / (2 + any(ui < u <= uj for u in others)) + density.pdf(uj))


def _zero_threshold(cloud: roundings.Cloud) -> Seen:
    if culprits := roundings.forbidding(cloud, printed=True):
        raise Violation(f"{', '.join(culprits)} can give a terminal another's label")
    return Seen(True)


def _rounds_within_alpha(member: _Member) -> Seen:
    return ratio_within(
        ladder.printed_ratio(member.size), roundings.ALPHA, "the expected cut over a feasible cut"
    )


def _few_components(instance: Instance) -> Seen:
    """With unit weights and one feasible cut, no choice among optima can save the statement."""
    result = best(instance)
    if result.weight != len(instance.edges):
        return TRIVIAL
    parts, allowed = len(result.parts), len(instance.sets) + 1
    require(parts <= allowed, f"the only feasible cut leaves {parts} components, and q + 1 is {allowed}")
    return Seen(True)


CLAIMS = [
    listed(
        "erratum-theorem-3.1",
        "Theorem 3.1, as printed",
        "Algorithm 7 rounds the optimum of LIFT-LP to within 1.2965 of the best cut, in expectation. (The "
        "paper omits the constants. These are Sharma and Vondrák's, from a secondary source.)",
        lambda: [_Member("ladder", 66)],
        _rounds_within_alpha,
        repair="ratio-lp-rounding-lifted-cut",
    ),
    listed(
        "erratum-lemma-b1",
        "Lemma B.1, as printed",
        "The lemma bounds the cut density of Algorithm 6, where the last label has no threshold.",
        partial(_edges, _PAPERS_B),
        partial(lemmas.lemma_holds, "independent-thresholds", lemmas.b1, printed=True),
        repair="lemma-b1",
    ),
    listed(
        "erratum-lemma-b2",
        "Lemma B.2, as printed",
        "The lemma bounds the cut density of Algorithm 4, for any density.",
        partial(_edges, tuple(lemmas.DENSITIES)[2:]),
        partial(lemmas.lemma_holds, "single-threshold", _b2_as_printed, printed=True),
        repair="lemma-b2",
    ),
    listed(
        "erratum-lemma-b3",
        "Lemma B.3, as printed",
        "The lemma bounds the cut density of Algorithm 5.",
        partial(_edges, _PAPERS_B),
        partial(lemmas.lemma_holds, "descending-thresholds", lemmas.b3, printed=True),
        repair="lemma-b3",
    ),
    listed(
        "erratum-mixture",
        "Proof of Theorem 3.1, as printed",
        "Algorithm 7, with Sharma and Vondrák's constants, parts two points with probability at most 1.2965 "
        "times their distance.",
        _pairs,
        partial(roundings.mixture_keeps, "SHARMA_VONDRAK", printed=True),
        repair="mixture-sharma-vondrak",
    ),
    listed(
        "erratum-some-to-all",
        "Theorem 6.8, as printed",
        "A solution of any valid guess's Lifted Cut instance is a solution of Some-to-All.",
        _guesses,
        lambda guess: Seen(guess_is_sound(approx.printed.some_to_all_to_lifted_cut, *guess) is not None),
        repair="guess-some-to-all",
    ),
    listed(
        "erratum-ckr-thresholds",
        "Section 2.1, a slip in the survey of earlier work",
        "A threshold for each terminal keeps the per-edge bound that sums to 3/2 - 1/k.",
        lambda: (pair for pair in _pairs() if pair.x[-1] == pair.y[-1]),
        partial(roundings.ckr_keeps, printed=True),
        repair="rounding-ckr",
    ),
    listed(
        "erratum-lp-objective",
        "CKR-LP, UML-LP and LIFT-LP, a harmless slip",
        "With the whole L1 distance as an edge's length, the LP is a relaxation.",
        partial(_instances, "all-to-all"),
        partial(relaxes, length=1),
        repair="relaxation",
    ),
    listed(
        "erratum-zero-threshold",
        "Algorithms 1 and 4-6, a harmless slip",
        "Every threshold that can be drawn, 0 among them, respects the lists.",
        _lone_points,
        _zero_threshold,
        repair="rounding-lists",
    ),
    listed(
        "erratum-lemma-b1-exponent",
        "Lemma B.1, a misprint",
        "The first case holds with e^-1 for e^-a, once the last label has a threshold.",
        partial(_edges, _PAPERS_B),
        partial(lemmas.lemma_holds, "independent-thresholds", _b1_exponent),
        repair="lemma-b1",
    ),
    listed(
        "erratum-lemma-b1-fourth-case",
        "Lemma B.1, a misprint",
        "The fourth case holds with u_l in [0, b] for (b, 1], once the last label has a threshold.",
        partial(_edges, _PAPERS_B),
        partial(lemmas.lemma_holds, "independent-thresholds", _b1_fourth_case),
        repair="lemma-b1",
    ),
    listed(
        "erratum-components",
        "Proof of Theorem 4.3, a harmless slip",
        "An optimal Single-to-All cut of a connected graph leaves at most q + 1 components.",
        partial(_instances, "single-to-all", connected=True),
        _few_components,
        repair="guess-single-to-all",
    ),
]
