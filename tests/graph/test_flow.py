import random
from itertools import product

import networkx as nx
import numpy as np
import pytest

from repcut.graph import flow
from repcut.graph.expansion import expansion_move
from repcut.graph.flow import min_cut
from repcut.graph.graph import Graph
from repcut.runtime import jit


@pytest.fixture(
    params=[(False, 1, 0), (True, 1, 0), (True, 10**19, 10**9), (True, 10**19, 0), (True, 7**90, 0)],
    ids=["plain", "compiled", "huge", "two stages", "many stages"],
)
def scale(request, monkeypatch):
    compiled, scale, stages_from = request.param
    monkeypatch.setattr(jit.state, "forced", compiled)
    monkeypatch.setattr(flow, "_WORTH_STAGES", stages_from)
    return scale


def graphs(rng, n, scale):
    theirs = nx.gnm_random_graph(n, rng.randint(0, 4 * n), seed=rng.randrange(10**6))
    for u, v in theirs.edges:
        theirs[u][v]["capacity"] = rng.choice([0, 1, 1, 2, 7]) * scale + rng.choice([0, 0, 1])
    edges = list(theirs.edges(data="capacity"))
    return theirs, Graph(n, *([edge[i] for edge in edges] for i in range(3)))


def test_cuts_match_networkx(scale):
    rng = random.Random(1)
    for _ in range(120):
        n = rng.randint(4, 60)
        theirs, ours = graphs(rng, n, scale)
        a, b, c, d = rng.sample(range(n), 4)
        theirs.add_edges_from([("s", a), ("s", b), (c, "t"), (d, "t")])
        value, (largest, _) = nx.minimum_cut(theirs, "s", "t")
        _, (_, smallest) = nx.minimum_cut(theirs, "t", "s")
        earlier = min_cut(ours, [a], [c])
        for side, nodes in [("any", None), ("largest", largest), ("smallest", smallest)]:
            cut = min_cut(ours, [a, b], [c, d], side=side, start=rng.choice([None, earlier]))
            assert cut.value == value == ours.weight(cut.side)
            assert cut.side[[a, b]].all() and not cut.side[[c, d]].any()
            assert nodes is None or set(np.flatnonzero(cut.side)) == nodes - {"s"}


def test_contraction_keeps_the_weight_of_every_cut(scale):
    rng = random.Random(2)
    for _ in range(30):
        _, graph = graphs(rng, 20, scale)
        image = np.array([rng.randrange(7) for _ in range(20)])
        labels = np.array([rng.randrange(3) for _ in range(7)])
        small = graph.contracted(image, 7)
        assert small.weight(labels) == graph.weight(labels[image])
        assert len(set(zip(small.tails, small.heads, strict=True))) == small.m


def test_an_expansion_move_is_the_best_one(scale):
    rng = random.Random(3)
    for _ in range(40):
        _, graph = graphs(rng, 7, scale)
        labels = np.array([rng.randrange(3) for _ in range(7)], np.int32)
        allowed = np.array([rng.random() < 0.7 for _ in range(7)])
        best = min(
            graph.weight(np.where(allowed & mask, 1, labels)) for mask in product([False, True], repeat=7)
        )
        gain, moved = expansion_move(graph, labels, 1, allowed)
        assert graph.weight(labels) - gain == best == graph.weight(np.where(moved, 1, labels))
        assert not (moved & ~allowed).any()
