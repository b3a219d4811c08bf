"""Weights under which no safe reduction applies, and yet a chosen cut is the only optimum.

Solvers run their safe rules first, and those solve most small instances outright. A wrong rule, bound or
pruning behind them is reached only by an instance that they leave alone. Each demand here is a row r with
r @ weights >= 1.
"""

from __future__ import annotations

from itertools import permutations, product

import numpy as np

from repcut.problem.instance import Numbered, numbered
from repcut.runtime.jit import Array

from .partitions import Cuts
from .posed import Posed

_ROUNDS = 60


def demands(instance: Posed) -> Array:
    """Rows that rule out the usual reductions."""
    if instance.problem == "hitting-set":
        return _no_dominated_element(instance)
    form = numbered(instance)
    return np.concatenate([_no_heavy_edge(form), _no_node_joins_a_terminal(form)])


def _no_heavy_edge(form: Numbered) -> Array:
    """No edge holds half the weight at a free node that has three edges or more."""
    incident, unit = _incidence(form), np.eye(len(form.tails), dtype=np.int64)
    rows = [incident[v] - 2 * unit[incident[v] > 0] for v in _free(form) if incident[v].sum() > 2]
    return np.concatenate([unit[:0], *rows])


def _no_node_joins_a_terminal(form: Numbered) -> Array:
    """Where a set is one node, its isolating cut is that node alone."""
    incident, free = _incidence(form), _free(form)
    terminals = [members[0] for members in form.sets if len(members) == 1 and len(form.sets) > 2]
    joining = np.array(list(product((0, 1), repeat=len(free))), np.int64)[1:]
    rows = [(joining @ incident[free] + incident[t]) % 2 - incident[t] for t in terminals]
    return np.concatenate([incident[:0], *rows])


def _incidence(form: Numbered) -> Array:
    nodes = np.arange(form.n)[:, None]
    return np.asarray((nodes == form.tails) | (nodes == form.heads), np.int64)


def _free(form: Numbered) -> list[int]:
    return sorted(set(range(form.n)).difference([form.fixed], *form.sets))


def _no_dominated_element(instance: Posed) -> Array:
    elements = [u if v == instance.fixed else v for u, v, _ in instance.edges]
    hits = [{i for i, members in enumerate(instance.sets) if v in members} for v in elements]
    unit = np.eye(len(elements), dtype=np.int64)
    rows = [unit[[b]] - unit[[a]] for a, b in permutations(range(len(hits)), 2) if set() < hits[a] < hits[b]]
    return np.concatenate([unit[:0], *rows])


def balanced(cuts: Cuts, targets: list[int], rows: Array, start: Array) -> tuple[Array, Array]:
    """For each target, shares of the weight that meet the rows and beat the other cuts, and the least slack.

    Multiplicative updates push all the targets at once against their worst rows. A slack below 0 is a miss.
    """
    table = np.concatenate([cuts.edges, rows]).astype(np.float32)
    is_cut = (np.arange(len(table)) < len(cuts)).astype(np.float32)
    own = table[targets]
    itself = np.zeros((len(targets), len(table)), np.float32)
    itself[range(len(targets)), targets] = 1
    shares = np.tile((start / start.sum()).astype(np.float32), (len(targets), 1))
    for turn in range(_ROUNDS + 1):
        slack = shares @ table.T - (shares * own).sum(axis=1, keepdims=True) * is_cut + itself
        least = slack.min(axis=1, keepdims=True)
        if turn < _ROUNDS:
            urgency = np.exp(np.maximum((least - slack) * (40 + 5 * turn), -30))
            urgency /= urgency.sum(axis=1, keepdims=True)
            shares *= np.exp((urgency @ table - (urgency @ is_cut)[:, None] * own) * (12 / (10 + turn)))
            shares /= shares.sum(axis=1, keepdims=True)
    return shares, least[:, 0]
