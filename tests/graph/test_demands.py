import random

import numpy as np
import pytest

import repcut
from repcut.graph.demands import Demands
from repcut.graph.graph import Graph
from repcut.problem.instance import numbered
from support import random_instance


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_demands_agree_with_verify(variant):
    rng, seen = random.Random(0), set()
    for seed in range(300):
        instance = random_instance(variant, seed)
        form = numbered(instance)
        labels = np.array([rng.randrange(3) for _ in range(form.n)])
        verdict = repcut.verify(instance, [(u, v) for u, v, _ in instance.edges if labels[u] != labels[v]])
        assert Demands.of(form).hold(Graph.of(form).components(labels)) == verdict.feasible
        seen.add(verdict.feasible)
    assert seen == {True, False}
