"""Recognising a format by a file's content, and reading it."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import Any

from repcut.files.formats import adjacency_list, adjacency_matrix, foreign, json_records
from repcut.files.formats.covers import read_family, read_hitting_set, read_set_cover
from repcut.files.formats.dimacs import read_dimacs
from repcut.files.formats.edge_list import read_edge_list
from repcut.files.formats.gexf import read_gexf
from repcut.files.formats.gml import read_gml
from repcut.files.formats.graphml import read_graphml
from repcut.files.formats.matrix_market import read_matrix_market
from repcut.files.formats.metis import read_metis
from repcut.files.formats.node_link import is_node_link, read_node_link
from repcut.files.formats.pajek import read_pajek
from repcut.files.formats.sif import is_sif, read_sif
from repcut.files.formats.steinlib import read_stp
from repcut.files.graph.listing import Listing
from repcut.files.options import EDGE_LISTS, Options
from repcut.files.tables.notation import Written
from repcut.files.tables.parsing import parse_table
from repcut.files.tables.table import Table
from repcut.files.text import json
from repcut.files.text.limits import MAX_NODES
from repcut.files.text.source import Source
from repcut.files.text.xml import PROLOGUE
from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance

Contents = Listing | dict[str, Any]
"""A graph, or a whole problem in the JSON form of an instance."""
Reading = tuple[str, Contents | Instance]
"""A format's name, and what was read as that."""

_READERS: dict[str, Callable[[Source], Listing | Instance]] = {
    "metis": read_metis,
    "dimacs": read_dimacs,
    "stp": read_stp,
    "mtx": read_matrix_market,
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "pajek": read_pajek,
    "set-cover": read_set_cover,
    "hitting-set": read_hitting_set,
    "sets": read_family,
}
_REMARKS = r"\s*+(?:[#%].*\s*+)*+"
_C_REMARKS = r"\s*+(?:(?:[#%]|c(?!\S)).*\s*+)*+"
_SIGNATURES = {
    "json": r"""\s*(\{\s*["'}]|\[\s*([{\]]|\[(?!'|\s*[\d.]+ +\d)))""",
    "gexf": PROLOGUE + "gexf",
    "graphml": r"\s*<(\?xml|!--|!DOCTYPE|graphml)",
    "mtx": r"\s*%+MatrixMarket",
    "stp": _REMARKS + r"(33D32945|SECTION +(Graph|Comments?)[ \t]*\n)",
    "pajek": _REMARKS + r"\*(vertices|network|partition|vector|cluster|permutation)\b",
    "gml": _REMARKS + r"""(\w+[ \t]+("[^"]*"|[\d.]+)\s+){0,9}graph\s*\[""",
    "hitting-set": _C_REMARKS + r"p\s+hs\s+\d+\s+\d",
    "dimacs": _C_REMARKS + r"p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d",
}
_JSON = ("json", "instance", "node-link", "records")
_TABLES = (*EDGE_LISTS, "matrix", "adjlist", "sif")


def read(source: Source, options: Options, *, cover: bool = False) -> Contents:
    """Read a file, and leave its format in `source.format`. `cover` says that a hitting set is expected."""
    name = options.format or _by_signature(source)
    if name in _JSON:
        name, found = _read_json(source, name, options)
    elif name in _TABLES:
        name, found = _read_table(source, options)
    elif name is not None:
        found = _READERS[name](source)
    else:
        name, found = _read_cover(source) if cover else _read_plain(source, options)
    if source.selection is not None:
        raise source.error(None, "it has no sheets, files or networks for --select to choose among")
    if options.source is not None and name not in ("edgelist", "records", "node-link"):
        raise source.error(None, f"--source and --target choose columns, and the format {name} has none")
    source.format = name
    return found.to_dict() if isinstance(found, Instance) else found


def _by_signature(source: Source) -> str | None:
    if source.delimiter is not None:
        return None
    foreign.refuse_marked(source)
    for name, signature in _SIGNATURES.items():
        if re.match(signature, source.text, re.I):
            return name
    return "json" if source.suffix == "json" and re.search(r'[{"]', source.text) else None


def _read_json(source: Source, name: str, options: Options) -> Reading:
    json_records.join_json_lines(source)
    data = json.parse(source)
    if foreign.is_cytoscape(data):
        raise foreign.refusal(source, "Cytoscape JSON")
    fields = {key.strip().lower(): value for key, value in data.items()} if isinstance(data, dict) else {}
    if name == "node-link" or (name == "json" and is_node_link(fields)):
        _require_distinct_fields(source, data, fields)
        return "node-link", read_node_link(source, fields, options)
    if name != "instance" and "variant" not in fields and (graph := _read_json_graph(source, data, options)):
        if fields.get("directed") and isinstance(graph[1], Listing):
            graph[1].arcs = range(len(graph[1].tails))
        return graph
    if name == "records" or not isinstance(data, dict):
        expected = "a list of edges" if name == "records" else "a JSON object, or a list of edges"
        raise source.error(1, f"expected {expected}, not {show(data)}")
    _require_distinct_fields(source, data, fields)
    if fields.get("directed"):
        raise source.error(json.line_of(source, "directed"), "an instance cannot be directed")
    return "instance", fields


