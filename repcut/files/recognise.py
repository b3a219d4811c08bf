"""Recognising a format by a file's content, and reading it."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import Any

from repcut.files.formats.challenges import read_dimacs, read_stp
from repcut.files.formats.covers import read_family, read_hitting_set, read_set_cover
from repcut.files.formats.edge_list import read_edge_list
from repcut.files.formats.gml import read_gml
from repcut.files.formats.graphml import read_graphml
from repcut.files.formats.matrix_market import read_matrix_market
from repcut.files.formats.metis import read_metis
from repcut.files.formats.node_link import is_node_link, read_node_link
from repcut.files.formats.pajek import read_pajek
from repcut.files.graph.listing import Listing
from repcut.files.options import EDGE_LISTS, Options
from repcut.files.text import json
from repcut.files.text.source import Source
from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance

Contents = Listing | dict[str, Any]
"""A graph, or a whole problem in the JSON form of an instance."""

_READERS: dict[str, Callable[[Source], Listing | Instance]] = {
    "metis": read_metis,
    "dimacs": read_dimacs,
    "stp": read_stp,
    "mtx": read_matrix_market,
    "gml": read_gml,
    "graphml": read_graphml,
    "pajek": read_pajek,
    "set-cover": read_set_cover,
    "hitting-set": read_hitting_set,
    "sets": read_family,
}
_REMARKS = r"\s*+(?:[#%].*\s*+)*+"
_C_REMARKS = r"\s*+(?:(?:[#%]|c(?!\S)).*\s*+)*+"
_SIGNATURES = {
    "json": r"""\s*(\{\s*["'}]|\[\s*[\[{\]])""",
    "graphml": r"\s*<(\?xml|!--|!DOCTYPE|graphml)",
    "mtx": r"\s*%+MatrixMarket",
    "stp": _REMARKS + r"(33D32945|SECTION +(Graph|Comments?)[ \t]*\n)",
    "pajek": _REMARKS + r"\*(vertices|network)\b",
    "gml": _REMARKS + r"""(\w+[ \t]+("[^"]*"|[\d.]+)\s+){0,9}graph\s*\[""",
    "hitting-set": _C_REMARKS + r"p\s+hs\s+\d+\s+\d",
    "dimacs": _C_REMARKS + r"p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d",
}


def read(source: Source, options: Options, *, cover: bool = False) -> Contents:
    """`cover` says that the user expects a hitting set problem."""
    name = options.format or _by_signature(source)
    if name in ("json", "instance", "node-link"):
        return _read_json(source, name)
    if name in EDGE_LISTS:
        return read_edge_list(source, options)
    found = _READERS[name](source) if name else _read_cover(source) if cover else _read_plain(source, options)
    return found.to_dict() if isinstance(found, Instance) else found


def _by_signature(source: Source) -> str | None:
    for name, signature in _SIGNATURES.items():
        if re.match(signature, source.text, re.I):
            return name
    return "json" if _suffix(source) == "json" and re.search(r'[{"]', source.text) else None


def _suffix(source: Source) -> str:
    return re.sub(r"\.(gz|bz2|xz)$", "", source.name.lower()).rpartition(".")[2]


def _read_json(source: Source, name: str) -> Contents:
    data = json.parse(source)
    if not isinstance(data, dict):
        raise source.error(1, f"expected a JSON object, not {show(data)}")
    fields = {key.strip().lower(): value for key, value in data.items()}
    if len(fields) < len(data):
        raise source.error(None, "two fields have the same name but for letter case")
    if name == "node-link" or (name == "json" and is_node_link(fields)):
        return read_node_link(source, fields)
    if fields.get("directed"):
        raise source.error(json.line_of(source, "directed"), "an instance cannot be directed")
    return fields


def _starts_with_counts(source: Source, most: int) -> bool:
    return bool(re.match(_REMARKS + rf"\d+([ \t]+\d+){{1,{most - 1}}}[ \t]*\n", source.text + "\n"))


def _read_cover(source: Source) -> Instance:
    if not _starts_with_counts(source, 2):
        return read_family(source)
    try:
        return read_set_cover(source)
    except InputError as error:
        raise InputError(f"{error} (read as set cover; --format sets reads a set a line)") from None


def _read_plain(source: Source, options: Options) -> Listing | Instance:
    """METIS, set cover and an edge list can all be bare numbers. The first two must match their header."""
    if not _starts_with_counts(source, 4) or options.header is not None:
        return read_edge_list(source, options)
    (top, header), *sample = islice(source.words(("%", "#")), 2000)
    if any(not re.fullmatch(r"[\d.eE+-]*", "".join(words)) for _, words in sample):
        return read_edge_list(source, options)
    widths = {len(words) for _, words in sample}
    even = widths <= {len(header)}
    tabular = even or widths <= {2, 3} or (widths <= {2, 3, 4} and source.text.lstrip().startswith("%"))
    named = _suffix(source) in ("graph", "metis")
    body = [line for line in map(str.strip, source.lines[top:]) if line[:1] != "%"]
    filled = len(body) - body.count("")  # METIS gives an isolated node a blank line
    line_a_node = filled <= int(header[0][:20]) <= len(body)
    if tabular and not named and not line_a_node:
        return read_edge_list(source, options)
    try:
        listing = read_metis(source)
    except InputError as error:
        if not tabular:
            with suppress(InputError):
                return read_set_cover(source)
        if named or not tabular or (line_a_node and not even and len(sample) > 2):
            raise InputError(f"{error} (read as METIS; --format names another format)") from None
        return read_edge_list(source, options)
    if tabular and not named:
        source.note(
            "it was read as METIS, whose counts it matches; --format edgelist reads each line as an edge"
        )
    return listing
