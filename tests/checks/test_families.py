"""The known values: published gap instances, tight examples, and cuts from other projects' tests."""

from fractions import Fraction

import networkx as nx
import pytest

import repcut
from repcut import InputError, approx
from repcut.checks import families
from repcut.reference import lp_relaxation

GAPS = [
    (families.calinescu_karloff_rabani, (), Fraction(15, 2), 8),
    *(
        (families.freund_karloff, (k,), k * (k - 1) * (7 * k - 6) / 4, 2 * k * (k - 1) ** 2)
        for k in (3, 4, 5, 6)
    ),
    *((families.karger, (n,), 11 * n + 1, 12 * n) for n in (1, 2, 3)),
    *((families.angelidakis, (n,), 5 * n / 3 + 1, 2 * n) for n in (3, 6, 9, 12)),
    (families.vertex_cover, (5,), 2.5, 4),
]


@pytest.mark.parametrize(("family", "size", "lp", "optimum"), GAPS)
def test_gap_families_have_their_values(family, size, lp, optimum):
    instance = family(*size)
    assert lp_relaxation(instance).value == pytest.approx(float(lp))
    result = repcut.solve(instance, method="exact" if len(instance.nodes) < 20 else "ilp")
    assert (result.status, result.weight) == ("optimal", optimum)


@pytest.mark.parametrize("variant", sorted(set(repcut.VARIANTS) - {"fixed-to-single"}))
def test_every_form_of_a_family_has_the_same_optimum(variant):
    assert repcut.solve(families.calinescu_karloff_rabani(variant=variant), method="brute").weight == 8
    assert repcut.solve(families.dahlhaus(variant=variant)).weight == 27


@pytest.mark.parametrize(("terminals", "optimum"), [((0, 3, 9), 6), ((0, 7, 9), 5)])
def test_petersen_graph(terminals, optimum):
    assert repcut.solve(repcut.multiway_cut(nx.petersen_graph(), terminals)).weight == optimum


def test_some_to_all_can_need_more_than_q_plus_one_parts():
    instance = families.six_parts()
    result = repcut.solve(instance, method="brute")
    assert (len(instance.sets), result.weight, len(result.parts)) == (4, 15, 6)


@pytest.mark.parametrize("k", [3, 5])
def test_the_pendant_cycle_is_tight_for_both_algorithms(k):
    cycle, paid = families.pendant_cycle(k, "1/10"), (k - 1) * Fraction(19, 10)
    assert repcut.solve(cycle).weight == k
    assert approx.isolating_cuts(cycle).weight == paid
    assert approx.gomory_hu(families.pendant_cycle(k, "1/10", variant="single-to-single")).weight == paid


def test_the_ladders_lp_optimum_is_its_grid():
    points = approx.relaxation(families.ladder(11)).points * 11
    assert abs(points - points.round()).max() < 1e-6
    assert len({tuple(point) for point in points.round()}) == len(points) == 78


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: families.freund_karloff(2), "from 3 up"),
        (lambda: families.karger(1.5), "integer"),
        (lambda: families.angelidakis(4), "multiple of 3"),
        (lambda: families.ladder(12), "multiple of 11"),
        (lambda: families.pendant_cycle(3, 0), "epsilon"),
        (lambda: families.pendant_cycle(3, 1), "epsilon"),
        (lambda: families.dahlhaus(variant="fixed-to-single"), "no fixed-to-single form"),
        (lambda: families.dahlhaus(variant="all-to-al"), "did you mean"),
    ],
)
def test_bad_parameters_are_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
