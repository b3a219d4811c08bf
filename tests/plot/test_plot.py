import sys

import networkx as nx
import numpy as np
import pytest

import repcut
from repcut import plot
from support import build, random_instance

Figure = pytest.importorskip("matplotlib.figure").Figure

TRIANGLE = build("all-to-all", [[0, 3, 2], [1, 3, 5], [2, 3, 7]], [[0], [1], [2]], nodes=[0, 1, 2, 3])
POINTS = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0.2, 0.5, 0.3]]


def axes():
    return Figure().add_subplot()


def marks(ax, name):
    return next(collection for collection in ax.collections if collection.get_gid() == name)


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_the_dashed_edges_are_the_cut(variant):
    for seed in range(3):
        instance = random_instance(variant, seed, 6)
        result = repcut.solve(instance, method="brute")
        ax = plot.draw(instance, result, ax=axes(), positions={v: (v, v * v) for v in instance.nodes})
        drawn = {frozenset(segment[:, 0]) for segment in marks(ax, "cut").get_segments()}
        assert drawn == set(map(frozenset, result.cut))
        assert ax.get_title() == f"{variant}: {'infeasible' if result.weight is None else result.weight}"
        if variant == "single-to-single":
            assert set(marks(ax, "chosen").get_offsets()[:, 0]) == set(result.representatives or ())


def test_a_large_graph_shows_the_neighbourhood_of_the_cut():
    instance = repcut.multiway_cut(nx.path_graph(5000), [0, 4999])
    result = repcut.Result(status="feasible", cut=((2500, 2501),))
    ax = plot.draw(instance, result, ax=axes(), max_nodes=30)
    assert "30 of 5,000 nodes, 1 of 1 cut edges" in ax.get_title()
    assert {"2499", "2500", "2501", "2502"} <= {text.get_text() for text in ax.texts}


def test_names_stay_text_and_files_are_reproducible(tmp_path):
    names = [r"$\frac{$", "<script>\x1b\ud800", "東京"]
    instance = build("all-to-all", [[*names[:2], 10**400], [*names[1:], "1/3"]], [names[:1], names[2:]])
    result = repcut.solve(instance, method="brute")
    assert names[0] in {text.get_text() for text in plot.draw(instance, result, ax=axes()).texts}
    for name in "a.svg", "b.svg":
        plot.save(instance, result, tmp_path / name)
    assert (tmp_path / "a.svg").read_text() == (tmp_path / "b.svg").read_text()
    assert "<script>" not in (tmp_path / "a.svg").read_text()


def test_several_results_go_on_one_sheet(tmp_path):
    result = repcut.solve(TRIANGLE, method="brute")
    plot.save_all([TRIANGLE] * 2, [result] * 2, tmp_path / "both.png")
    assert (tmp_path / "both.png").read_bytes().startswith(b"\x89PNG")


def test_the_simplex_shows_the_regions_of_the_draw_that_rounds_the_points():
    ax = plot.draw_simplex(TRIANGLE, POINTS, rounding=lambda x, rng: x.argmax(axis=1), ax=axes())
    assert ax.get_title() == "this draw cuts 9"
    image = ax.images[0].get_array()
    corners = image[-1, len(image) // 2], image[0, 0], image[0, -1]
    assert [np.argmax(colour) for colour in corners] == [2, 0, 1]  # blue, orange, green


def test_bad_arguments(tmp_path):
    result = repcut.solve(TRIANGLE, method="brute")
    for call, message in [
        (lambda: plot.save(TRIANGLE, result, tmp_path / "x.txt"), r"\.png"),
        (lambda: plot.draw(TRIANGLE, result, positions={0: (0, 0)}), "lacks the node"),
        (lambda: plot.draw(TRIANGLE, result, max_nodes=0), "max_nodes"),
        (lambda: plot.draw_simplex(TRIANGLE, np.eye(4)), "three labels"),
        (lambda: plot.draw_simplex(TRIANGLE, np.ones((4, 3))), "sum to 1"),
        (lambda: plot.draw_simplex(TRIANGLE, POINTS, rounding=lambda x, rng: [0], ax=axes()), "each point"),
    ]:
        with pytest.raises(repcut.InputError, match=message):
            call()
    assert not list(tmp_path.iterdir())


def test_a_missing_extra_names_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(repcut.InputError, match=r'pip install "\.\[plot\]"'):
        plot.draw(TRIANGLE, None)
