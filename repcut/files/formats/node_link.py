"""networkx's node-link JSON, and D3's, in which a node's id may be its position."""

from typing import Any

from repcut.files.graph.listing import Listing, Name
from repcut.files.text.json import line_of
from repcut.files.text.source import Source
from repcut.problem.errors import show


def is_node_link(data: dict[str, Any]) -> bool:
    lists = (data.get("nodes"), data.get("edges"))
    return "links" in data or any(isinstance(x, list) and x and isinstance(x[0], dict) for x in lists)


class _Links(Listing):
    key = "edges"

    def line(self, edge: int) -> int | None:
        return line_of(self.source, self.key, edge)


def read_node_link(source: Source, data: dict[str, Any]) -> Listing:
    listing = _Links(source)
    listing.key = "links" if "links" in data else "edges"

    def objects(key: str) -> list[dict[str, Any]]:
        items = data.get(key)
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise source.error(line_of(source, key), f'node-link JSON needs a list of objects under "{key}"')
        return items

    def name(item: dict[str, Any], field: str, key: str, i: int) -> Name:
        value = item.pop(field, None)
        if type(value) is str or type(value) is int:
            return value
        if value is None or isinstance(value, dict):
            raise source.error(line_of(source, key, i), f'expected a node under "{field}", not {show(value)}')
        return f"({', '.join(map(str, value))})" if isinstance(value, list) else str(value)

    nodes = objects("nodes")
    by_position = not any("id" in item for item in nodes)
    listing.named_by = ("name",) if by_position else ()
    for i, item in enumerate(nodes):
        node = i if by_position else name(item, "id", "nodes", i)
        listing.declare(line_of(source, "nodes", i) if node in listing.attributes else None, node, item)
    for i, item in enumerate(objects(listing.key)):
        listing.add(0, name(item, "source", listing.key, i), name(item, "target", listing.key, i))
        listing.describe(item)
    if data.get("directed"):
        listing.arcs = range(len(listing.tails))
    listing.may_mirror = not data.get("multigraph") and not listing.arcs
    listing.close()
    return listing
