import json

import pytest

import repcut
from repcut.files import recognise
from repcut.files.text import limits

PAIRS = [(i, i + 1) for i in range(100)]
NODES = range(101)
PATHS = {
    "edge list": "".join(f"{u} {v}\n" for u, v in PAIRS),
    "adjacency list": "".join(f"{u}: {v}\n" for u, v in PAIRS),
    "sif": "".join(f"{u} pp {v}\n" for u, v in PAIRS),
    "records": json.dumps([{"source": u, "target": v} for u, v in PAIRS]),
    "gml": "graph [ {} {} ]".format(
        " ".join(f"node [ id {v} ]" for v in NODES),
        " ".join(f"edge [ source {u} target {v} ]" for u, v in PAIRS),
    ),
    "pajek": "*Vertices 101\n*Edges\n" + "".join(f"{u + 1} {v + 1}\n" for u, v in PAIRS),
}


@pytest.mark.parametrize("name", PATHS)
@pytest.mark.parametrize("limit", ["MAX_EDGES", "MAX_NODES", "MAX_VALUES"])
def test_each_limit_holds_in_each_format(read, monkeypatch, name, limit):
    assert len(read(PATHS[name]).edges) == 100
    monkeypatch.setattr(limits, limit, 99)
    with pytest.raises(repcut.InputError, match="limit of 99"):
        read(PATHS[name])


@pytest.mark.parametrize(
    "header",
    [
        "p edge {} 0",
        "p edge 2 {}",
        "p hs {} 0",
        "{} 1\n2\n1",
        "SECTION Graph\nNodes 2\nEdges {}",
        "*Vertices {}",
        "%%MatrixMarket matrix coordinate real general\n2 2 {}",
    ],
)
def test_a_header_past_the_limit_is_refused_at_that_line(read, header):
    with pytest.raises(repcut.InputError, match=r"line \d.*limit"):
        read(header.format(10**7))


def test_a_line_has_no_more_words_than_there_can_be_nodes(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NODES", 99)
    with pytest.raises(repcut.InputError, match=r"line 2.*on one line"):
        read("1 2\n" + "1 " * 300)


def test_defaults_count_once_for_each_element(read, monkeypatch):
    keys = "".join(f'<key id="k{i}"><default>1</default></key>' for i in range(50))
    nodes = "".join(f'<node id="{v}"/>' for v in range(50))
    monkeypatch.setattr(limits, "MAX_VALUES", 1000)
    with pytest.raises(repcut.InputError, match="more values"):
        read(f"<graphml>{keys}<graph>{nodes}</graph></graphml>")


def test_a_lack_of_memory_is_reported_with_the_file(read, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(recognise, "read", exhausted)
    with pytest.raises(repcut.InputError, match="graph: there is not enough memory"):
        read("a b")
