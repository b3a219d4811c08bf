"""Each reduction maps feasible solutions to feasible solutions of the same weight, and back.

Most reductions keep the graph, add isolated nodes and build new sets. Their constructions run here on
symbolic sets, and z3 shows that source and target have the same feasible partitions. A construction that
compares nodes cannot be run that way, so it is run on every input up to the size.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple, NoReturn

import networkx as nx

from repcut import approx
from repcut.approx.reductions import constructions as shipped
from repcut.problem.instance import Instance, Node, from_edges
from repcut.problem.verify import verify

from .definitions import Partition, Problem, Relation, Subset, connected, feasible, sizes
from .outcome import Refuted, Unknown
from .prover import Formula, Prover, holds


class _Opaque:
    """Stands for all members of a symbolic set. A construction may copy it, but not look at it."""

    def __init__(self, members: Subset, in_sample: Iterable[Node]) -> None:
        self.members, self.in_sample = members, in_sample

    def _refuse(self, *_: object) -> NoReturn:
        raise Unknown("the construction inspects a set, which cannot be followed symbolically")

    __eq__ = __hash__ = __bool__ = __lt__ = __getitem__ = _refuse

    def __iter__(self) -> Iterator[_Opaque]:
        yield self


class _Rewriting(NamedTuple):
    source: str
    construction: Callable[[list[Any], Any, list[Any]], list[list[Any]]]
    """The target's sets, from the source's sets, its fixed node and the new nodes."""


REWRITINGS = {
    "fixed_to_single_to_some_to_single": _Rewriting(
        "fixed-to-single", lambda sets, s, new: shipped.some_to_single_sets(sets, s)
    ),
    "fixed_to_single_to_some_to_all": _Rewriting(
        "fixed-to-single", lambda sets, s, new: shipped.some_to_all_sets(sets, s, new)
    ),
    "fixed_to_single_to_steiner_multicut": _Rewriting(
        "fixed-to-single", lambda sets, s, new: shipped.fixed_to_steiner_sets(sets, s)
    ),
    "steiner_multicut_to_some_to_some": _Rewriting(
        "steiner-multicut", lambda sets, s, new: shipped.some_to_some_sets(sets)
    ),
    "some_to_some_to_steiner_multicut": _Rewriting(
        "some-to-some", lambda sets, s, new: shipped.steiner_sets(sets) or [new]
    ),
}


def _complete(variant: str, n: int, sets: Sequence[Sequence[int]]) -> Instance:
    """An instance on the complete graph, where the weight of a cut tells its edges."""
    edges = [(u, v, 2**e) for e, (u, v) in enumerate(combinations(range(n), 2))]
    return from_edges(edges, variant, sets, nodes=range(n), fixed=0 if variant == "fixed-to-single" else None)


def _require_same_edges(source: Instance, reduction: approx.Reduction) -> None:
    kept = reduction.target.edges == source.edges and all(
        reduction.forward([(u, v)]) == reduction.backward([(u, v)]) == ((u, v),) for u, v, _ in source.edges
    )
    if not kept:
        raise Refuted("the reduction changes the edges or the cut", instance=source.to_dict())


def _require_equal(z: Prover, given: Formula, source: Formula, target: Formula, example: Any) -> None:
    if (model := z.find(given, source != target)) is not None:
        sides = ("source", "target") if holds(model, source) else ("target", "source")
        raise Refuted("a solution is feasible in the {} but not in the {}".format(*sides), **example(model))


def _fixed_sets(z: Prover, target: Instance) -> list[Subset]:
    return [[z.constant(v in members) for v in target.nodes] for members in target.sets]


def prove_rewriting(z: Prover, name: str, nodes: int, sets: int) -> None:
    for n, q in sizes(nodes, sets):
        _prove_rewriting(z, name, n, q)


def _prove_rewriting(z: Prover, name: str, n: int, q: int) -> None:
    """One run of the public function gives the target's variant and new nodes, and must match."""
    variant, construction = REWRITINGS[name]
    sample = _complete(variant, n, [range(min(i, n - 1), n) for i in range(q)])
    reduction = getattr(approx, name)(sample)
    _require_same_edges(sample, reduction)
    new = list(reduction.target.nodes[n:])
    source, valid = Problem.any(z, variant, n, q)
    partition, padding, everyone = Partition(z, n), [z.false] * len(new), range(n + len(new))
    built = construction(
        [_Opaque([*members, *padding], sample.sets[i]) for i, members in enumerate(source.sets)],
        _Opaque([*source.fixed, *padding], [sample.fixed]),
        [_Opaque([z.constant(u == v) for u in everyone], [node]) for v, node in enumerate(new, n)],
    )
    on_sample = [{v for piece in pieces for v in piece.in_sample} for pieces in built]
    if on_sample != list(map(set, reduction.target.sets)):
        raise Unknown("the reduction's sets are not those that its construction gives symbolically")
    unions = [[z.any(piece.members[v] for piece in pieces) for v in everyone] for pieces in built]
    together = [
        [partition.together[u][v] if max(u, v) < n else z.constant(u == v) for v in everyone]
        for u in everyone
    ]
    _require_equal(
        z,
        z.all([valid, partition.valid, partition.in_order]),
        feasible(z, source, partition.together),
        feasible(z, Problem(reduction.target.variant, unions, ()), together),
        lambda model: source.example(model, partition.together),
    )


