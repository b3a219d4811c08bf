"""A file is read when one reading fits all of it, and otherwise refused with the options that choose."""

import io
import json
import random
import sys
import zipfile
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import repcut

ROADS = {("Ash", "Bay"): 4, ("Bay", "Cove"): 3, ("Ash", "Cove"): 2, ("Cove", "Dale"): 7}
BARE = dict.fromkeys(ROADS, 1)
NUMBERED = {(0, 1): 4, (1, 2): 3, (0, 2): 2, (2, 3): 7}
MATRIX = [[0, 4, 2, 0], [4, 0, 3, 0], [2, 3, 0, 7], [0, 0, 7, 0]]
TOWNS = ["Ash", "Bay", "Cove", "Dale"]


def weights(graph):
    return {tuple(sorted((u, v))): w for u, v, w in graph.edges.data("weight")}


def rows(pattern, top="", edges=ROADS):
    """A line for each edge: its ends {u} and {v}, its weight {w}, and its number {i} from 0 or {n} from 1."""
    lines = (pattern.format(u=u, v=v, w=w, i=i, n=i + 1) for i, ((u, v), w) in enumerate(edges.items()))
    return "\n".join([top, *lines]).lstrip("\n") + "\n"


def matrix(top, labels, delimiter=",", entries=MATRIX):
    lines = (delimiter.join(map(str, [*labels[i : i + 1], *row])) for i, row in enumerate(entries))
    return "\n".join([top, *lines]).lstrip("\n")


def short(value):
    return str(value)[:30]


@pytest.mark.parametrize(
    "text",
    [
        rows("{u},{v},{w}", "0,1,2"),
        rows("{i},{u},{v},{w}", ",0,1,2"),
        rows("{i},{i},{u},{v},{w}", ",Unnamed: 0,town,neighbour,km"),
        rows('"{u}","{v}",{w}', '"V1","V2","V3"'),
        rows('"{n}" "{u}" "{v}" {w}', '"from" "to" "weight"'),
        rows('"{n}" "{u}" "{v}" {w}', '"V1" "V2" "V3"'),
        rows("{n}\t{u}\t{v}\t{w}", "here\tthere\tkm"),
        rows("L{n},{u},{v},{w}", "line,from_bus,to_bus,capacity"),
        rows("{w};9{n};{v};{u}", "cost;ref;toStop;fromStop"),
        rows("R{n},{u},{v},{w}", "road,town,neighbour,km"),
        rows("{n},{u},{v},{w}"),
        rows("x{n} {u} {v} {w}", "#ref gene1 gene2 score"),
        rows("census,{u},{v},{w}", "source,from,to,weight"),
        rows("{u},road,{v},{w}", "subject,predicate,object,weight"),
        rows("{u},{v},170000{n}123,{w}", "from,to,created,km"),
        rows("{u},{v},7{n},{w}", "from,to,roadId,km"),
        rows("('{u}', '{v}', {w}),"),
        rows("('{u}', '{v}', {{'weight': {w}}})"),
        str([(u, v, w) for (u, v), w in ROADS.items()]),
        rows("{u} -- {v} {w};"),
        str([[u, v, w] for (u, v), w in ROADS.items()]),
        rows("{u},{v},{w},140747040{n}"),
        rows("{u},{v},{w},0{n}/02/2020", "from,to,km,when"),
        rows("{u} {v} {{'weight': {w}, 'speed': nan, 'day': datetime.date(2024, 1, 1), 'line': <Line 7>}}"),
        rows("{u} {v} {{'weight': Fraction({w}, 1)}}"),
        rows(",,{u},{v},{w}"),
        matrix(",Ash,Bay,Cove,Dale", TOWNS),
        matrix("Distances\ntown;Ash;Bay;Cove;Dale", TOWNS, ";"),
        matrix(",ASH,BAY,COVE,DALE", TOWNS),
        matrix("Ash Bay Cove Dale", TOWNS, " "),
        matrix("Ash,Bay,Cove,Dale", []),
        matrix(",Ash,Bay,Cove,Dale", range(4)),
        matrix("", TOWNS, "\t"),
        matrix(",Ash,Bay,Cove,Dale", TOWNS).replace(",0", ","),
        matrix(",Ash,Bay,Cove,Dale", TOWNS, entries=np.triu(MATRIX)),
        matrix(",Dale,Cove,Bay,Ash", TOWNS, entries=np.fliplr(MATRIX)),
        ",Ash,Bay,Cove,Dale\nAsh,-\nBay,4,-\nCove,2,3,-\nDale,0,0,7,-",
        json.dumps([{"from": u, "to": v, "cost": w} for (u, v), w in ROADS.items()]),
        json.dumps({"links": [{"source": u, "target": v, "value": w} for (u, v), w in ROADS.items()]}),
        json.dumps([[u, v, w] for (u, v), w in ROADS.items()], indent=1),
        json.dumps([[u, v, {"weight": w}] for (u, v), w in ROADS.items()]),
        json.dumps({"columns": ["u", "v", "km"], "data": [[u, v, w] for (u, v), w in ROADS.items()]}),
        json.dumps(
            {"source": [u for u, _ in ROADS], "target": [v for _, v in ROADS], "w": [*ROADS.values()]}
        ),
        rows('{{"id": {i}, "source": "{u}", "target": "{v}", "weight": {w}}}'),
        rows('{{"from": "{u}", "to": "{v}", "properties": {{"weight": {w}}}}}'),
        json.dumps(
            {
                "nodes": [{"id": town, "data": None} for town in TOWNS],
                "links": [{"source": u, "target": v, "data": {"weight": w}} for (u, v), w in ROADS.items()],
            }
        ),
        "\n".join(nx.generate_gexf(nx.Graph((u, v, {"weight": w}) for (u, v), w in ROADS.items()))),
    ],
    ids=short,
)
def test_weighted_files_that_fit_one_reading(read, text):
    assert weights(read(text)) == ROADS


