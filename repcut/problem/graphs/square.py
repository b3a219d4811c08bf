"""From the entries of an adjacency matrix to edges."""

from collections.abc import Mapping, Sequence
from typing import Any

from repcut.problem.errors import InputError, show
from repcut.problem.graphs.held import Held, Node
from repcut.problem.matrices import Rows


def from_square(rows: Rows, nodes: Sequence[Node]) -> Held:
    return from_entries({(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row) if x != 0}, nodes)


def from_entries(entries: Mapping[tuple[int, int], Any], nodes: Sequence[Node]) -> Held:
    """The entries that are not zero must be symmetric, or all on one side of the diagonal."""
    above = sorted(place for place in entries if place[0] < place[1])
    below = sorted(place for place in entries if place[0] > place[1])
    for i, j in above + below if above and below else ():
        if (value := entries[i, j]) != value:
            raise InputError(f"the matrix holds nan for {show(nodes[i])} - {show(nodes[j])}; 0 is no edge")
        if value != entries.get((j, i), 0):
            raise InputError(
                f"the matrix is not symmetric at {show(nodes[i])}, {show(nodes[j])}; cuts here are "
                "undirected, so pass A + A.T or numpy.maximum(A, A.T). Pass edges as a list of tuples"
            )
    edges = [(nodes[i], nodes[j], {"weight": _number(entries[i, j])}) for i, j in above or below]
    return Held(nodes, lambda: edges)


def _number(entry: Any) -> Any:
    return 1 if entry is True else entry
