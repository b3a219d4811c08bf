import pytest

import repcut

GRAPH = "from,to\nAsh,Bay\nBay,Cove\nCove,Dale\nDale,Elm\n"
NUMBERED = "from,to\n0,1\n1,2\n2,3\n3,4\n4,5\n"
SETS = (("Ash", "Bay"), ("Dale", "Elm"))


@pytest.fixture
def sets(load):
    return lambda text, *more, graph=GRAPH: load(
        graph, "--variant=all-to-all", "--sets=sets", *more, sets=text
    )


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Id,Label,modularity_class\nAsh,Ash,0\nBay,Bay,0\nDale,Dale,1\nElm,Elm,1", "01"),
        ("Id,Label,Degree,Cluster ID\n1,Ash,1,x\n2,Bay,2,x\n3,Dale,2,y\n4,Elm,1,y", "xy"),
        ("node,label,lat\nAsh,x,1.5\nBay,x,2.5\nDale,y,3.5\nElm,y,4.5", "xy"),
        ("town,group_size,team\nAsh,2,x\nBay,2,x\nDale,2,y\nElm,2,y", "xy"),
        (",town,firm\n0,Ash,x\n1,Bay,x\n2,Dale,y\n3,Elm,y", "xy"),
        (",0\nAsh,x\nBay,x\nDale,y\nElm,y", "xy"),
        ('"node" "group"\n"1" "Ash" "x"\n"2" "Bay" "x"\n"3" "Cove" NA\n"4" "Dale" "y"\n"5" "Elm" "y"', "xy"),
        ("# node group\nAsh x\nBay x\nDale y\nElm y", "xy"),
        ("set,members\nx,Ash;Bay\ny,Dale;Elm", "xy"),
        ("set,members\nx,Ash,Bay\ny,Dale,Elm", "xy"),
        ("set,node1,node2\nx,Ash,Bay\ny,Dale,Elm", "xy"),
        ("name,first,second\nx,Ash,Bay\ny,Dale,Elm", "xy"),
        ("x,Ash,Bay\ny,Dale,Elm", "xy"),
        ("x: Ash, Bay\ny: Dale, Elm", "xy"),
        ('{"Ash": "x", "Bay": "x", "Dale": "y", "Elm": "y"}', "xy"),
        ('{"sets": {"x": ["Ash", "Bay"], "y": ["Dale", "Elm"]}}', "xy"),
        ("Set 1,Set 2\nAsh,Dale\nBay,Elm", ["Set 1", "Set 2"]),
        ("Set 1,Note,Set 2\nAsh,old,Dale\nBay,new,Elm", ["Set 1", "Set 2"]),
        ("modularity_class,Label,Id\n0,Ash,Ash\n0,Bay,Bay\n1,Dale,Dale\n1,Elm,Elm", "01"),
        ("north,south\nAsh,Dale\nBay,\n,Elm", ["north", "south"]),
        (",Group A,Group B\n0,Ash,Dale\n1,Bay,Elm\n2,NA,NA", ["Group A", "Group B"]),
        ("source,target\nAsh,Bay\nDale,Elm", None),
        ("Candidate sites\nAsh Bay\nDale Elm", None),
    ],
)
def test_tables_of_sets(sets, text, names):
    instance = sets(text)
    assert (instance.sets, instance.set_names) == (SETS, names and tuple(names))


@pytest.mark.parametrize(
    "text",
    [
        "Id,Label,modularity_class\n2,two,0\n3,three,0\n4,four,1\n5,five,1",
        "set,node1,node2\n0,2,3\n1,4,5",
        "Set 1,Set 2\n2,4.0\n3,5.0",
        ",community\n2,0\n3,0\n4,1\n5,1",
        "group,node\n0,2\n0,3\n1,4\n1,5",
    ],
)
def test_groups_whose_numbers_are_nodes_too(sets, text):
    assert sets(text, graph=NUMBERED).sets == ((2, 3), (4, 5))


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("north,south\nAsh,Dale\nBay,Elm", "--sets-layout wide"),
        ("North side,South side\nAsh,Bay\nDale,Elm", "--sets-layout lines"),
        ("0,1\nAsh,Bay\nDale,Elm", "--sets-layout lines"),
        ("Id,Label,firm\nAsh,Ash,x\nBay,Bay,x\nDale,Dale,y\nElm,Elm,y", "--sets-from firm"),
        ("node,team,class\nAsh,x,1\nBay,x,2\nDale,y,1\nElm,y,2", "--sets-from team"),
    ],
)
def test_two_readings_are_refused_until_an_option_chooses(sets, text, option):
    with pytest.raises(repcut.InputError, match=option.split()[0]):
        sets(text)
    assert sets(text, *option.split()).sets == SETS


def test_a_mistyped_column_holds_no_groups(sets):
    with pytest.raises(repcut.InputError, match="'Dal' is not a node"):
        sets("Set 1,Set 2\nAsh,Dal\nBay,Elms")
    with pytest.raises(repcut.InputError, match="--sets-from"):
        sets("north,south\nAsh,Dal\nBay,Elms")


def test_a_mistyped_first_set_is_no_header(sets):
    with pytest.raises(repcut.InputError, match="line 1: 'Ashh' is not a node"):
        sets("Ashh,Bayy\nDale,Elm")


def test_a_stranger_in_the_first_row_is_no_title(load, sets):
    with pytest.raises(repcut.InputError, match="line 1: 'Old Town' is not a node"):
        sets("Old Town,1\nAsh,1\nDale,2")
    with pytest.raises(repcut.InputError, match="line 1: 'Fir' is not a node"):
        load(GRAPH, "--variant=lifted-cut", "--set=Ash,Elm", "--lists=lists", lists="Fir,1,3\nBay,2,3")


def test_names_that_look_like_syntax(load, sets):
    assert sets("#a,#b\n# remark\n#c", graph="#a,#b\n#b,#c").sets == (("#a", "#b"), ("#c",))
    grid = "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}"
    expected = (("(0, 0)", "(0, 1)"), ("(1, 1)",))
    assert sets("(0, 0) (0, 1)\n(1, 1)", graph=grid).sets == expected
    assert load(grid, "--variant=all-to-all", "--set=(0, 0),(0,1)", "--set=(1, 1)").sets == expected
    assert load("1.0 2.0", "--variant=multiway-cut", "--set=1,2.0").sets == (("1.0",), ("2.0",))


def test_new_sets_drop_an_instances_names(load):
    text = '{"variant": "all-to-all", "edges": [[1, 2]], "sets": [[1], [2]], "set_names": ["x", "y"]}'
    assert (load(text).set_names, load(text, "--set=2", "--set=1").set_names) == (("x", "y"), None)