@pytest.mark.parametrize(
    "text",
    [
        rows("{u},{v}", "0,1"),
        rows("{i},{u},{v}", ",0,1"),
        rows("{u},{v}", "X1,X2"),
        rows("{u},{v}", "p,q"),
        rows("{n},{u},{v}", "ref,here,there"),
        json.dumps({i: {"source": u, "target": v} for i, (u, v) in enumerate(ROADS)}),
        rows("{u},{v}", "Person,Friend"),
        rows("{u},{v},assay", "locus_a,locus_b,evidence"),
        rows("{n},{u},{v}", "id,here,there"),
        rows('"{n}" "{u}" "{v}"', '"here" "there"'),
        rows("{u},{v},8{n}", "source,target,SUID"),
        rows("{u} {v} 170000{n}123", "# u v timestamp"),
        rows("[{u}, {v}]"),
        rows("{u} - {v}"),
        rows("{u} pp {v}"),
        rows("{u}\tleads to\t{v}"),
        "Ash road Bay Cove\nBay road Cove\nCove rail Dale\nAsh road Bay\nDale",
        "Ash Bay Cove\nBay Cove\nCove Dale\nDale",
        "Ash,Bay,Cove\nBay,Ash,Cove\nCove,Ash,Bay,Dale\nDale,Cove",
        "Ash: Bay, Cove\nBay: Cove\nCove: Dale",
        "Ash\tBay,Cove\nBay\tCove\nCove\tDale\nDale",
        'node,neighbours\nAsh,"Bay,Cove"\nBay,"Ash,Cove"\nCove,"Ash,Bay,Dale"\nDale,Cove',
        '{"Ash": ["Bay", "Cove"], "Bay": ["Cove"], "Cove": ["Dale"], "Dale": []}',
        matrix(",Ash,Bay,Cove,Dale", TOWNS, entries=np.array(MATRIX) > 0),
    ],
    ids=short,
)
def test_unweighted_files_that_fit_one_reading(read, text):
    assert weights(read(text)) == BARE


