import json
from fractions import Fraction
from functools import partial
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import repcut
from repcut import InputError, approx
from repcut._cli import main
from repcut.checks import families, worst_case
from repcut.checks.research import confirming
from repcut.checks.research.separation import distance


def triangle(side):
    points = [p for p in product(range(side + 1), repeat=3) if sum(p) == side]
    grid = nx.Graph((p, q) for p, q in combinations(points, 2) if distance(p, q) == 1)
    return grid, [[p] for p in points if side in p]


def nearest_corner(points, rng):
    return points.argmax(axis=1)


def parted_by_nearest_corner(x, y):
    return int(x.index(max(x)) != y.index(max(y)))


def assert_recomputed(found):
    lp = approx.relaxation(found.instance)
    assert found.solution.status == "optimal" and repcut.verify(found.instance, found.solution.cut)
    assert lp.value == pytest.approx(float(found.lp_value))
    assert lp.points == pytest.approx(np.array(found.points, float))
    if len(found.instance.nodes) <= 6:
        assert repcut.solve(found.instance, method="brute").weight == found.optimum


@pytest.mark.parametrize(("side", "gap"), [(2, Fraction(16, 15)), (6, Fraction(14, 13))])
def test_the_gap_of_an_unweighted_grid(side, gap):
    grid, corners = triangle(side)
    found = worst_case(grid, corners, tries=0)
    assert (
        found.ratio == gap == Fraction(found.optimum, found.lp_value) > Fraction(4 * side, 11 * side // 3 + 1)
    )
    assert (found.expected, found.margin, found.stopped) == (None, None, None)
    assert nx.utils.edges_equal(found.instance.to_networkx().edges, grid.edges)
    assert_recomputed(found)


def test_a_gap_that_the_graphs_shape_hides_is_found_alike_each_time():
    search = partial(worst_case, nx.complete_graph(6), [[0], [1], [2]], tries=10)
    assert search(tries=0).ratio == 1
    assert search().ratio == Fraction(16, 15) and search().instance == search().instance


def test_lists_are_kept_and_widen_the_gap():
    given = families.angelidakis(3)
    found = worst_case(given.to_networkx(), given.sets, lists=given.lists, tries=0)
    assert found.ratio == Fraction(8, 7) and found.instance.lists == given.lists


@pytest.mark.parametrize(
    ("rounding", "sampler", "ratio"),
    [
        ("sharma-vondrak", approx.mixed, 1.2876),
        (approx.FOUR_THIRDS, partial(approx.mixed, mixture=approx.FOUR_THIRDS), 1.25),
        (approx.calinescu_karloff_rabani, approx.calinescu_karloff_rabani, 1.5),
    ],
)
def test_an_expected_ratio_is_what_the_scheme_pays(rounding, sampler, ratio):
    found = worst_case(*triangle(2), rounding=rounding, tries=0)
    assert found.margin is None and found.ratio == Fraction(found.expected, found.optimum)
    assert float(found.ratio) == pytest.approx(ratio, abs=1e-4)
    assert_recomputed(found)
    place, rng = {node: i for i, node in enumerate(found.instance.nodes)}, np.random.default_rng(0)
    draws = np.array([sampler(np.array(found.points, float), rng) for _ in range(600)])
    paid = sum(w * np.mean(draws[:, place[u]] != draws[:, place[v]]) for u, v, w in found.instance.edges)
    assert paid / found.optimum == pytest.approx(ratio, abs=0.07)


def test_a_users_scheme_is_sampled_or_exact():
    sampled = worst_case(*triangle(2), rounding=nearest_corner, tries=0)
    exact = worst_case(*triangle(2), probability=parted_by_nearest_corner, tries=0)
    assert sampled.ratio == exact.ratio > 1 and sampled.margin == pytest.approx(0) and exact.margin is None
    assert "sampled" in str(sampled) and "exact" in str(exact)


@pytest.mark.filterwarnings("error")
def test_a_point_that_no_positive_weights_make_optimal_is_passed_over():
    found = worst_case(
        nx.path_graph(3), [[0], [1]], lists={2: [2, 3]}, rounding="exponential-clocks", tries=9
    )
    assert found.ratio == 1


def test_a_point_that_is_not_optimal_is_not_confirmed(monkeypatch):
    instance, relax = families.calinescu_karloff_rabani(), confirming.relax
    assert confirming.exact_relaxation(instance)[1] == Fraction(15, 2)
    integral = np.eye(3)[[0, 1, 2, 0, 0, 1]]
    monkeypatch.setattr(confirming, "relax", lambda *given: relax(*given)._replace(points=integral))
    assert confirming.exact_relaxation(instance) is None


def test_a_stopped_search_keeps_its_record():
    def interrupt(tried, ratio):
        raise KeyboardInterrupt

    stopped = worst_case(*triangle(2), progress=interrupt)
    assert (stopped.stopped, stopped.ratio) == ("interrupted", Fraction(16, 15))
    stopped = worst_case(*triangle(2), time_limit=0)
    assert (stopped.stopped, stopped.ratio) == ("time limit", 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sets": None}, "needs its sets"),
        ({"sets": [[0]]}, "optimum is 0"),
        ({"sets": [[0], [0, 1]]}, "infeasible"),
        ({"graph": families.vertex_cover(3), "sets": None}, "no one relaxation"),
        ({"graph": families.dahlhaus()}, "its own sets"),
        ({"tries": -1}, "tries"),
        ({"rounding": "goldn"}, "did you mean 'golden'"),
        ({"rounding": 3}, "a rounding is"),
        ({"rounding": approx.single_threshold}, "needs a Density"),
        ({"rounding": lambda points, rng: [0]}, "each node an integer"),
        ({"rounding": lambda points, rng: [0, 0, 0]}, "may not take"),
        ({"rounding": lambda points, rng: 1 / 0}, "raised ZeroDivisionError"),
        ({"probability": lambda x, y: 0.5}, "a Fraction"),
        ({"rounding": "golden", "probability": parted_by_nearest_corner}, "not both"),
    ],
)
def test_bad_arguments_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        worst_case(**{"graph": nx.path_graph(3), "sets": [[0], [2]]} | change)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid.txt").write_text("a x\na y\nb x\nb z\nc y\nc z\nx y\ny z\nx z\n")
    (tmp_path / "mine.py").write_text("from repcut.approx import FOUR_THIRDS as MINE\nprint('noise')\n")
    command = ["worst-case", "grid.txt", "--set", "a", "--set", "b", "--set", "c", "--tries", "0"]
    assert main([*command, "-o", "bad.json"]) == 0
    assert "16/15" in capsys.readouterr().out
    assert repcut.solve(repcut.read_instance("bad.json")).weight == 8
    assert main([*command, "--rounding", "mine.py:MINE", "--json"]) == 0
    assert float(Fraction(json.loads(capsys.readouterr().out)["ratio"])) == pytest.approx(1.25, abs=1e-4)
    for wrong, message in [
        (["--rounding", "mine.py:OTHER"], "does not define"),
        (["--probability", "absent.py:f"], "cannot run"),
        (["--rounding", "mine.py:MINE", "-o", "mine.py"], "will not write over"),
    ]:
        assert main([*command, *wrong]) == 2 and message in capsys.readouterr().err
