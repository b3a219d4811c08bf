"""The labelling model of each variant.

x[v][k] says that node v takes label k, and an edge is cut when its ends differ. A label may cover several
components. That does no harm, as splitting a part never breaks a condition; and each model says why its
labels are enough for every feasible cut.

The proofs run this code on symbolic sets and edges, which support one thing: a `for` loop, or a generator
inside `m.sum`, that uses each member at once. Do not measure, index or store their members.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, permutations
from math import isqrt
from typing import NamedTuple, TypeVar

from repcut.problem.instance import Numbered
from repcut.problem.weights import Weight

from .program import Linear, Program

Labelling = list[list[Linear]]
P = TypeVar("P", bound=Program)


class Given(NamedTuple):
    """What a model reads of an instance. `fixed` holds the fixed node, if there is one."""

    n: int
    edges: Iterable[tuple[int, int, Weight]]
    sets: Sequence[Iterable[int]]
    fixed: Iterable[int]
    barred: Sequence[Iterable[int]]


def all_to_all(m: Program, x: Labelling, given: Given) -> None:
    """All of T_i takes label i. A component that meets no set can take any label."""
    for i, T in enumerate(given.sets):
        for v in T:
            m.require(x[v][i] == 1)


def single_to_all(m: Program, x: Labelling, given: Given) -> None:
    """Label i, for the component of t_i, meets T_i and no other set. The last label takes the rest."""
    for i, T in enumerate(given.sets):
        m.require(m.sum(x[v][i] for v in T) >= 1)
    for i, j in permutations(range(len(given.sets)), 2):
        for v in given.sets[j]:
            m.require(x[v][i] == 0)


def single_to_single(m: Program, x: Labelling, given: Given) -> None:
    """Label i, for the component of t_i, meets T_i. The other components can take any label."""
    for i, T in enumerate(given.sets):
        m.require(m.sum(x[v][i] for v in T) >= 1)


def fixed_to_single(m: Program, x: Labelling, given: Given) -> None:
    """Label 0 is the component of the fixed node, and label 1, the rest, meets every set."""
    for s in given.fixed:
        m.require(x[s][0] == 1)
    for T in given.sets:
        m.require(m.sum(x[v][1] for v in T) >= 1)


def some_to_single(m: Program, x: Labelling, given: Given) -> None:
    """y says that t_j has label k, which then meets T_j and misses a member of every other set.

    Representatives may share a component. Number their components as they first appear, so that k <= j,
    and give the rest one more label.
    """
    T = given.sets
    for j in range(len(T)):
        y = [m.binary(f"y_{j}_{k}") for k in range(min(j + 1, m.labels))]
        m.require(m.sum(y) == 1)
        for k in range(len(y)):
            m.require(y[k] <= m.sum(x[v][k] for v in T[j]))
            for i in range(len(T)):
                if i != j:
                    m.require(y[k] <= m.sum(1 - x[v][k] for v in T[i]))


def some_to_some(m: Program, x: Labelling, given: Given) -> None:
    """No label holds all of T_i and T_j.

    Merge parts while that stays so. Then each two parts hold two sets, and a part holds at most one. So
    each part has a set of its own: inside it, or spanning it and one other part. That leaves at most q.
    """
    for S, T in combinations(given.sets, 2):
        for k in range(m.labels):
            m.require(m.sum(1 - x[v][k] for v in S) + m.sum(1 - x[v][k] for v in T) >= 1)


def some_to_all(m: Program, x: Labelling, given: Given) -> None:
    """y says that t_i^j has label k, which then meets T_i and avoids T_j.

    Number the components of the q(q-1) representatives as they first appear, and give the rest one more
    label.
    """
    T = given.sets
    for earlier, (i, j) in enumerate(permutations(range(len(T)), 2)):
        y = [m.binary(f"y_{i}_{j}_{k}") for k in range(min(earlier + 1, m.labels))]
        m.require(m.sum(y) == 1)
        for k in range(len(y)):
            m.require(y[k] <= m.sum(x[v][k] for v in T[i]))
            for v in T[j]:
                m.require(y[k] + x[v][k] <= 1)


def steiner_multicut(m: Program, x: Labelling, given: Given) -> None:
    """No label holds all of a set.

    Merge parts while that stays so. Then each two of the p parts hold a set of their own: p(p-1)/2 <= q.
    """
    for T in given.sets:
        for k in range(m.labels):
            m.require(m.sum(1 - x[v][k] for v in T) >= 1)


def lifted_cut(m: Program, x: Labelling, given: Given) -> None:
    """Terminal i takes label i, and no node takes a label outside its list."""
    all_to_all(m, x, given)
    for i, barred in enumerate(given.barred):
        for v in barred:
            m.require(x[v][i] == 0)


class Model(NamedTuple):
    demands: Callable[[Program, Labelling, Given], None]
    labels: Callable[[int, int], int]
    """How many labels suffice for n nodes and q sets."""


MODELS = {
    "all-to-all": Model(all_to_all, lambda n, q: q),
    "single-to-all": Model(single_to_all, lambda n, q: q + 1),
    "single-to-single": Model(single_to_single, lambda n, q: q),
    "fixed-to-single": Model(fixed_to_single, lambda n, q: 2),
    "some-to-single": Model(some_to_single, lambda n, q: min(n, q + 1)),
    "some-to-some": Model(some_to_some, lambda n, q: min(n, q)),
    "some-to-all": Model(some_to_all, lambda n, q: min(n, q * (q - 1) + 1)),
    "steiner-multicut": Model(steiner_multicut, lambda n, q: min(n, (1 + isqrt(1 + 8 * q)) // 2)),
    "lifted-cut": Model(lifted_cut, lambda n, q: q + 1),
}


def label_nodes(m: Program, n: int) -> Labelling:
    """Each node takes one label."""
    x = [[m.binary(f"x_{v}_{k}") for k in range(m.labels)] for v in range(n)]
    for v in range(n):
        m.require(m.sum(x[v]) == 1)
    return x


def charge_edges(m: Program, x: Labelling, given: Given) -> None:
    """d says that u has label k and v has not. In the relaxation they add up to half the L1 distance."""
    for u, v, weight in given.edges:
        for k in range(m.labels):
            d = m.binary(f"d_{u}_{v}_{k}", cost=weight)
            m.require(d >= x[u][k] - x[v][k])


def write_model(variant: str, given: Given, blank: Callable[[int], P]) -> P:
    """Write a variant's model into a program that `blank` makes for the number of labels."""
    model = MODELS[variant]
    m = blank(model.labels(given.n, len(given.sets)))
    x = label_nodes(m, given.n)
    model.demands(m, x, given)
    charge_edges(m, x, given)
    return m


def formulate(form: Numbered, weights: Sequence[Weight] | None = None) -> Program:
    """The model of an instance, with its own weights or with others in their place."""
    edges = zip(form.tails, form.heads, form.weights if weights is None else weights, strict=True)
    fixed = () if form.fixed is None else (form.fixed,)
    return write_model(form.variant, Given(form.n, edges, form.sets, fixed, form.barred), Program)
