"""networkx's node-link JSON, and D3's, in which a node's id may be its position."""

from typing import Any

from repcut.files.formats.json_records import flattened
from repcut.files.graph.listing import Listing, Name
from repcut.files.options import Options
from repcut.files.text.json import line_of
from repcut.files.text.source import Source
from repcut.problem.errors import show
from repcut.problem.headings import named_ends


def is_node_link(data: dict[str, Any]) -> bool:
    lists = (data.get("nodes"), data.get("edges"))
    return "nodes" in data and (
        "links" in data or any(isinstance(x, list) and x and isinstance(x[0], dict) for x in lists)
    )


class _Links(Listing):
    key = "edges"

    def line(self, edge: int) -> int | None:
        return line_of(self.source, self.key, edge)


def read_node_link(source: Source, data: dict[str, Any], options: Options) -> Listing:
    listing = _Links(source)
    listing.key = "links" if "links" in data else "edges"

    def objects(key: str) -> list[dict[str, Any]]:
        items = data.get(key)
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise source.error(line_of(source, key), f'node-link JSON needs a list of objects under "{key}"')
        return list(map(flattened, items))

    def name(item: dict[str, Any], field: str, key: str, i: int) -> Name:
        value = item.pop(field, None)
        if type(value) is str or type(value) is int:
            return value
        if value is None or isinstance(value, dict):
            raise source.error(line_of(source, key, i), f'expected a node under "{field}", not {show(value)}')
        return f"({', '.join(map(str, value))})" if isinstance(value, list) else str(value)

    if isinstance(data.get("nodes"), list):
        data["nodes"] = [item if isinstance(item, dict) else {"id": item} for item in data["nodes"]]
    nodes = objects("nodes")
    by_position = not any("id" in item for item in nodes)
    listing.named_by = ("name",) if by_position else ()
    for i, item in enumerate(nodes):
        node = i if by_position else name(item, "id", "nodes", i)
        listing.declare(line_of(source, "nodes", i) if node in listing.attributes else None, node, item)
    links = objects(listing.key)
    keys = list(links[0]) if links else []
    ends = None if {"source", "target"} <= set(keys) else named_ends(keys, surely_header=True)
    tail, head = (keys[end] for end in ends) if ends else ("source", "target")
    listing.ends = tail, head = options.source or tail, options.target or head
    for i, item in enumerate(links):
        listing.add(0, name(item, tail, listing.key, i), name(item, head, listing.key, i))
        listing.describe(item)
    if data.get("directed"):
        listing.arcs = range(len(listing.tails))
    listing.may_mirror = not data.get("multigraph") and not listing.arcs
    listing.close()
    return listing
