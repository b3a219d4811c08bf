"""Edge lists: CSV, TSV and white space, with SNAP's, KONECT's and networkx's conventions."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, count, islice, takewhile
from operator import itemgetter

from repcut.files.graph.listing import Listing
from repcut.files.headers import commented_header, first_two, named_ends, take_header
from repcut.files.options import Options
from repcut.files.text.cells import DELIMITERS, Row, is_comment, rows, split
from repcut.files.text.source import Source
from repcut.problem.errors import show

_ALLOWED = {"csv": (";", ","), "tsv": ("\t",), "whitespace": (" ",), "konect": (" ",)}
_SAMPLE, _BATCH = 40, 2000


def read_edge_list(source: Source, options: Options) -> Listing:
    preamble = list(takewhile(lambda line: is_comment(line) or not line.strip(), source.lines))
    lines, extras = _without_dictionaries(source)
    delimiter = _delimiter(lines, _ALLOWED.get(options.format or "", DELIMITERS))
    rest = rows(source, delimiter, lines)
    top = list(islice(rest, _BATCH))
    counts = re.fullmatch(r"[0-9]+ ([0-9]{1,9})", " ".join(top[0][1])) if top else None
    if counts and len(lines) / 3 < int(counts[1]) < len(lines):
        top += rest  # the first row may count the others, and only all of them can tell
    header = take_header(source, top, options.header)
    if header is None and options.header is None:
        header = commented_header(preamble, delimiter, top)
    if not top:
        raise source.error(None, "it lists no edges")

    kind = _kind(source, "\n".join(preamble))
    listing = Listing(source, delimiter=delimiter, may_mirror=True)
    ends = named_ends(header or [], header=True) or first_two(source, header or [], options.weight)
    _fill(listing, chain(top, rest), header, ends, bipartite=kind == "bip")
    for i, line in enumerate(listing.lines if extras else ()):
        for name, value in extras.get(line, {}).items():
            listing.columns.setdefault(str(name), {})[i] = value
    _mark_arcs(listing, directed=kind == "asym")
    listing.number_nodes()
    return listing


def _without_dictionaries(source: Source) -> tuple[list[str], dict[int, dict[object, object]]]:
    """The lines less the `{'weight': 3}` that networkx ends them with, and those by line number."""
    if "}" not in source.text:
        return source.lines, {}
    lines, extras = list(source.lines), {}
    parsed: dict[str, dict[object, object]] = {}
    for i, line in enumerate(lines):
        if not is_comment(line) and (match := re.fullmatch(r"([^{]+)[\s,;](\{(?:'.*)?\})\s*", line)):
            lines[i], text = match.groups()
            try:
                if text not in parsed:
                    parsed[text] = dict(ast.literal_eval(re.sub(r"np\.(?:float|int)\d+", "", text)))
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                raise source.error(i + 1, f"cannot read the attributes {show(text)}") from None
            extras[i + 1] = parsed[text]
    return lines, extras


def _delimiter(lines: list[str], allowed: tuple[str, ...]) -> str:
    sample = list(islice((line for line in lines if line.strip(" \t,;") and not is_comment(line)), _SAMPLE))
    late = sample[len(sample) // 2 :]
    for delimiter in allowed:
        if (
            any(named_ends(split(line, delimiter)) for line in sample[:10])
            and len(split(late[0], delimiter)) > 1
        ):
            return delimiter
    if " " in allowed and all(
        re.fullmatch(r"\s*[^\s,;|]+ +[^\s,;|]+\s+\d[\d.,/eE+-]*\s*", line) for line in late
    ):
        return " "  # a tab before the weight, or a comma in it, divides nothing
    for part, share in (late, 1), (sample, 0.5):
        for delimiter in allowed[:-1]:
            if sum(len(split(line, delimiter)) > 1 for line in part) >= share * len(part):
                return delimiter
    return allowed[-1]


def _kind(source: Source, preamble: str) -> str | None:
    """What KONECT's or SNAP's opening comments say, in KONECT's words: sym, asym or bip."""
    if re.search(r"^#\s*Directed graph", preamble, re.M | re.I):
        return "asym"
    konect = re.match(r"\s*%\s*(sym|asym|bip)\b", preamble)
    if konect and konect[1] == "bip":
        source.note("the graph is bipartite, so its two sides are named L1, L2, ... and R1, R2, ...")
    return konect[1] if konect else None


