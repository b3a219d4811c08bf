"""Annealing judges colourings as the demands do, and finds what a first cut misses."""

from itertools import islice

import numpy as np
import pytest

from repcut.reference.engine.improving import annealing, route
from repcut.reference.engine.improving.regions import Pool
from repcut.reference.engine.problem import Problem
from repcut.runtime.run import Run
from support import optimum, random_instance


@pytest.mark.parametrize("variant", annealing.VARIANTS)
def test_no_failure_is_counted_just_when_the_demands_hold(variant):
    """The greedy matching of `single-to-single` may count a failure too many, but never too few."""
    rng, verdicts = np.random.default_rng(0), set()
    for seed in range(40):
        problem = Problem.of(Run(random_instance(variant, seed, min_nodes=5)).form)
        canvas, atom = Pool(problem.graph, problem.demands, rng, lambda: None).canvas()
        met = np.zeros(len(problem.demands.groups), np.int64)
        for colour in rng.integers(4, size=(10, len(canvas.start) - 1)):
            failures = annealing._failures(canvas, annealing.VARIANTS.index(variant), colour, met)
            verdicts.add((failures == 0, problem.demands.hold(colour[atom])))
    assert verdicts - {(False, True)} == {(True, True), (False, False)}
    assert (False, True) not in verdicts or variant == "single-to-single"


@pytest.mark.parametrize("variant", annealing.VARIANTS)
def test_annealing_alone_reaches_the_optimum(variant, monkeypatch):
    monkeypatch.setattr(route, "FIRST_MOVES", 100)
    for seed in range(3):
        instance = random_instance(variant, seed, min_nodes=7)
        if best := optimum(instance):
            run = Run(instance)
            run.offer(range(run.form.n))
            for _ in islice(route._anneal(run, Problem.of(run.form)), 120):
                pass
            assert run.upper * run.form.unit == best
