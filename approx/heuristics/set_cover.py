"""Local search for many sets to split: choose cheap cuts that between them split every set.

This is weighted Set Cover, and on a star it is the whole problem. The search is by row weighting (Gao,
Yao, Weise and Li): a set grows more urgent with every step that leaves it unsplit.
"""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from repcut.graph.flow import min_cut
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, inner, integers, kernel

from ..common.allowance import CALL, SECOND, Work, flow_cost
from ..reductions.representatives import Sets, anchors

_ROUNDS = 4


def cover(graph: Graph, sets: Sets, rng: Generator, work: Work) -> Array:
    """A partition that splits every set, from the minimum cuts between each anchor and its set's members."""
    members = np.concatenate(sets)
    sizes = np.array([len(nodes) for nodes in sets])
    starts = np.cumsum(sizes) - sizes
    cheapest: dict[bytes, tuple[int, tuple[int, int], Array]] = {}
    for pair in sorted(
        {(a, v) for a, nodes in zip(anchors(sets, graph), sets, strict=True) for v in nodes if v != a}
    ):
        work.spend(flow_cost(graph) + CALL + len(members) // 4)
        cut = min_cut(graph, pair[:1], pair[1:], check=work.check)
        split = np.flatnonzero(np.add.reduceat(cut.side[members], starts) % sizes)
        if split.tobytes() not in cheapest or cut.value < cheapest[split.tobytes()][0]:
            cheapest[split.tobytes()] = cut.value, pair, split
    costs, pairs, columns = zip(*cheapest.values(), strict=True)
    labels = np.zeros(graph.n, np.int32)
    for c in _cheap_cover(np.array(costs, float) + 1e-9, list(columns), len(sets), rng, work):
        labels = graph.components(
            2 * labels + min_cut(graph, pairs[c][:1], pairs[c][1:], check=work.check).side
        )
    return labels


def _cheap_cover(costs: Array, columns: list[Array], rows: int, rng: Generator, work: Work) -> list[int]:
    """The best of a few searches. `columns[c]` lists the rows that c covers."""
    sizes = [len(column) for column in columns]
    row_of, column_of = np.concatenate(columns), np.repeat(np.arange(len(columns)), sizes)
    by_row = np.argsort(row_of, kind="stable")
    matrix = (
        np.cumsum([0, *sizes]),
        row_of,
        np.searchsorted(row_of[by_row], np.arange(rows + 1)),
        column_of[by_row],
    )
    step = 50 + rows // 2 + len(row_of) ** 2 // (rows * len(columns))
    steps = 2 * rows + min(rows * len(columns), SECOND // 4 // step)
    found = []
    for _ in range(_ROUNDS):
        work.check()
        chosen, scores, urgency = np.zeros(len(columns), bool), np.array(sizes), np.ones(rows, np.int64)
        _search(*matrix, costs, scores, urgency, rng.random(steps), chosen)
        found.append(chosen)
    best: list[int] = np.flatnonzero(min(found, key=lambda chosen: costs[chosen].sum())).tolist()
    return best


@kernel
def _search(
    column_start: Array,
    column_rows: Array,
    row_start: Array,
    row_columns: Array,
    costs: Array,
    scores: Array,
    urgency: Array,
    draws: Array,
    best: Array,
) -> None:
    """Take a step for each draw, and leave the cheapest cover in `best`.

    A column's score is the urgency of the rows that would change state if it were flipped.
    """
    rows, columns = len(urgency), len(costs)
    taken, flipped_at, covers = integers(columns), integers(columns), integers(rows)
    held, count, cost, record = integers(columns), 0, 0.0, np.inf
    bare, place, bare_count = integers(rows), integers(rows), rows
    for r in range(rows):
        bare[r] = place[r] = r
    step, added = 1, -1
    while step <= len(draws):
        if bare_count == 0 and cost < record:
            record = cost * (1 - 1e-12)
            for c in range(columns):
                best[c] = taken[c] == 1
        if count > 0 and (cost >= record or bare_count == 0):
            at = 0
            for i in range(1, count):
                if held[at] == added or (
                    held[i] != added and _ahead(held[i], held[at], -1, scores, costs, flipped_at)
                ):
                    at = i
            c, count = held[at], count - 1
            held[at], cost = held[count], cost - costs[c]
        else:
            for i in range(bare_count if record < np.inf else 0):
                urgency[bare[i]] += 1
                for j in range(row_start[bare[i]], row_start[bare[i] + 1]):
                    scores[row_columns[j]] += 1
            r = bare[int(draws[step - 1] * bare_count)]
            c = row_columns[row_start[r]]
            for j in range(row_start[r] + 1, row_start[r + 1]):
                d = row_columns[j]
                if flipped_at[c] == step or (
                    flipped_at[d] != step and _ahead(d, c, 1, scores, costs, flipped_at)
                ):
                    c = d
            held[count], added = c, c
            count, cost, step = count + 1, cost + costs[c], step + 1
        taken[c], flipped_at[c] = 1 - taken[c], step
        sign = 1 if taken[c] else -1
        for i in range(column_start[c], column_start[c + 1]):
            r = column_rows[i]
            others = covers[r] + taken[c] - 1
            covers[r] += sign
            if others <= 1:
                for j in range(row_start[r], row_start[r + 1]):
                    if row_columns[j] != c and taken[row_columns[j]] == others:
                        scores[row_columns[j]] -= sign * urgency[r]
            if others == 0 and taken[c]:
                bare_count -= 1
                bare[place[r]], place[bare[bare_count]] = bare[bare_count], place[r]
            elif others == 0:
                bare[bare_count], place[r] = r, bare_count
                bare_count += 1


@inner
def _ahead(c: int, d: int, sign: int, scores: Array, costs: Array, flipped_at: Array) -> bool:
    """Whether c has the higher score for its cost (the lower, for sign -1), or on a tie has waited longer."""
    lead = sign * (scores[c] * costs[d] - scores[d] * costs[c])
    return bool(lead > 0 or (lead == 0 and flipped_at[c] < flipped_at[d]))
