"""GML. networkx's reader rounds decimals to floats, and refuses repeated labels and parallel edges."""

import html
import re
from typing import Any

from repcut.files.graph.listing import Listing
from repcut.files.text.limits import MAX_DEPTH, TOO_DEEP
from repcut.files.text.source import Source
from repcut.problem.errors import show

_ITEM = re.compile(
    r"""\s*+(?:\#.*\s*+)*+ (?:
        edge \s*+ \[ \s*+ source \s++ (\d++) \s++ target \s++ (\d++)  # the usual edge, at one go
            (?: \s++ (weight|value) \s++ ([\d.]++) )? \s*+ \]
      | (\w++) \s*+(?:\#.*\s*+)*+ (?: (\[) | "([^"]*+)" | ([^\s\[\]"]++) )
      | (\]) | (\S+) | \Z
    )""",
    re.X,
)


def read_gml(source: Source) -> Listing:
    listing, text = Listing(source, named_by=("label", "name")), source.text
    stack: list[tuple[str, dict[str, Any]]] = []
    values: dict[str, Any] = {}
    graph: dict[str, Any] | None = None
    line, counted = 1, 0
    for item in _ITEM.finditer(text):
        tail, head, column, weight, key, opening, quoted, bare, closing, stray = item.groups()
        if tail and len(stack) == 1 and stack[0][0] == "graph":
            line, counted = line + text.count("\n", counted, item.start(1)), item.start(1)
            listing.add(line, tail, head, weight, column)
        elif opening:
            stack.append((key.lower(), values))
            values = {}
            if len(stack) <= 2:
                line, counted = line + text.count("\n", counted, item.end()), item.end()
            if len(stack) > MAX_DEPTH:
                raise source.error(source.line_at(item.end()), TOO_DEEP)
        elif key:
            key = key.lower() if key.lower() in ("id", "source", "target", "directed") else key
            value = html.unescape(quoted) if bare is None else bare
            if key not in values:
                values[key] = value
            elif isinstance(values[key], list):
                values[key].append(value)
            else:
                values[key] = [values[key], value]
        elif closing and stack:
            kind, outer = stack.pop()
            if len(stack) == 1 and stack[0][0] == "graph":
                _take(listing, line, kind, values)
            elif not stack and kind == "graph":
                if graph is not None:
                    raise source.error(line, "this is in a second graph; keep one to a file")
                graph = values
            values = outer
        elif closing or stray:
            raise source.error(source.line_at(item.end()), f"unexpected {show(closing or stray)} in GML")
    if stack or graph is None:
        raise source.error(line, "a bracket is never closed" if stack else "it has no `graph [ ... ]`")
    if graph.get("directed", "0") != "0":
        listing.arcs = range(len(listing.tails))
    listing.may_mirror = graph.get("multigraph", "0") == "0"
    listing.close()
    listing.number_nodes()
    return listing


def _take(listing: Listing, line: int, kind: str, values: dict[str, Any]) -> None:
    for key in {"node": ("id",), "edge": ("source", "target")}.get(kind, ()):
        if not isinstance(values.get(key), str):
            raise listing.source.error(line, f"each {kind} needs one {key}")
    if kind == "node":
        listing.declare(line, values.pop("id"), values)
    elif kind == "edge":
        listing.add(line, values.pop("source"), values.pop("target"))
        listing.describe(values)
