import gzip
from pathlib import Path

from repcut._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


def inspect(capsys, *arguments):
    assert main(["inspect", *map(str, arguments)]) == 0
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_a_graph(tmp_path, capsys):
    text = "Roads\nid;from;to;km\n1;a;b;1,5\n2;a;b;2\n3;c;c;1\n4;b;\x1b;0\n5;d;e;9\n"
    (tmp_path / "roads").write_bytes(gzip.compress(text.encode()))
    assert inspect(capsys, tmp_path / "roads", "--set=a,d") == [
        "format edgelist, divided by semicolons, in gzip",
        "end columns 'from' and 'to'",
        "weight column 'km'",
        "other columns 'id'",
        "first edges 'a' - 'b', weight 3.5",
        "'b' - '\\x1b', weight 0",
        "'d' - 'e', weight 9",
        "nodes 6",
        "edges 3",
        "components 3; the largest has 3 nodes; 1 isolated",
        "weights from 0 to 9; 1 of them 0",
        "merged 1 repeated edge added up",
        "skipped 1 loop",
        "sets 1",
        "{'a', 'd'}",
        "note line 1, 'Roads', was skipped as a title",
        "note weights taken from 'km'; --weight chooses another, --unweighted none",
        "note repeated edges add up, such as 'a' - 'b' on line 4",
    ]


def test_an_instance(capsys):
    assert {"format instance", "edges 20", "components 1", "sets 3"} <= {
        *inspect(capsys, EXAMPLES / "depots.json")
    }


def test_a_file_that_solve_would_refuse_is_refused_alike(tmp_path, capsys):
    (tmp_path / "arcs").write_text("a b 1\nb a 2\n")
    assert main(["inspect", str(tmp_path / "arcs")]) == 2
    assert "--directed" in capsys.readouterr().err
    assert "merged 1 pair listed in both directions" in inspect(capsys, tmp_path / "arcs", "--directed=max")