def _fill(
    listing: Listing,
    table: Iterator[Row],
    header: list[str] | None,
    ends: tuple[int, int],
    *,
    bipartite: bool,
) -> None:
    """Take the rows a batch at a time, so that a large file's are never all in memory."""
    source = listing.source
    mentions: list[str] = []
    columns: dict[int, dict[int, str]] = defaultdict(dict)
    table = (row for row in table if row[1] != header) if header else table  # joined files repeat theirs
    while batch := list(islice(table, _BATCH)):
        lines, cells = zip(*batch, strict=True)
        widths = set(map(len, cells))
        if min(widths) <= max(ends) or len(widths) > 1 or (header and max(widths) > len(header)):
            _check(listing, batch, header, ends)
        names = list(chain.from_iterable(map(itemgetter(*ends), cells)))
        if "" in names:
            _check(listing, batch, header, ends)
        if bipartite:
            names = ["LR"[i % 2] + name for i, name in enumerate(names)]
        start = len(listing.lines)
        for j in sorted(set(range(max(widths))) - set(ends)):
            columns[j].update((i, row[j]) for i, row in enumerate(cells, start) if len(row) > j and row[j])
        mentions += names
        listing.lines += lines
    listing.nodes, numbers = _numbered(mentions)
    listing.tails, listing.heads = numbers[::2], numbers[1::2]
    if not header and len(columns) > 1:
        source.note("the third column is the weight, unless --weight gives another's number")
    for j, column in columns.items():
        name = header[j] if header else "weight" if j == 2 else str(j + 1)
        if name.lower() == "weight" and name in listing.columns:
            raise source.error(None, f"two columns are named {show(name)}")
        listing.columns[name] = column


def _numbered(mentions: list[str]) -> tuple[list[str], list[int]]:
    """The names as they first appear, and each mention's number among them, from 1.

    Sorting hashes is much faster than filling a large dict, which is needed only if two hashes collide.
    """
    import numpy as np

    names = np.fromiter(mentions, object, len(mentions))
    places: dict[object, int] = defaultdict(count().__next__)
    for key in hash, places.__getitem__:
        keys = np.fromiter(map(key, mentions), np.int64, len(mentions))
        _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        if (names[first[inverse]] == names).all():
            break
    order = np.argsort(first)
    return names[first[order]].tolist(), (np.argsort(order)[inverse] + 1).tolist()


def _check(listing: Listing, batch: list[Row], header: list[str] | None, ends: tuple[int, int]) -> None:
    """Refuse the first row that lacks a node, or that a stray delimiter has made too long."""
    for line, cells in batch:
        if len(cells) <= max(ends) or not all(cells[j] for j in ends):
            fault = f"an edge needs two nodes, but the line holds {show(' '.join(cells))}"
        elif header and len(cells) > len(header):
            fault = f"the line has {len(cells)} cells, but the header has {len(header)}"
        elif not header and listing.delimiter == "," and len(cells) == 4 and "".join(cells[2:]).isdigit():
            fault = "a weight with a comma in it must be quoted, or the file must have a header"
        else:
            continue
        raise listing.source.error(line, fault)


def _mark_arcs(listing: Listing, *, directed: bool) -> None:
    if directed:
        listing.arcs = range(len(listing.tails))
    for name, column in listing.columns.items():
        kinds = {i: str(kind).lower() for i, kind in column.items()} if name.lower() == "type" else {}
        if kinds and set(kinds.values()) <= {"directed", "undirected"}:  # as Gephi writes it
            listing.arcs = [i for i, kind in kinds.items() if kind == "directed"]
            listing.may_mirror = False
