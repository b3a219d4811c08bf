"""The cells of an edge's ends: gaps among them, numbers written as floats, and signs of a misreading."""

import re
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from itertools import chain, count

from repcut.files.graph.weights import is_numeral
from repcut.files.options import Options
from repcut.files.tables.table import SAMPLE, Table
from repcut.problem.errors import show
from repcut.problem.headings import Pair

_MISSING = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N", "-", "?"}
_SAVETXT = re.compile(r"-?\d\.\d+[eE][+-]\d\d|-?\d+\.00+")
_POINT_ZERO = re.compile(r"-?\d+\.0")


def complete_rows(table: Table, ends: Pair, options: Options) -> Table:
    """The rows that have both their nodes. NA is a gap in one file, and Namibia in another."""
    source, columns = table.source, [table.column(end) for end in ends]
    marks = {""} if options.missing == "name" else _MISSING | {""}
    gaps = marks.intersection(chain(*columns))
    if gaps - {""} and options.missing is None:
        gaps = {mark for mark in gaps if not mark or not _is_a_name(table, mark, set(chain(*columns)))}
    if not gaps:
        return table
    complete = [tail not in gaps and head not in gaps for tail, head in zip(*columns, strict=True)]
    i = complete.index(False)
    if options.missing == "skip":
        source.note(
            f"rows that lack a node were skipped: {complete.count(False)}, the first on line {table.lines[i]}"
        )
        return table.only(complete)
    if mark := next(column[i] for column in columns if column[i] in gaps):
        raise source.ambiguity(
            table.lines[i], show(mark), "a gap (--missing skip)", "a node (--missing name)"
        )
    fault = f"an edge needs two nodes, but the line holds {show(' '.join(table.row(i)))}"
    remedy = (
        "--missing skip skips such rows"
        if max(table.widths) > 1
        else "put a comma between them, or name the --format"
    )
    raise source.error(table.lines[i], f"{fault}; {remedy}")


def _is_a_name(table: Table, mark: str, names: set[str]) -> bool:
    others = names - _MISSING
    if f'"{mark}"' in table.source.text and not re.search(
        rf'(?<![\w"]){re.escape(mark)}(?![\w"])', table.source.text
    ):
        return True
    if mark in ("-", "?"):
        return any(len(name) == 1 and not name.isalnum() for name in others)
    if mark == "NA" and len(others) > 1 and all(re.fullmatch("[A-Z]{2}", name) for name in others):
        table.source.note(
            "'NA' was read as a node, since all have two capitals; --missing skip says otherwise"
        )
        return True
    return False


def require_whole_names(table: Table, ends: Pair) -> None:
    """Refuse names that mostly end in the punctuation around them, or that run on into the next cell."""
    tails, heads = ([cells[end] for cells in table.head(SAMPLE)] for end in ends)

    def mostly(names: list[str], test: Callable[[str], object]) -> bool:
        return 2 * sum(map(bool, map(test, names))) > len(names)

    def is_tuple(name: str) -> bool:
        return name.startswith("(") and "," in name

    for names, others in (tails, heads), (heads, tails):
        fragments = mostly(names, _is_unbalanced) or mostly(names, re.compile(r".[,;:]$|^[-<=>:]+$").search)
        several = mostly(names, re.compile(r"[\d.]+[\s:;,|]+[\d.]").match) and mostly(others, str.isdigit)
        joined = _are_joined_pairs(names) and all(map(is_numeral, others))
        if fragments or several or joined or (mostly(names, is_tuple) and not any(map(is_tuple, others))):
            fault = f"{show(names[0])} could be a node (--format edgelist), or stray punctuation"
            raise table.source.error(
                table.lines[0], f"{fault}; write two nodes and perhaps a weight on each line"
            )


def _are_joined_pairs(names: list[str]) -> bool:
    """As a-b and b-c, before their weights."""
    pairs = [re.split(r"\s*[-–:=>/]+\s*", name) for name in names]
    return all(len(pair) == 2 for pair in pairs) and not {u for u, _ in pairs}.isdisjoint(v for _, v in pairs)


def _is_unbalanced(name: str) -> bool:
    return any(name.count(opening) != name.count(closing) for opening, closing in ("()", "[]", "{}", "<>"))


def as_integers_where_meant(tails: list[str], heads: list[str]) -> tuple[list[str], list[str]]:
    """numpy's savetxt writes the node 1 as 1.000e+00, and pandas makes a column floats for a gap in it."""
    saved = all(map(_SAVETXT.fullmatch, chain(tails, heads)))
    floated = any(
        all(map(_POINT_ZERO.fullmatch, floats)) and all(map(str.isdecimal, integers))
        for floats, integers in ((tails, heads), (heads, tails))
    )
    if not (saved or floated):
        return tails, heads
    numbers = {name: Decimal(name) for name in set(chain(tails, heads))}
    if any(number != number.to_integral_value() for number in numbers.values()):
        return tails, heads
    plain = {name: f"{number.to_integral_value():f}" for name, number in numbers.items()}
    return [plain[name] for name in tails], [plain[name] for name in heads]


def require_no_split_names(table: Table, options: Options, *, has_dictionaries: bool) -> None:
    """In a table with no header, refuse cells past the second that seem to be parts of names."""
    if max(table.widths) < 3:
        return
    spaced, third = table.delimiter == " ", table.filled(2)
    if has_dictionaries:
        suspects = [i for i, cells in enumerate(table) if len(cells) > 2]
    elif options.format is not None and options.weight is None:
        return
    elif options.weight == "weight" and not any(map(is_numeral, third.values())):
        suspects = [next(iter(third))]
    elif spaced and not any(map(is_numeral, table.row(0)[:2])):
        names = (
            {name for name in chain(table.column(0), table.column(1)) if not is_numeral(name)}
            if (options.weight != "weight")
            else set()
        )
        longer = len(table.widths - {2}) > 1 and options.format is None
        suspects = [
            i
            for i, cells in (enumerate(table) if names or longer else ())
            if not names.isdisjoint(cells[2:]) or (longer and len(cells) > 3 and is_numeral(cells[-1]))
        ]
    else:
        return
    for i in suspects[:1]:
        readings = [
            "an edge and a column that is no weight (--format edgelist --unweighted)",
            "an edge in other columns (--source and --target)",
            "names with a space in them (put them in quotes, or tabs between them)"
            if spaced
            else "a node and its neighbours (--format adjlist)",
        ]
        subject = show(table.source.lines[table.lines[i] - 1])
        raise table.source.ambiguity(table.lines[i], subject, *readings[2 * (has_dictionaries and spaced) :])


def numbered(tails: list[str], heads: list[str]) -> tuple[list[str], list[int], list[int]]:
    """The names as they first appear, and the ends as numbers among them, from 1.

    Sorting hashes is much faster than filling a large dict, which is needed only if two hashes collide.
    """
    import numpy as np

    names = np.empty(2 * len(tails), object)
    names[::2], names[1::2] = tails, heads
    places: dict[object, int] = defaultdict(count().__next__)
    for key in hash, places.__getitem__:
        keys = np.fromiter(map(key, names), np.int64, len(names))
        _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        if (names[first[inverse]] == names).all():
            break
    order = np.argsort(first)
    numbers = (np.argsort(order) + 1).astype(object)[inverse]  # as objects, so that equal numbers are shared
    return names[first[order]].tolist(), numbers[::2].tolist(), numbers[1::2].tolist()