def _read_json_graph(source: Source, data: Any, options: Options) -> Reading | None:
    if records := json_records.find_records(source, data):
        table, header = records
        if header is None:
            return _read_rows(table, Written([]), options)
        return "records", json_records.read_records(table, header, options)
    if lists := json_records.neighbours_by_node(source, data):
        return "adjlist", adjacency_list.read_adjacency_list(lists)
    return None


def _require_distinct_fields(source: Source, data: Any, fields: dict[str, Any]) -> None:
    if isinstance(data, dict) and len(fields) < len(data):
        raise source.error(None, "two fields have the same name but for letter case")


def _read_table(source: Source, options: Options) -> Reading:
    may_be_lists = options.format == "adjlist" or not options.describes_columns
    if may_be_lists and (lists := adjacency_list.with_colons(source, sure=options.format == "adjlist")):
        return "adjlist", adjacency_list.read_adjacency_list(lists)
    return _read_rows(*parse_table(source, options), options)


def _read_rows(table: Table, written: Written, options: Options) -> Reading:
    """An edge list, unless only a matrix, SIF or adjacency lists fit. Each test raises if two readings do."""
    name = options.format
    if not len(table):
        raise table.source.error(None, "it lists no edges")
    open_to_all = not options.describes_columns and not written.attributes and not _is_declared(table.source)
    if name == "matrix":
        return name, adjacency_matrix.read_adjacency_matrix(
            adjacency_matrix.any_matrix(table, options.header)
        )
    if open_to_all and (matrix := adjacency_matrix.find_matrix(table)):
        return "matrix", adjacency_matrix.read_adjacency_matrix(matrix)
    if name == "sif" or (open_to_all and not adjacency_list.is_declared(table.source) and is_sif(table)):
        return "sif", read_sif(table)
    if name == "adjlist" or (open_to_all and adjacency_list.is_adjacency_list(table)):
        return "adjlist", adjacency_list.read_adjacency_list(adjacency_list.unpacked(table))
    return "edgelist", read_edge_list(table, written, options)


def _is_declared(source: Source) -> bool:
    """Whether KONECT's or SNAP's opening comment says that this is an edge list."""
    return bool(re.match(r"\s*(%\s*(sym|asym|bip)\b|#\s*(Un)?directed graph)", source.text, re.I))


def _starts_with_counts(source: Source, most: int) -> bool:
    return bool(re.match(_REMARKS + rf"\d+([ \t]+\d+){{1,{most - 1}}}[ \t]*(\n|\Z)", source.text))


def _read_cover(source: Source) -> Reading:
    if not _starts_with_counts(source, 2):
        return "sets", read_family(source)
    try:
        return "set-cover", read_set_cover(source)
    except InputError as error:
        raise InputError(f"{error} (read as set cover; --format sets reads a set a line)") from None


def _read_plain(source: Source, options: Options) -> Reading:
    """METIS, set cover and a table can all be bare numbers. The first two must match their header."""
    if options.describes_columns or source.delimiter is not None:
        return _read_table(source, options)
    foreign.refuse_unmarked(source)
    if not _starts_with_counts(source, 4) or adjacency_list.is_declared(source):
        return _read_table(source, options)
    (top, header), *sample = islice(source.words(("%", "#")), 2000)
    if any(not re.fullmatch(r"[\d.eE+-]*", "".join(words)) for _, words in sample):
        return _read_table(source, options)
    widths = {len(words) for _, words in sample}
    even = widths <= {len(header)}
    tabular = even or widths <= {2, 3} or (widths <= {2, 3, 4} and source.text.lstrip().startswith("%"))
    named = source.suffix in ("graph", "metis")
    body = [line for line in map(str.strip, source.lines[top:]) if line[:1] != "%"]
    filled = len(body) - body.count("")  # METIS gives an isolated node a blank line
    line_a_node = filled <= int(header[0][:20]) <= len(body)
    del body
    if tabular and not named and not line_a_node:
        return _read_table(source, options)
    try:
        listing = read_metis(source)
    except InputError as error:
        if not tabular:
            with suppress(InputError):
                return "set-cover", read_set_cover(source)
        if not named and not (line_a_node and not even and len(sample) > 2) and tabular:
            return _read_table(source, options)
        declares_too_many = int(header[0][:20]) > MAX_NODES and source.text.count(header[0]) == 1
        if not named and not declares_too_many and (other := _read_as_lists_or_matrix(source, options)):
            return other
        others = "--format adjlist or edgelist reads another format"
        raise InputError(f"{error} (read as METIS; {others})") from None
    if tabular and not named:
        source.note(
            "it was read as METIS, whose counts it matches; --format edgelist reads each line as an edge"
        )
    return "metis", listing


def _read_as_lists_or_matrix(source: Source, options: Options) -> Reading | None:
    """Rows of many lengths that are not METIS."""
    with suppress(InputError):
        table, _ = parse_table(source, options)
        if matrix := adjacency_matrix.find_matrix(table):
            return "matrix", adjacency_matrix.read_adjacency_matrix(matrix)
        if adjacency_list.is_adjacency_list(table):
            return "adjlist", adjacency_list.read_adjacency_list(table)
    return None
