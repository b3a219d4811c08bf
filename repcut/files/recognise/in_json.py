"""Which of the formats written in JSON a file has."""

from typing import Any

from repcut.files.formats import adjacency_list, foreign, json_records
from repcut.files.formats.node_link import is_node_link, read_node_link
from repcut.files.graph.listing import Listing
from repcut.files.options import Options
from repcut.files.recognise.unmarked import Reading, read_rows
from repcut.files.tables.notation import Written
from repcut.files.text import json
from repcut.files.text.source import Source
from repcut.problem.errors import show


def read_json(source: Source, name: str, options: Options) -> Reading:
    json_records.join_json_lines(source)
    data = json.parse(source)
    foreign.refuse_json(source, data)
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
    if lists := json_records.neighbours_by_node(source, data):
        return "adjlist", adjacency_list.read_adjacency_list(lists)
    if records := json_records.find_records(source, data):
        table, header = records
        if header is None:
            return read_rows(table, Written([]), options)
        return "records", json_records.read_records(table, header, options)
    json_records.refuse_open_lists(source, data)
    return None


def _require_distinct_fields(source: Source, data: Any, fields: dict[str, Any]) -> None:
    if isinstance(data, dict) and len(fields) < len(data):
        raise source.error(None, "two fields have the same name but for letter case")
