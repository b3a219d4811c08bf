"""The approximations refuse what their theorems do not cover, and take everything up to that edge."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from repcut import approx
from repcut.approx import Density, Mixture
from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, from_edges

from .running.claim import Seen, Violation, listed, require

_PATH = [(0, 1, 1), (1, 2, 1)]
_FLAT, _CLOCKS = Density((1, [1])), "kleinberg-tardos"


def _on_path(variant: str, sets: Any = ([0], [1, 2]), edges: Any = _PATH) -> Instance:
    return from_edges(edges, variant, sets, nodes=range(3))


def _rounded(points: Any, **options: Any) -> object:
    return approx.calinescu_karloff_rabani(points, np.random.default_rng(0), **options)


def _lifted(chosen: Any, classes: Any, variant: str = "some-to-all", sets: Any = ([0], [1, 2])) -> object:
    return approx.some_to_all_to_lifted_cut(_on_path(variant, sets), chosen, classes)


def _gammoid(variant: str = "single-to-single", edges: Any = _PATH) -> object:
    return approx.Gammoid(_on_path(variant, edges=edges), 0)


_labelled, _GUESS = partial(approx.uniform_metric_labeling, nx.path_graph(2)), [[None, 0], [1, None]]
_REDUCTIONS = [
    name for name in approx.__all__ if "_to_" in name and name.split("_")[0] not in ("k", "hitting")
]

_BAD_PIECES: list[Any] = [1, (1, 1), (1, [1], 1)]
_BAD_SHARES: list[Any] = [(0,), "ab"]

_CALLS: list[tuple[str | None, Callable[[], object]]] = [
    *(("each piece", partial(Density, piece)) for piece in _BAD_PIECES),
    ("not a number", partial(Density, (1, ["x"]))),
    ("must rise", Density),
    ("must rise", partial(Density, ("1.01", [1]))),
    ("must rise", partial(Density, (0, [1]), (1, [1]))),
    ("must rise", partial(Density, ("1/2", [1]), ("1/2", [1]))),
    ("negative", partial(Density, (1, ["-0.001", 1]))),
    ("negative", partial(Density, ("1/2", [1]), (1, ["0.999", -1]))),
    ("negative", partial(Density, (1, ["0.249", -1, 1]))),
    ("positive somewhere", partial(Density, (1, [0]))),
    (None, partial(Density, ("1/2", [0]), ("3/4", ["-1/2", 1]), (1, [1, -1]))),
    *(("each share", partial(Mixture, (1, _CLOCKS), share, ratio=2)) for share in _BAD_SHARES),
    ("unknown rounding scheme", partial(Mixture, (1, "clocks"), ratio=2)),
    ("needs a Density", partial(Mixture, (1, "single-threshold"), ratio=2)),
    ("takes no density", partial(Mixture, (1, _CLOCKS, _FLAT), ratio=2)),
    ("sum to 1", partial(Mixture, ("1/2", _CLOCKS), ratio=2)),
    ("from 0 up", partial(Mixture, ("3/2", _CLOCKS), ("-1/2", _CLOCKS), ratio=2)),
    ("at least 1", partial(Mixture, (1, _CLOCKS), ratio="0.99")),
    (None, partial(Mixture, (1, _CLOCKS), (0, "single-threshold", _FLAT), ratio=1)),
    ("table of numbers", partial(_rounded, [["x"]])),
    ("a row for each node", partial(_rounded, [0.5, 0.5])),
    ("a row for each node", partial(_rounded, [[]])),
    ("sum to 1", partial(_rounded, [[1, 0], [0.5, 0.500015]])),
    ("from 0 up", partial(_rounded, [[1, 0], [-0.000015, 1.000015]])),
    (None, partial(_rounded, [[-0.00001, 1.00001], [0.5, 0.500009]])),
    (None, partial(_rounded, [[1]])),
    (None, partial(_rounded, np.zeros((0, 2)))),
    *(("one of the 2 columns", partial(_rounded, [[1, 0]], last=last)) for last in (2, -3, 0.5)),
    *((None, partial(_rounded, [[1, 0]], last=last)) for last in (1, -2)),
    ("no one relaxation", lambda: approx.relaxation(_on_path("some-to-all"))),
    ("infeasible", lambda: approx.relaxation(_on_path("all-to-all", [[0], [0]]))),
    ("at least one node", partial(_labelled, {})),
    ("at least one node", partial(_labelled, [[1]])),
    ("at least one node", partial(approx.uniform_metric_labeling, nx.Graph(), {0: [1]})),
    ("is empty", partial(_labelled, {0: []})),
    ("not a node", partial(_labelled, {5: [1]})),
    ("directed", partial(approx.uniform_metric_labeling, nx.DiGraph([(0, 1)]), {0: [1]})),
    ("directed", partial(approx.cut_tree, nx.DiGraph([(0, 1)]))),
    (None, partial(approx.uniform_metric_labeling, nx.path_graph(1), {0: [1]})),
    ("on a tree", partial(_gammoid, "some-to-some")),
    ("on a tree", partial(_gammoid, edges=_PATH[:1])),
    ("on a tree", partial(_gammoid, edges=[*_PATH, (0, 2, 1)])),
    *(
        ("starts from", partial(getattr(approx, name), _on_path("single-to-single")))
        for name in _REDUCTIONS
        if name != "some_to_all_to_lifted_cut"
    ),
    ("not an edge", lambda: approx.all_to_all_to_multiway_cut(_on_path("all-to-all")).forward([(0, 2)])),
    ("starts from", partial(_lifted, _GUESS, [[0], [1]], "some-to-some")),
    ("two sets or more", partial(_lifted, [[None]], [], sets=[[0]])),
    ("q by q table", partial(_lifted, _GUESS[:1], [[0], [1]])),
    ("q by q table", partial(_lifted, [[None, 0], [1]], [[0], [1]])),
    ("not a node", partial(_lifted, [[None, 9], [1, None]], [[9], [1]])),
    ("not in set 1", partial(_lifted, [[None, 2], [1, None]], [[2], [1]])),
    *(
        ("a partition", partial(_lifted, _GUESS, classes))
        for classes in ([[0], [1], []], [[0], [1], [1]], [[0], [2]])
    ),
]
"""Each with the words of its refusal, or None if it is to be taken."""


def _is_judged_rightly(number: int) -> Seen:
    cause, call = _CALLS[number]
    try:
        call()
    except InputError as error:
        require(cause is not None and cause in str(error), f"{call} is refused because {error}")
        return Seen(True)
    if cause is not None:
        raise Violation(f"{call} is taken, and not refused with {cause!r}")
    return Seen(True)


CLAIMS = [
    listed(
        "stated-conditions",
        "repcut",
        "Densities, mixtures, points, lists and guesses are refused just when they break a theorem's terms.",
        lambda: range(len(_CALLS)),
        _is_judged_rightly,
    )
]