@pytest.mark.parametrize(
    "text",
    [
        matrix("", []),
        matrix("4", [], " "),
        matrix("0,1,2,3", []),
        matrix(",0,1,2,3", range(4)),
        matrix('"","X0","X1","X2","X3"', range(4)),
        json.dumps(MATRIX),
        str(np.array(MATRIX)),
        "0\n4 0\n2 3 0\n0 0 7 0",
        rows("{i},{u},{v},{w}", ",0,1,2", NUMBERED),
        rows("{n},{u},{v},{w}", "line,from_bus,to_bus,capacity", NUMBERED),
        rows('"{n}" {u} {v} {w}', '"from" "to" "weight"', NUMBERED),
        rows("{i} {u} {v} {w}", " source target weight", NUMBERED),
        rows("{u},{v}.0,{w}", "source,target,weight", NUMBERED),
        rows("{u:.18e} {v:.18e} {w:.18e}", edges=NUMBERED),
        rows("{u:f},{v:f},{w:f}", "# source,target,weight", NUMBERED),
    ],
    ids=short,
)
def test_numbered_files_that_fit_one_reading(read, text):
    assert weights(read(text)) == NUMBERED


@pytest.mark.parametrize(
    ("text", "message", "options", "expected"),
    [
        ("0,1,2\n1,2,4\n2,3,5", "pandas.*--header.*--no-header", {"header": True}, {(1, 2): 4, (2, 3): 5}),
        (rows("{u},{v},{w}", "0,1,2", NUMBERED), "pandas", {"header": True}, NUMBERED),
        (rows("{u},{v}", "Ort,Nachbar"), "--header.*--no-header", {"header": True}, BARE),
        ("4 3\n1 2\n2 3\n3 4", "nodes and edges", {"header": True}, {(1, 2): 1, (2, 3): 1, (3, 4): 1}),
        (
            rows("L{n} {u} {v} {w}", edges=NUMBERED),
            "--source 2 --target 3",
            {"source": 2, "target": 3},
            NUMBERED,
        ),
        (
            rows("{i} {u} {v} {w}", edges=NUMBERED),
            "--source 2 --target 3",
            {"source": 2, "target": 3},
            NUMBERED,
        ),
        (
            rows("1.5 {u} {v}", edges=NUMBERED),
            "--source 2",
            {"source": 2, "target": 3, "weight": "1"},
            dict.fromkeys(NUMBERED, 1.5),
        ),
        (
            rows("{n},{u},{v},g{u},g{v}", "#Pair ID,Protein A,Protein B,gene_a,gene_b"),
            "--source 'gene_a'",
            {"source": "protein a", "target": "Protein B"},
            BARE,
        ),
        (
            rows("{u},firm{n},{v}", "staff,firm,boss"),
            "--target 'boss'",
            {"source": "staff", "target": "boss"},
            BARE,
        ),
        (rows("{u},{v},1999,2004", "a,b,start,end"), "--source 'a'", {"source": "a", "target": "b"}, BARE),
        (rows("{u} {v} 170012{n}123"), "times.*--unweighted", {"weight": None}, BARE),
        (rows("{u},{v},170012{n}123456", "from,to,time"), "times", {"weight": None}, BARE),
        (rows("{u} {v} 2024010{n} {w}"), "times.*--weight", {"weight": "4"}, ROADS),
        (rows("{u} {v} 199{n}"), "years", {"weight": None}, BARE),
        (rows("{u},{v},7{n}", "from,to,segment"), "ids", {"weight": None}, BARE),
        (rows("{u},{v},assay"), "column.*--unweighted", {"weight": None}, BARE),
        (rows("{u},{v}") + "Ash,NA", "line 5: 'NA'.*--missing skip", {"missing": "skip"}, BARE),
        ("Ash,nan\nBay,Ash", "'nan'", {"missing": "name"}, {("Ash", "nan"): 1, ("Ash", "Bay"): 1}),
        (rows("{u},{v},{w}") + "#Elm,Ash,5", "line 5.*--comments", {"comments": True}, ROADS),
        ("Ash,Bay\n#Elm,Ash", "--no-comments", {"comments": False}, {("Ash", "Bay"): 1, ("#Elm", "Ash"): 1}),
        (
            "1 2 3\n2 3\n3 4",
            "--format adjlist",
            {"format": "adjlist"},
            dict.fromkeys([(1, 2), (1, 3), (2, 3), (3, 4)], 1),
        ),
        (
            "id,user_id,film_id\n1,2,70\n2,3,75\n3,1,70",
            "--source 'user_id'",
            {"source": "user_id", "target": "film_id"},
            {(2, 70): 1, (3, 75): 1, (1, 70): 1},
        ),
        (
            "id,boss,name\n1,3,Ash\n2,3,Bay\n3,,Cove",
            "--source 'id' --target 'boss'",
            {"source": "id", "target": "boss", "missing": "skip"},
            {(1, 3): 1, (2, 3): 1},
        ),
        ("1 likes 2\n2 likes 3", "--format sif", {"format": "sif"}, {(1, 2): 1, (2, 3): 1}),
        (
            "0,1,2,3\n1,0,4,0\n2,4,0,3\n3,0,3,0",
            "--header",
            {"format": "matrix", "header": True},
            {(1, 2): 4, (2, 3): 3},
        ),
        ("0 5\n5 0", "--format matrix", {"format": "matrix"}, {(0, 1): 5}),
        ("0 1 5\n2 0 0\n3 1 0", "--format matrix", {"format": "edgelist"}, {(0, 1): 5, (0, 2): 0, (1, 3): 0}),
        (",x,y,z\np,1,0,0\nq,0,1,0", "--format matrix", {"format": "matrix"}, {("p", "x"): 1, ("q", "y"): 1}),
        ("0 1 0\n1 0 3\n0 2 0", "directed", {"directed": "max"}, {(0, 1): 1, (1, 2): 3}),
        ("1 -> 2\n2 -> 3", "--directed", {"directed": "max"}, {(1, 2): 1, (2, 3): 1}),
        ("(1 2]x\n(2 3]x", "--format edgelist", {"format": "edgelist"}, {("(1", "2]x"): 1, ("(2", "3]x"): 1}),
        (
            "1 2\n2 3\n3 1\n#\n1 3",
            "TGF.*--format edgelist",
            {"format": "edgelist", "directed": "max"},
            {(1, 2): 1, (2, 3): 1, (1, 3): 1},
        ),
    ],
    ids=short,
)
def test_two_readings_are_refused_until_an_option_chooses(read, text, message, options, expected):
    with pytest.raises(repcut.InputError, match=message):
        read(text)
    assert weights(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Old Town New Port {'weight': 3}", {}, "space"),
        ("Old Town Port {}\nPort Mill {}", {"weight": None}, "space"),
        ("Old Town New Port 3\nNew Port Mill Lane 1", {}, "space"),
        ("Old Town New Port\nNew Port Mill Lane", {"weight": None}, "space"),
        ("New York Boston\nBoston Chicago", {}, "space"),
        ("Hub Gate 1 3\nHub Exit 4", {}, "space"),
        ("#x.py\n# GMT Mon\n# \nOld Town Port\nPort", {}, "space"),
        ("(1,2) 5\n(2,3) 6", {}, "punctuation"),
        ("1 2: 5\n2 3: 6", {}, "an edge and its weight"),
        ("a-b 5\nb-c 6", {}, "punctuation"),
        ("<1,2>\n<2,3>", {}, "punctuation"),
        ("e 1 2\ne 2 3", {}, "--source 2 --target 3"),
        ("Ash,,1\nBay,Cove,2", {}, "line 1.*two nodes"),
        ("from,to,length\na,b,3 km", {}, "'3 km' is not a number"),
        ("from,to,time\na,b,0\nb,c,20\nc,d,20\nd,e,40\ne,f,90", {}, "times"),
        (matrix(",Ash,Bay,Cove,Dale", TOWNS) + "\nTotal,6,7,12,7", {}, "labelled as its rows"),
        (",a,b,c\na,NA,1,2\nb,1,NA,NA\nc,2,NA,NA", {}, "line 3.*'NA' is not a number"),
        ('{"node1": {"node1": 0, "node2": 4}, "node2": {"node1": 4, "node2": 0}}', {}, "list its edges"),
        ('{"nodes": [{"id": 1}], "adjacency": [[]]}', {}, "adjacency_graph"),
        ('{"a": ["b"], "b": ["c"]}', {}, "give 'c' a list"),
        (rows("{w},{u},{v},{i}", "weight,source,target,"), {}, "name every column"),
        (rows("{u},{w}", "source,weight"), {}, "only one column"),
        (matrix(",p,q,r,s", TOWNS), {}, "--format matrix"),
        ("1,2:5\n2,3:6", {}, "punctuation"),
        ("a: b(3), c(4)\nb: c(1)", {}, "weight"),
        ("a pp b 0.5\nb pp c 0.7", {"format": "sif"}, "--source 1 --target 3"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nd,1,1,0", {}, "'c' labels a row or a column"),
        ('[{"source": "a", "target": "b"},\n{"source": "a", "target": null}]', {}, "line 2.*two nodes"),
        ("a,b", {"source": "1"}, "go together"),
        ("from,to\na,b", {"source": "from", "target": "too"}, "no column"),
        ("*Vertices 2", {"source": "a", "target": "b"}, "has none"),
        ("a,b", {"select": "Sheet1"}, "no sheets"),
        ('strict digraph "G" {\n a -> b;\n}', {}, "DOT.*gv2gml"),
        ("// roads\ngraph {}", {}, "DOT"),
        ("dl nr=2, nc=3\nformat=edgelist2\ndata:\n1 2", {}, "UCINET"),
        ("DL\nN=2\nDATA:\n0 1\n1 0", {}, "UCINET"),
        ("# Ash\nBay\nCove\n# Bay\nCove", {}, "LGL"),
        ("# 0\n1 4\n2 2\n# 1\n2 3", {}, "LGL"),
        ("1 Old Town\n2 Bay\n#\n1 2 road", {}, "TGF"),
        ("1\n2\n#\n1 2", {}, "TGF"),
        ('{"elements": [{"data": {"id": "a"}}]}', {}, "Cytoscape"),
        ('{"nodes": [{"data": {"id": "a"}}], "edges": [{"data": {"source": "a"}}]}', {}, "Cytoscape"),
        ('<?xml version="1.0"?>\n<graph label="x"/>', {}, "XGMML"),
        ("#x.py\n# GMT Mon\n# \na 1\nb {}\nb 0", {}, "multiline"),
        (b"\x93NUMPY\x01\x00", {}, "numpy"),
    ],
    ids=short,
)
def test_what_no_reading_fits_is_refused(read, text, options, message):
    with pytest.raises(repcut.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#a b #c\nb #c\n#c", {("#a", "b"): 1, ("#a", "#c"): 1, ("#c", "b"): 1}),
        ("id,user,item\n1,10,70\n2,10,75\n3,11,70", {(10, 70): 1, (10, 75): 1, (11, 70): 1}),
        ("id,boss,years\n1,5,7\n2,5,12\n3,1,30", {(1, 5): 7, (2, 5): 12, (1, 3): 30}),
        (
            '{"node1": ["node2"], "node2": ["node3"], "node3": []}',
            {("node1", "node2"): 1, ("node2", "node3"): 1},
        ),
        ("#a,#b,4\nc,#a,1", {("#a", "#b"): 4, ("#a", "c"): 1}),
        ("# tags\n#a #b\n#b %c", {("#a", "#b"): 1, ("#b", "%c"): 1}),
        ("#a #b {'weight': 4}\nc #a {}", {("#a", "#b"): 4, ("#a", "c"): 1}),
        ("source,target\n#a,b", {("#a", "b"): 1}),
        ("x,y\n#a,x\n#b,y", {("x", "y"): 1, ("#a", "x"): 1, ("#b", "y"): 1}),
        ("a,b,1\n#a,c,2\nb,c,3", {("a", "b"): 1, ("b", "c"): 3}),
        ("#my graph\na b\n#more edges\nb c", {("a", "b"): 1, ("b", "c"): 1}),
        ("#town,neighbour\na,b\nb,c", {("a", "b"): 1, ("b", "c"): 1}),
        ("# roads\n1 2\n# rails\n2 3", {(1, 2): 1, (2, 3): 1}),
        ("1 2\n#\n2 3", {(1, 2): 1, (2, 3): 1}),
        ("ZA,NA\nNA,AO", {("NA", "ZA"): 1, ("AO", "NA"): 1}),
        ('"from","to"\n"Ash","NA"', {("Ash", "NA"): 1}),
        ("0 1\n2 0", {(0, 1): 1, (0, 2): 1}),
        ("0,1\n1,2\n2,0", {(0, 1): 1, (1, 2): 1, (0, 2): 1}),
        ("0 1 2\n1 2 3\n2 3 4", {(0, 1): 2, (1, 2): 3, (2, 3): 4}),
        ("1 2 3\n2 3 1\n3 1 2", {(1, 2): 3, (2, 3): 1, (1, 3): 2}),
        ("id,parent,length,name\n2,1,5,x\n3,2,6,y", {(1, 2): 5, (2, 3): 6}),
        ("a b 1000000001\nb c 1000000002", {("a", "b"): 10**9 + 1, ("b", "c"): 10**9 + 2}),
        ("a--b c\nd--e c", {("a--b", "c"): 1, ("c", "d--e"): 1}),
        ("dl n\ngraph dl", {("dl", "n"): 1, ("dl", "graph"): 1}),
        ("Old Town\tNew Port\t{'weight': 3}", {("New Port", "Old Town"): 3}),
        ("a,b c,d {}", {("a,b", "c,d"): 1}),
        ("#x.py\n# GMT Mon\n# \n#a b #c\nb\n#c", {("#a", "b"): 1, ("#a", "#c"): 1}),
        ("#a b\n#a c\nb #d", {("#a", "b"): 1, ("#a", "c"): 1, ("#d", "b"): 1}),
        ("a b c\nb c\nc", {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1}),
        ("a b c d\nb\nc\nd", {("a", "b"): 1, ("a", "c"): 1, ("a", "d"): 1}),
        ("a b c\nb a c\nc a b", {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1}),
        (",0,1\n0,5,6\n1,6,7", {(5, 6): 1, (6, 7): 1}),
        ('"V1","V2","V3"\n1,2,3\n2,3,5', {(1, 2): 3, (2, 3): 5}),
        ('"Doe, J" "Roe, K"', {("Doe, J", "Roe, K"): 1}),
        ("101\tpp\t202\n303\tpd\t404", {(101, 202): 1, (303, 404): 1}),
    ],
    ids=short,
)
def test_files_that_only_resemble_another_kind(read, text, expected):
    assert weights(read(text)) == expected


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("data", [True, False, ["weight"]])
@pytest.mark.parametrize("name", [lambda x, y: (x, y), lambda x, y: (f"a{x}", (y, 0))])
def test_tuples_that_networkx_writes_stay_whole(read, delimiter, data, name):
    grid = nx.relabel_nodes(nx.grid_2d_graph(2, 3), lambda node: name(*node))
    nx.set_edge_attributes(grid, 2, "weight")
    found = read("\n".join(nx.generate_edgelist(grid, delimiter, data)))
    assert weights(found) == {tuple(sorted(map(str, edge))): 2 if data else 1 for edge in grid.edges}


