"""The charges for open demands as steps of a proof: a lemma for each group, and one sum."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from repcut.runtime.jit import Array

from ..bounds.charges import Charges, Open
from ..bounds.escapes import Escapes
from ..problem import Problem
from ..proof import Case, arcs_of
from ..state import State
from .branching import Node
from .logged import close_as_failing


def close_by_charges(case: Case, problem: Problem, node: Node, charges: Charges, limit: int) -> None:
    """Close a case whose bound the charges have raised to the limit: by home alone, or by all boundaries."""
    graph = problem.graph
    groups, escapes = charges.escapes(node.state, node.cuts, limit, room=4096)
    assert escapes is not None
    lemmas, first = [], 0
    for group, charge in zip(groups, escapes.charges, strict=True):
        if charge:
            lemmas.append((case.facts, 1))
            flows = list(_flows(escapes, range(first, first + len(group.undecided))))
            cheaper, case = case.assume(1 - charge, leaving=_reserved(problem, flows, charge) * [1, 1, 0, -1])
            homely = _exhaust(cheaper, problem, group, charge, flows)
            _refute(homely, problem, node.state, group, charges.none_whole)
        first += len(group.undecided)
    home = sum(escapes.charges) + (0 if node.cuts[0] is None else node.cuts[0].value)
    isolating = [
        (label, arcs_of(graph.tails, graph.heads, graph.weights - cut.residual[graph.forward]))
        for label, cut in enumerate(node.cuts[:1] if home >= limit else node.cuts)
        if cut is not None
    ]
    case.sum([(0, 1 if home >= limit else 2), *lemmas], isolating)


Flow = tuple[int, Array, Array]
"""A value, arcs and their amounts."""


def _flows(escapes: Escapes, positions: range) -> Iterator[Flow]:
    for position in positions:
        _, arcs, amounts = escapes.flows[escapes.flows[:, 0] == position].T
        yield int(escapes.values[position]) << escapes.shift, arcs, amounts.astype(object) << escapes.shift


def _reserved(problem: Problem, flows: list[Flow], charge: int) -> Array:
    """Entries (tail, head, 0, capacity) that hold any of the flows, once it is scaled down to the charge."""
    arcs, entry = np.unique(np.concatenate([arcs for _, arcs, _ in flows]), return_inverse=True)
    most = np.zeros(len(arcs), object)
    np.maximum.at(most, entry, np.concatenate([amounts for *_, amounts in flows]))
    return np.insert(_entries(problem, arcs, np.minimum(most, np.array(charge, object))), 2, 0, axis=1)


def _entries(problem: Problem, arcs: Array, amounts: Array) -> Array:
    graph = problem.graph
    return np.column_stack([graph.to[graph.rev[arcs]], graph.to[arcs], amounts])


def _exhaust(case: Case, problem: Problem, group: Open, charge: int, flows: list[Flow]) -> Case:
    """If less than the charge leaves home, each member in turn is at home. Returns the case where all are."""
    too_little = case.facts - 1
    for v, (value, arcs, amounts) in zip(group.undecided.tolist(), flows, strict=True):
        case, away = case.split(v, 0)
        fact, flow = (1, 1) if value == charge else (value, charge)
        away.sum([too_little, fact], [(0, _entries(problem, arcs, amounts * flow))])
    return case


def _refute(case: Case, problem: Problem, state: State, group: Open, none_whole: int | None) -> None:
    at_home = state.join(group.undecided, 0)
    if none_whole is not None and problem.demands.hold(at_home.finest(problem.graph.n)):
        case.sum([none_whole + group.number, 1])
    else:
        close_as_failing(case, problem.demands, at_home, problem.graph.n)


def by_whole_set(problem: Problem, state: State, case: Case) -> Iterator[tuple[State, Case, int | None]]:
    """The cases where home holds a set whole, and last the one where it holds none, with `none_whole`.

    In each, all the other sets must leave home. So the charges need not spare one, which no step could say.
    """
    n, none_whole = problem.graph.n, case.facts
    for members in problem.demands.groups:
        fact = case.facts
        whole, case = case.assume(len(members), inside=[(v, 0, 1) for v in members.tolist()])
        undecided = members[state.parts(n)[members] < 0]
        for v in undecided.tolist():
            whole, away = whole.split(v, 0)
            away.sum([fact, 1])
        at_home = state.join(undecided, 0)
        if problem.demands.hold(at_home.finest(n)):
            yield at_home, whole, None
        else:
            close_as_failing(whole, problem.demands, at_home, n)
    yield state, case, none_whole
