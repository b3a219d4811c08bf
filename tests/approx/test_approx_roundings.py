"""Densities, mixtures, rounding schemes and the relaxations that they round."""

from fractions import Fraction
from functools import partial
from itertools import product

import networkx as nx
import numpy as np
import pytest

from repcut import InputError, approx
from repcut.approx import Density, Mixture, printed
from repcut.approx.rounding.simplex_lp import proved_by
from repcut.checks import families
from repcut.graph.graph import Graph
from support import build

UNIFORM = Density(("6/11", [1]))
SCHEMES = [
    approx.kleinberg_tardos,
    approx.exponential_clocks,
    approx.calinescu_karloff_rabani,
    approx.mixed,
    partial(approx.single_threshold, density=UNIFORM),
    partial(approx.descending_thresholds, density=UNIFORM),
    partial(approx.independent_thresholds, density=UNIFORM),
]


class Zeros:
    """A generator whose uniform draws are all 0."""

    def __getattr__(self, name):
        return getattr(self.__dict__.setdefault("rng", np.random.default_rng(0)), name)

    def random(self, size=None):
        return 0.0 if size is None else np.zeros(size)


def density_of(scheme, u, v, copies=200, draws=1500):
    """How often neighbours on the segment from u to v are parted, for their distance."""
    points, rng = np.linspace(u, v, copies), np.random.default_rng(0)
    parted = sum(np.count_nonzero(np.diff(scheme(points, rng))) for _ in range(draws))
    return parted / draws / (np.abs(points[0] - points[-1]).sum() / 2)


def test_densities_are_exact():
    phi = approx.SHARMA_VONDRAK.shares[1].density
    assert round(phi.total, 8) == Fraction("0.30578176") and phi.cdf(1) == 1
    assert (UNIFORM.pdf(Fraction(1, 2)), UNIFORM.pdf(Fraction(3, 5))) == (Fraction(11, 6), 0)
    for density, p in product([phi, UNIFORM, approx.GOLDEN.shares[1].density], [0.001, 0.1, 0.5, 0.999]):
        assert density.cdf(density.quantile(p)) == pytest.approx(p)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Density((2, [1])), "at most 1"),
        (lambda: Density((1, [1, -2])), "negative"),
        (lambda: Density((1, [0])), "positive somewhere"),
        (lambda: Density((1, ["x"])), "not a number"),
        (lambda: Density(1, [1]), "each piece"),
        (lambda: Mixture(("1/2", "kleinberg-tardos"), ratio=2), "sum to 1"),
        (lambda: Mixture((1, "single-threshold"), ratio=2), "needs a Density"),
        (lambda: Mixture((1, "clocks"), ratio=2), "unknown rounding scheme"),
        (lambda: Mixture("kleinberg-tardos", ratio=2), "each share"),
        (lambda: approx.mixed([[0.5, 0.6]], Zeros()), "sum to 1"),
        (lambda: approx.mixed([[np.nan, 1]], Zeros()), "sum to 1"),
        (lambda: approx.mixed([0.5, 0.5], Zeros()), "a row for each node"),
        (lambda: approx.relaxation(build("some-to-all", [[0, 1]], [[0], [1]])), "no one relaxation"),
        (lambda: approx.relaxation(build("all-to-all", [[0, 1]], [[0], [0]])), "infeasible"),
        (lambda: approx.uniform_metric_labeling(nx.path_graph(2), {0: []}), "is empty"),
        (lambda: approx.uniform_metric_labeling(nx.path_graph(2), {5: [1]}), "not a node"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_no_node_gets_a_forbidden_label(scheme):
    points = [[1 - 1e-12, 1e-12, 0, 0], [0, 1, 0, 0], [1e-12, 0, 1, 0], [0, 0.5, 0.5, 0], [0, 0, 0, 1]]
    for rng in [Zeros(), np.random.default_rng(0)] * 50:
        labels = scheme(points, rng).tolist()
        assert labels[:3] + labels[4:] == [0, 1, 2, 3] and labels[3] != 0


def test_the_printed_threshold_of_zero_gives_forbidden_labels():
    assert printed.single_threshold(np.eye(3), Zeros(), UNIFORM).tolist() in ([0, 0, 0], [1, 1, 1])


def test_the_repairs_lower_the_cut_density():
    near_last = ([0.1, 0, 0.9], [0, 0.1, 0.9])
    assert density_of(approx.mixed, *near_last, draws=6000) < 1.45
    assert density_of(printed.mixed, *near_last, draws=6000) > 1.75
    assert density_of(approx.calinescu_karloff_rabani, *near_last, draws=6000) < 1.65
    assert density_of(printed.calinescu_karloff_rabani, *near_last, draws=6000) > 1.8


@pytest.mark.parametrize("scheme", SCHEMES[:2])
def test_the_clock_schemes_label_in_proportion(scheme):
    rng = np.random.default_rng(0)
    counts = np.bincount([scheme([[0.2, 0.3, 0.5]], rng)[0] for _ in range(3000)])
    assert counts / 3000 == pytest.approx([0.2, 0.3, 0.5], abs=0.04)


@pytest.mark.parametrize(
    ("instance", "value"),
    [
        (families.calinescu_karloff_rabani(), Fraction(15, 2)),
        (families.freund_karloff(5), 145),
        (families.karger(2), 23),
        (families.angelidakis(6), 11),
    ],
)
def test_the_relaxations_have_their_published_values(instance, value):
    relaxation = approx.relaxation(instance)
    assert relaxation.value == pytest.approx(value) == sum(relaxation.shares)
    assert value - Fraction(1, 10**6) < relaxation.lower_bound <= value


def test_any_flows_at_all_prove_a_true_bound():
    rng, graph = np.random.default_rng(0), Graph(4, [0, 1, 2, 0], [1, 2, 3, 2], [2, 4, 6, 2])
    allowed = np.array([[1, 1, 1, 0], [0, 1, 1, 1]], bool)
    bounds = [proved_by(graph, allowed, rng.integers(-4, 5, (2, 4)), graph.weights // 2) for _ in range(3000)]
    assert 0 < max(bounds) <= 4


def test_uniform_metric_labeling_is_within_twice_a_gap():
    lists = {v: [label for label in "abcd" if label != "abcd"[v]] for v in range(4)}
    answer = approx.uniform_metric_labeling(nx.complete_graph(4), lists)
    assert all(answer.labels[v] in lists[v] for v in lists)
    assert (answer.weight, answer.lower_bound, answer.guarantee) == (3, 2, 2)