@pytest.mark.parametrize("seed", range(12))
def test_random_graphs_come_back_from_lists_and_matrices(read, tmp_path, seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(3 + seed // 2, 0.6, seed)
    graph.add_edge(0, 1)
    nx.write_adjlist(graph, tmp_path / "lists")
    assert nx.utils.edges_equal(read((tmp_path / "lists").read_bytes()).edges, graph.edges)
    for _, _, data in graph.edges.data():
        data["weight"] = rng.randint(1, 30) / 10
    np.savetxt(tmp_path / "matrix", nx.to_numpy_array(graph), delimiter=rng.choice(" ,"))
    found = read((tmp_path / "matrix").read_bytes())
    assert list(found) == list(graph)
    assert weights(found) == {edge: Fraction(str(w)) for edge, w in weights(graph).items()}


def test_gexf(read):
    text = """<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed">
        <attributes class="node"><attribute id="0" title="team"><default>x</default></attribute></attributes>
        <attributes class="edge"><attribute id="0" title="capacity"/></attributes>
        <nodes><node id="0" label="Ash"><attvalues><attvalue for="0" value="y"/></attvalues></node>
        <node id="1" label="Bay"/></nodes>
        <edges><edge id="9" source="0" target="1" type="undirected">
        <attvalues><attvalue for="0" value="0.1"/></attvalues></edge></edges></graph></gexf>"""
    graph = read(text)
    assert dict(graph.nodes.data("team")) == {"Ash": "y", "Bay": "x"}
    assert weights(graph) == {("Ash", "Bay"): Fraction(1, 10)}
    with pytest.raises(repcut.InputError, match=r"line 6.*--directed"):
        read(text.replace(' type="undirected"', ""))


def test_yed_is_read_as_it_is_drawn(read):
    def node(key, label):
        return (
            f'<node id="{key}"><data key="g"><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></data></node>'
        )

    text = f"""<graphml xmlns:y="y"><graph edgedefault="directed">{node("n0", "Ash")}
        <node id="n1" yfiles.foldertype="group"><graph>{node("n1::n0", "Bay")}</graph></node>
        <edge source="n0" target="n1::n0"><data key="e"><y:PolyLineEdge>
        <y:Arrows source="none" target="none"/><y:EdgeLabel>5</y:EdgeLabel></y:PolyLineEdge></data></edge>
        </graph></graphml>"""
    assert (list(read(text)), weights(read(text))) == (["Ash", "Bay"], {("Ash", "Bay"): 5})
    assert weights(read(text.replace(">5<", ">road<"), names="id")) == {("n0", "n1::n0"): 1}
    with pytest.raises(repcut.InputError, match="--directed"):
        read(text.replace('target="none"', 'target="standard"'))


def test_pajek_projects_modes_and_relations(read):
    first, second = "*Network one\n*Vertices 3\n*Edges\n1 2 5\n", "*Network two\n*Vertices 2\n*Edges\n1 2 6\n"
    partition = "*Partition side\n*Vertices 3\n1\n1\n2\n"
    assert dict(read(partition + first).nodes.data("side")) == {1: "1", 2: "1", 3: "2"}
    with pytest.raises(repcut.InputError, match="--select among 'one', 'two'"):
        read(first + partition + second)
    assert weights(read(first + partition + second, select="two")) == {(1, 2): 6}
    assert weights(read("*Vertices 4 2\n*Matrix\n0 5\n6 0")) == {(1, 4): 5, (2, 3): 6}
    relations = '*Vertices 3\n*Edges :1 "road"\n1 2 5\n*Edges\n2: 1 2 [1-4]\n2:2 3 7'
    assert (weights(read(relations)), "2 relations" in read.notes) == ({(1, 2): 6, (2, 3): 7}, True)
    with pytest.raises(repcut.InputError, match="2 rows of 2"):
        read("*Vertices 2\n*Matrix\n0 1")


def test_unsigned_matrix_market(read):
    text = "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n2 2 1\n2 1 5"
    assert weights(read(text)) == {(1, 2): 5}


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_zip_archives(read):
    text = rows("{u},{v},{w}")
    clutter = {"data/": "", "__MACOSX/data/._roads.csv": "\0", "readme.html": "<p>"}
    assert weights(read(zipped(clutter | {"data/roads.csv": text}))) == ROADS
    assert weights(read(zipped({"lists.adjlist": "1 2 3"}))) == {(1, 2): 1, (1, 3): 1}
    both = zipped({"roads.csv": text, "rails.csv": "a,b"})
    with pytest.raises(repcut.InputError, match=r"--select among 'roads\.csv', 'rails\.csv'"):
        read(both)
    assert weights(read(both, select="roads.csv")) == ROADS
    with pytest.raises(repcut.InputError, match="cut short"):
        read(both[:-30])


def workbook(**sheets):
    import openpyxl

    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def test_workbooks(read, load, monkeypatch):
    edges = [[None, u, v, float(w)] for (u, v), w in ROADS.items()]
    headed = [["Roads"], [], [None, "From", "To", "Cost"], *edges]
    sites = [["node", "group"], ["Ash", "x"], ["Dale", "y"]]
    assert weights(read(workbook(roads=edges))) == ROADS
    assert weights(read(workbook(roads=[["a b", "c; d", 0.1]]))) == {("a b", "c; d"): Fraction(1, 10)}
    both = workbook(sites=sites, roads=headed)
    assert load(both, "--variant=all-to-all", "--sets=input").sets == (("Ash",), ("Dale",))
    with pytest.raises(repcut.InputError, match="--select"):
        read(workbook(roads=headed, rails=headed))
    assert weights(read(workbook(roads=headed, rails=headed[:4]), select="Roads")) == ROADS
    with pytest.raises(repcut.InputError, match="formulas"):
        read(workbook(roads=[["a", "b", "=1+2"]]))
    with pytest.raises(repcut.InputError, match="damaged"):
        read(zipped({"xl/workbook.xml": "<"}))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(repcut.InputError, match="pip install"):
        read(both)
