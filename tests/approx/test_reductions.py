"""The reductions, from Python and behind `repcut reduce`."""

import json

import networkx as nx
import pytest

import repcut
from repcut import InputError, approx
from repcut._cli import main
from support import build, random_instance

REDUCTIONS = [
    ("fixed-to-single", approx.fixed_to_single_to_some_to_single),
    ("fixed-to-single", approx.fixed_to_single_to_some_to_all),
    ("fixed-to-single", approx.fixed_to_single_to_steiner_multicut),
    ("steiner-multicut", approx.steiner_multicut_to_some_to_some),
    ("some-to-some", approx.some_to_some_to_steiner_multicut),
    ("all-to-all", approx.all_to_all_to_multiway_cut),
]
STAR = {
    "variant": "fixed-to-single",
    "edges": [["s", "s1", 2], ["s", "s2", 1]],
    "sets": [["s1", "s2"]],
    "fixed": "s",
}


def brute(instance):
    return repcut.solve(instance, method="brute")


@pytest.mark.parametrize(("variant", "reduce"), REDUCTIONS)
def test_optima_agree_and_solutions_cross_both_ways(variant, reduce):
    for seed in range(40):
        source = random_instance(variant, seed, max_nodes=5, max_sets=3)
        reduction = reduce(source)
        here, there = brute(source), brute(reduction.target)
        assert here.weight == there.weight
        if here.weight is not None:
            forward = repcut.verify(reduction.target, reduction.forward(here.cut))
            backward = repcut.verify(source, reduction.backward(there.cut))
            assert forward and backward and forward.weight == backward.weight == here.weight


def test_new_nodes_never_collide():
    target = approx.fixed_to_single_to_some_to_all(repcut.Instance.from_dict(STAR)).target
    assert len(target.nodes) == 5 and brute(target).weight == 1


def test_hitting_set_maps_elements():
    reduction = approx.hitting_set_to_fixed_to_single([["s", "a"], ["s", "b"]], {"s": 1.5})
    assert reduction.backward(brute(reduction.target).cut) == ("s",)
    assert repcut.verify(reduction.target, reduction.forward(["a", "b"])).weight == 2


def test_k_cut():
    reduction = approx.k_cut_to_single_to_single(nx.cycle_graph(5), 3)
    assert len(reduction.backward(brute(reduction.target).cut)) == 3


def test_the_repair_of_theorem_6_8_drops_the_guess_that_the_paper_keeps():
    instance = build("some-to-all", [[0, 2]], [[0, 2], [1, 2]], nodes=[0, 1, 2])
    guess = [[None, 2], [1, None]], [[2], [1]]
    kept = approx.printed.some_to_all_to_lifted_cut(instance, *guess)
    assert not repcut.verify(instance, kept.backward(brute(kept.target).cut))
    assert approx.some_to_all_to_lifted_cut(instance, *guess) is None
    good = approx.some_to_all_to_lifted_cut(instance, [[None, 0], [1, None]], [[0], [1]])
    assert good.backward(brute(good.target).cut) == ((0, 2),)


def test_wrong_sources_and_cuts_are_refused():
    star = repcut.Instance.from_dict(STAR)
    with pytest.raises(InputError, match="starts from all-to-all, not fixed-to-single"):
        approx.all_to_all_to_multiway_cut(star)
    with pytest.raises(InputError, match="not an edge"):
        approx.fixed_to_single_to_some_to_single(star).forward([("s1", "s2")])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "star.json").write_text(json.dumps(STAR))
    (tmp_path / "cut.json").write_text('{"cut": [["s", "s2"]]}')
    (tmp_path / "none.json").write_text('{"cut": []}')
    return tmp_path


@pytest.mark.parametrize("to", ["fixed-to-single", "some-to-single", "some-to-all", "steiner-multicut"])
def test_the_command_goes_there_and_back(folder, capsys, to):
    reduce = ["reduce", "star.json", "--to", to]
    assert main([*reduce, "-o", "new.json"]) == 0
    assert repcut.read_instance("new.json").variant == to
    assert main([*reduce, "--forward", "cut.json", "-o", "there.json"]) == 0
    assert main([*reduce, "--backward", "there.json"]) == 0
    assert json.loads(capsys.readouterr().out)["representatives"] == ["s2"]
    assert main(["verify", "new.json", "there.json"]) == 0


def test_the_command_reads_k_cut_and_merges_sets(folder, capsys):
    (folder / "path.txt").write_text("a b\nb c\n")
    assert main(["reduce", "path.txt", "--variant", "k-cut", "--k", "2", "--to", "single-to-single"]) == 0
    assert json.loads(capsys.readouterr().out)["sets"] == [["a", "b", "c"]] * 2
    sets = ["--variant", "all-to-all", "--set", "a,b", "--set", "c"]
    assert main(["reduce", "path.txt", *sets, "--to", "multiway-cut"]) == 0
    assert json.loads(capsys.readouterr().out)["edges"] == [["a", "c", 1]]


@pytest.mark.parametrize(
    ("more", "code", "cause"),
    [
        (["--to", "all-to-all"], 2, "reduces to fixed-to-single, some-to-single"),
        (["--to", "some-to-all", "-o", "star.json"], 2, "over the input"),
        (["--to", "some-to-all", "--forward", "cut.json", "-o", "cut.json"], 2, "over the input"),
        (["--to", "some-to-all", "--forward", "cut.json", "--backward", "cut.json"], 2, "not both"),
        (["--to", "some-to-all", "--backward", "none.json"], 1, "is rejected"),
    ],
)
def test_the_command_refuses(folder, capsys, more, code, cause):
    assert main(["reduce", "star.json", *more]) == code
    assert cause in capsys.readouterr().err
    assert json.loads((folder / "star.json").read_text()) == STAR