def prove_k_cut(z: Prover, nodes: int) -> None:
    for n, k in sizes(nodes, nodes):
        _prove_k_cut(z, n, k)


def _prove_k_cut(z: Prover, n: int, k: int) -> None:
    source = _complete("single-to-single", n, [range(n)])
    reduction = approx.k_cut_to_single_to_single(source.to_networkx(), k)
    _require_same_edges(source, reduction)
    target = Problem(reduction.target.variant, _fixed_sets(z, reduction.target), [z.false] * n)
    partition = Partition(z, n)
    firsts = [(z.no(z.any(partition.together[v][:v])), 1) for v in range(n)]
    _require_equal(
        z,
        partition.valid,
        z.at_least(firsts, k),
        feasible(z, target, partition.together),
        lambda model: target.example(model, partition.together) | {"k": k},
    )


def prove_hitting_set(z: Prover, elements: int, sets: int) -> None:
    for n, q in sizes(elements, sets):
        _prove_hitting_set(z, n, q)


def _prove_hitting_set(z: Prover, n: int, q: int) -> None:
    """The graph and the maps are those of one run, whose sets must pass through unchanged."""
    family = [list(range(min(i, n - 1), n)) for i in range(q)]
    reduction = approx.hitting_set_to_fixed_to_single(family, {e: 2**e for e in range(n)})
    star = reduction.target
    if list(map(sorted, star.sets)) != family:  # type: ignore[arg-type]
        raise Unknown("the reduction changes the sets")
    chosen = {e: z.flag(f"{e} is chosen") for e in range(n)}
    kept: nx.Graph[Any] = nx.Graph()
    for e, flag in chosen.items():
        cut = reduction.forward([e])
        if verify(star, cut).weight != 2**e or reduction.backward(cut) != (e,):
            raise Refuted("an element and its edge do not match", sets=family, element=e)
        kept.add_edges_from(cut, flag=z.no(flag))
    if kept.number_of_edges() != len(star.edges):
        raise Refuted("an edge stands for no element", sets=family)
    adjacent = [[kept.get_edge_data(u, v, {}).get("flag", z.false) for v in star.nodes] for u in star.nodes]
    holding = [{e: z.flag(f"{e} in set {i}") for e in range(n)} for i in range(q)]
    target = Problem(
        star.variant,
        [[members.get(v, z.false) for v in star.nodes] for members in holding],  # type: ignore[call-overload]
        [z.constant(v == star.fixed) for v in star.nodes],
    )

    def true(model: Any, flags: dict[int, Formula]) -> list[int]:
        return [e for e, flag in flags.items() if holds(model, flag)]

    _require_equal(
        z,
        z.all(z.any(members.values()) for members in holding),
        z.all(z.any(z.all([members[e], chosen[e]]) for e in range(n)) for members in holding),
        feasible(z, target, connected(z, adjacent)),
        lambda model: {"sets": [true(model, members) for members in holding], "chosen": true(model, chosen)},
    )


def _families(n: int, q: int) -> Iterator[tuple[tuple[int, ...], ...]]:
    subsets = [members for size in range(1, n + 1) for members in combinations(range(n), size)]
    return product(subsets, repeat=q)


