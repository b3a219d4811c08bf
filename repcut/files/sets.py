"""Candidate sets and label lists, as they are typed or kept in a file."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from repcut.files.graph.listing import Listing, Name
from repcut.files.text import json
from repcut.files.text.cells import DELIMITERS, Row, heading, is_comment, rows, split
from repcut.files.text.source import Source
from repcut.problem.errors import InputError, show, suggest

_NODE = re.compile(r"(node|vertex|member|terminal|candidate|element)s?(id|name)?|id|name")
_GROUP = re.compile(r"(set|group|class|community|cluster|part|partition|category|team|label)s?(id|name)?")
_HEADING = re.compile(rf"({_NODE.pattern}|{_GROUP.pattern}|source|target|from|to)\d*")


class Names:
    """Finds the node that a piece of text means."""

    def __init__(self, nodes: Iterable[Name]) -> None:
        self._nodes: dict[str, list[Name]] = {}
        for node in dict.fromkeys(nodes):
            self._nodes.setdefault(unicodedata.normalize("NFC", str(node)), []).append(node)

    def __contains__(self, text: str) -> bool:
        return unicodedata.normalize("NFC", text) in self._nodes

    def near(self, text: str, cutoff: float = 0.6) -> str:
        if re.fullmatch(r"\d{1,18}(\.0*)?", text) and (plain := str(int(text.split(".")[0]))) in self:
            return f"; did you mean {plain}?"
        numbers = [node for node, *_ in self._nodes.values() if isinstance(node, int)]
        if numbers and len(numbers) == len(self._nodes) and re.fullmatch(r"-?\d+", text):
            return f"; the nodes are numbered from {min(numbers)} to {max(numbers)}"
        return suggest(text, self._nodes, cutoff)

    def node(self, name: Name, where: str) -> Name:
        found = self._nodes.get(unicodedata.normalize("NFC", str(name)), [])
        if len(found) == 1:
            return found[0]
        if not found:
            raise InputError(f"{where}: {show(name)} is not a node of the graph{self.near(str(name))}")
        if name not in found or (isinstance(name, str) and any(isinstance(x, int) for x in found)):
            raise InputError(f"{where}: {show(name)} could be the node {show(found[0])} or {show(found[1])}")
        return name

    def share(self, cells: Iterable[str]) -> float:
        known = [cell in self for cell in cells if cell]
        return sum(known) / max(len(known), 1)


def typed_set(text: str, names: Names) -> list[Name]:
    """The nodes in `a,b` or `"Smith, J",b`. Other delimiters serve where commas do not give nodes."""
    readings = [split(text, ","), [text], *(split(text, mark) for mark in DELIMITERS)]
    cells = next((cells for cells in readings if names.share(cells) == 1), readings[0])
    return [names.node(cell, f"--set {show(text)}") for cell in cells if cell]


def attribute_sets(listing: Listing, attribute: str) -> list[list[Name]]:
    """A set for each value of a node attribute, in the values' order. A list puts a node in several."""
    groups: dict[str, list[Name]] = {}
    for node, value in listing.attribute(attribute).items():
        for group in value if isinstance(value, list) else [value]:
            if group not in (None, "", "_networkx_list_start") and str(group).lower() != "nan":
                groups.setdefault(str(group), []).append(node)
    order = sorted(groups, key=lambda group: (len(group) if group.isdigit() else 0, group))
    _note_order(listing.source, order)
    return [groups[group] for group in order]


def _note_order(source: Source, groups: Sequence[str]) -> None:
    source.note_lookalikes(groups, "groups")
    more = ", ..." if len(groups) > 12 else ""
    source.note(f"the {len(groups)} sets are, in order: {', '.join(map(show, groups[:12]))}{more}")


def read_sets(source: Source, names: Names, layout: str | None) -> list[list[Name]]:
    """Sets as JSON, as a set on each line ("lines"), or as node and group columns ("columns")."""
    if _is_json(source):
        return _json_sets(source, names)
    if layout != "lines":
        for delimiter in DELIMITERS:
            for line, text in enumerate(source.lines[:10], 1):
                if columns := _named_columns(split(text.lstrip("#% "), delimiter), names):
                    return _grouped(
                        source, [r for r in rows(source, delimiter) if r[0] > line], names, *columns
                    )
    table = _table(source, names)
    if layout != "lines" and (found := _unnamed_columns(source, table, names, layout == "columns")):
        return found
    sets = [
        [names.node(cell, f"{source.name}, line {line}") for cell in cells if cell] for line, cells in table
    ]
    if not sets:
        raise source.error(None, "it lists no sets")
    return sets


def read_lists(source: Source, names: Names) -> list[list[Any]]:
    """Lifted Cut's [node, labels] pairs, from JSON or from a node and its labels on each line."""
    if _is_json(source):
        data = json.parse(source)
        pairs = list(data.items()) if isinstance(data, dict) else data
        if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
            raise source.error(None, "expected [node, labels] pairs, or an object of labels by node")
        return [[names.node(node, source.name), labels] for node, labels in pairs]
    lists: dict[Name, list[int]] = {}
    for i, (line, cells) in enumerate(_table(source, names, first_only=True)):
        if i == 0 and cells[0] not in names and _NODE.fullmatch(heading(cells[0])):
            continue
        node = names.node(
            cells[0] if cells[0] in names else cells[0].rstrip(":"), f"{source.name}, line {line}"
        )
        words = re.findall(r"[^\s,;]+", " ".join(cells[1:]))
        lists.setdefault(node, []).extend(source.whole(line, word, "a label") for word in words)
    return [list(pair) for pair in lists.items()]


def _is_json(source: Source) -> bool:
    return bool(re.match(r'\s*(\[\s*[\[\]]|\{\s*["}])', source.text))


def _json_sets(source: Source, names: Names) -> list[list[Name]]:
    data = json.parse(source)
    if isinstance(data, dict):
        data = next((value for key, value in data.items() if key.lower() == "sets"), list(data.values()))
    if not isinstance(data, list) or not all(isinstance(members, list) for members in data):
        raise source.error(
            None, "expected a list of sets, or an object of sets by name, each a list of nodes"
        )
    return [
        [names.node(node, f"{source.name}, set {i}") for node in nodes] for i, nodes in enumerate(data, 1)
    ]


def _table(source: Source, names: Names, *, first_only: bool = False) -> list[Row]:
    """The rows under the delimiter that finds most nodes, without titles and without `name:` before a set."""
    lines = source.lines if first_only else [_unlabelled(line, names) for line in source.lines]
    sample = [line for line in lines[:200] if not is_comment(line)]

    def fit(delimiter: str) -> float:
        cells = [cell for line in sample for cell in split(line, delimiter)[: 1 if first_only else None]]
        return names.share(cell.rstrip(":") if first_only else cell for cell in cells)

    table = list(rows(source, max((",", *DELIMITERS), key=fit), lines))
    while len(table) > 1 and _is_title(table[0][1], names):
        line, cells = table.pop(0)
        source.note(f"line {line}, {show(' '.join(cells))}, was skipped as a title")
    return table


def _unlabelled(line: str, names: Names) -> str:
    match = re.match(r'([^:"#%]+):\s+(.*)', line)
    if match is None or any(names.share(split(line, mark)) == 1 for mark in DELIMITERS):
        return line
    return match[2] if any(names.share(split(match[2], mark)) for mark in DELIMITERS) else line


def _is_title(cells: list[str], names: Names) -> bool:
    """Words, none of which is a node or nearly one: a mistyped set must be an error, not a title."""
    text = " ".join(cells)
    if any(cell in names or names.near(cell, 0.75).endswith("?") for cell in cells if not cell.isdigit()):
        return False
    if all(_HEADING.fullmatch(heading(cell)) for cell in cells) or text[:3] == "sep":
        return True
    return len(text.split()) > 1 and bool(re.match(r"[A-Z][^\W\d_]{2}", text)) and names.share(cells) < 0.5


def _named_columns(cells: list[str], names: Names) -> tuple[int, int] | None:
    headings = [heading(cell) for cell in cells]
    node = next((i for i, name in enumerate(headings) if _NODE.fullmatch(name) and name != "id"), None)
    node = headings.index("id") if node is None and "id" in headings else node
    groups = [i for i, name in enumerate(headings) if _GROUP.fullmatch(name)]
    if node is None or not groups or names.share(cells) == 1:
        return None
    return node, min(groups, key=lambda i: "label" in headings[i])


def _unnamed_columns(source: Source, table: list[Row], names: Names, sure: bool) -> list[list[Name]] | None:
    """The sets, if the table is a column of nodes and a column of groups under no known header."""
    if not sure and (len(table) < 2 or any(len(cells) != 2 for _, cells in table)):
        return None
    body = table[1:] if table and not names.share(table[0][1]) else table
    first, second = ([cells[i] if cells[i:] else "" for _, cells in body] for i in (0, 1))
    for node, nodes, groups in (0, first, second), (1, second, first):
        if names.share(nodes) and not names.share(groups) and (sure or len(set(groups)) < len(groups)):
            if len(body) < len(table):
                source.note(f"line {table[0][0]} was read as a header")
            return _grouped(source, body, names, node, 1 - node)
    if sure:
        return _grouped(source, body, names, 0, 1)
    if all(map(str.isdigit, second)) and 2 <= len(set(second)) <= len(second) / 2:
        hint = "pass --sets-layout lines or --sets-layout columns"
        raise source.error(table[0][0], f"each line could be a set of two, or a node and its group; {hint}")
    if all(map(str.isdigit, second)) and len(set(second)) < len(second):
        source.note("each line was read as a set of two; --sets-layout columns reads a node and its group")
    return None


def _grouped(source: Source, table: list[Row], names: Names, node: int, group: int) -> list[list[Name]]:
    groups: dict[str, list[Name]] = {}
    for line, cells in table:
        name, label = (cells[i] if cells[i:] else "" for i in (node, group))
        if label:
            label = unicodedata.normalize("NFC", label)
            groups.setdefault(label, []).append(names.node(name, f"{source.name}, line {line}"))
        else:
            source.note("a node with no group beside it is in no set")
    if not groups:
        raise source.error(None, "it lists no sets")
    _note_order(source, list(groups))
    return list(groups.values())