def prove_contraction(z: Prover, nodes: int, sets: int) -> None:
    """z3 shows that merging each set is right, and enumeration that the shipped code merges just that."""
    for n, q in sizes(nodes, sets):
        _prove_merging_right(z, n, q)
        for family in _families(n, q):
            z.queries += 1
            if not _merges_each_set(family, shipped.multiway_image(family)):
                instance = _complete("all-to-all", n, family).to_dict()
                raise Refuted("the reduction does not merge each set into one terminal", instance=instance)
    source = _complete("all-to-all", 5, [[0, 1], [2, 3]])
    reduction = approx.all_to_all_to_multiway_cut(source)
    _require_cuts_to_map_back(source, reduction)
    if not all(_survives(source, reduction, cut) for cut in _cuts(source) if verify(source, cut)):
        raise Refuted("a feasible cut maps to an infeasible or dearer one", instance=source.to_dict())


def _merges_each_set(family: Sequence[Sequence[int]], image: dict[int, int]) -> bool:
    terminals = [image[members[0]] for members in family]
    if sum(map(len, family)) > len(set().union(*family)):
        return len(set(terminals)) < len(family)  # the source is infeasible, so the target must be
    chosen = list(zip(terminals, family, strict=True))
    merged = {v: terminal for terminal, members in chosen for v in members}
    return image == merged and all(terminal in members for terminal, members in chosen)


def _prove_merging_right(z: Prover, n: int, q: int) -> None:
    source, valid = Problem.any(z, "all-to-all", n, q)
    partition = Partition(z, n)
    terminals = [[z.flag(f"{v} is terminal {i}") for v in range(n)] for i in range(q)]
    inside = (z.implies(t[v], T[v]) for t, T in zip(terminals, source.sets, strict=True) for v in range(n))
    merged: Relation = [
        [z.any([partition.together[u][v], *(z.all([T[u], T[v]]) for T in source.sets)]) for v in range(n)]
        for u in range(n)
    ]
    _require_equal(
        z,
        z.all([valid, partition.valid, partition.in_order, *map(z.one_of, terminals), *inside]),
        feasible(z, source, partition.together),
        feasible(z, Problem("all-to-all", terminals, ()), connected(z, merged)),
        lambda model: source.example(model, partition.together),
    )


def prove_guessing(z: Prover, nodes: int) -> None:
    """Theorem 6.8 for two sets, by enumeration: no guess gives a cut that maps back to an infeasible one,
    and each feasible cut maps forward under some guess."""
    for n in range(1, nodes + 1):
        for family in _families(n, 2):
            source = _complete("some-to-all", n, family)
            missed = [cut for cut in _cuts(source) if verify(source, cut)]
            for s, t in product(*family):
                for classes in [[[s]]] if s == t else [[[s, t]], [[s], [t]]]:
                    z.queries += 1
                    reduction = approx.some_to_all_to_lifted_cut(source, [[None, s], [t, None]], classes)
                    if reduction is not None:
                        _require_cuts_to_map_back(source, reduction)
                        missed = [cut for cut in missed if not _survives(source, reduction, cut)]
            if missed:
                raise Refuted("no guess keeps a feasible cut", instance=source.to_dict(), cut=missed[0])


def _require_cuts_to_map_back(source: Instance, reduction: approx.Reduction) -> None:
    for cut in _cuts(reduction.target):
        if verdict := verify(reduction.target, cut):
            back = verify(source, reduction.backward(cut))
            if not back or back.weight != verdict.weight:
                sides = {"instance": source.to_dict(), "target": reduction.target.to_dict()}
                raise Refuted(
                    "a feasible cut maps back to an infeasible one, or changes weight", **sides, cut=cut
                )


def _survives(source: Instance, reduction: approx.Reduction, cut: list[list[Any]]) -> bool:
    verdict = verify(reduction.target, reduction.forward(cut))
    return verdict.feasible and verdict.weight <= verify(source, cut).weight


def _cuts(instance: Instance) -> Iterator[list[list[Any]]]:
    """The cut of each partition of the nodes."""
    partitions: list[list[int]] = [[]]
    for _ in instance.nodes:
        partitions = [[*parts, p] for parts in partitions for p in range(max(parts, default=-1) + 2)]
    for parts in partitions:
        part = dict(zip(instance.nodes, parts, strict=True))
        yield [[u, v] for u, v, _ in instance.edges if part[u] != part[v]]
