"""The approximation ratios, on random instances and on neighbours of those where they are nearly tight."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

import networkx as nx
from hypothesis import strategies as st

from repcut import approx
from repcut.front_door import solve
from repcut.problem.instance import Instance, positions
from repcut.problem.weights import Weight

from .. import families
from ..generating.oracle import best, finished
from ..strategies import gap_instances, instances
from .roundings import ALPHA
from .running.cases import varied
from .running.claim import TRIVIAL, Claim, Seen, Violation, chance, listed, require, sampled, within

Bound = Callable[[Instance], Weight | float]
_LP_TOLERANCE = 1e-6


class _Tight(NamedTuple):
    method: str
    instance: Instance


def _two_less(instance: Instance) -> Weight:
    return max(Fraction(1), 2 - Fraction(2, len(instance.sets)))


def _ratio(weight: Weight | None, optimum: Weight | None, bound: Weight | float, who: str) -> Seen:
    require((weight is None) == (optimum is None), f"{who} is wrong about feasibility")
    if weight is None or optimum is None:
        return TRIVIAL
    if weight > bound * optimum:
        worst = (Fraction(weight, optimum), bound) if optimum else None
        raise Violation(f"{who} pays {weight}, over {bound} times the optimum {optimum}", worst)
    return Seen(True, Fraction(weight, optimum), bound) if optimum else TRIVIAL


def keeps(method: str, bound: Bound, instance: Instance) -> Seen:
    """The method's answer is within the bound of the optimum, and it states that bound as its guarantee."""
    if method == "tree-greedy" and not nx.is_forest(instance.to_networkx()):
        return TRIVIAL
    result = finished(solve(instance, method=method, seed=chance(instance).getrandbits(32)))
    seen = _ratio(result.weight, best(instance).weight, bound(instance), method)
    if result.weight is not None:
        within(result.lower_bound or 0, best(instance).weight or 0, f"the lower bound of {method}")
        stated = result.guarantee
        require(stated == bound(instance), f"{method} guarantees {stated}, not {bound(instance)}")
        require(stated != 1 or result.status == "optimal", f"{method} is exact, and does not prove it")
    return seen


def _tight_cases() -> Iterator[_Tight]:
    for k in (3, 4, 8, 16):
        yield _Tight("isolating-cuts", families.pendant_cycle(k))
        yield _Tight("isolating-cuts", families.pendant_cycle(k, variant="single-to-all"))
        yield _Tight("gomory-hu", families.pendant_cycle(k, variant="single-to-single"))


def _is_tight(case: _Tight) -> Seen:
    method, instance = case
    bound = 2 if instance.variant == "single-to-all" else _two_less(instance)
    seen = _ratio(finished(solve(instance, method=method)).weight, best(instance).weight, bound, method)
    require((seen.ratio or 0) >= bound * Fraction(99, 100), f"the ratio is only {seen.ratio} of {bound}")
    return seen


def relaxes(instance: Instance, length: Fraction | int = Fraction(1, 2)) -> Seen:
    """The LP's point is priced here, with an edge as long as `length` times the L1 distance."""
    optimum = best(instance).weight
    if optimum is None:
        return TRIVIAL
    lp, place = approx.relaxation(instance), positions(instance)
    value = sum(
        float(w * length * abs(lp.points[place[u]] - lp.points[place[v]]).sum()) for u, v, w in instance.edges
    )
    slack = _LP_TOLERANCE * (1 + float(optimum))
    require(value <= optimum + slack, f"the LP's value is {value:.6g}, above the optimum {optimum}")
    require(abs(value - lp.value) <= slack, f"the LP's point costs {value:.6g}, not {lp.value:.6g}")
    within(lp.lower_bound, optimum, "the LP's proved bound")
    within(value, lp.lower_bound, "the LP's value, against its proved bound,", slack)
    within(optimum, float(ALPHA) * value, "the optimum", slack)
    return Seen(value < optimum - slack, round(optimum / value, 6), ALPHA) if optimum else TRIVIAL


def _uniform_metric_labeling(instance: Instance) -> Seen:
    """The instance lends its graph. The lists are drawn freely, so Conditions A and B need not hold."""
    rng, nodes = chance(instance), instance.nodes
    lists = {v: rng.sample(range(4), rng.choice([1, 2, 2, 3])) for v in nodes}
    given = {v: labels for v, labels in lists.items() if v == nodes[0] or rng.random() < 0.9}
    lists = dict.fromkeys(nodes, sorted(set[int]().union(*given.values()))) | given

    def cost(labels: tuple[object, ...]) -> Weight:
        label = dict(zip(nodes, labels, strict=True))
        return sum(w for u, v, w in instance.edges if label[u] != label[v])

    found = approx.uniform_metric_labeling(instance.to_networkx(), given)
    require(all(found.labels[v] in lists[v] for v in nodes), f"a label is not on its list in {lists}")
    weight, optimum = cost(tuple(found.labels[v] for v in nodes)), min(map(cost, product(*lists.values())))
    require(found.lower_bound <= optimum, f"the lower bound is above the optimum {optimum} for {lists}")
    require(found.weight == weight, f"the labels cost {weight}, not {found.weight}, for {lists}")
    require(found.guarantee == 2, f"the guarantee is {found.guarantee} for {lists}")
    within(found.relaxation.lower_bound, found.lower_bound, "the LP's bound, before it is rounded up,")
    within(found.relaxation.value, found.lower_bound, "the LP's value", _LP_TOLERANCE * (1 + float(optimum)))
    return _ratio(weight, optimum, 2, f"Algorithm 1 with the lists {lists}")


def steered(variant: str, max_sets: int = 4) -> st.SearchStrategy[Instance]:
    hard = gap_instances(variant, max_nodes=10 if variant == "lifted-cut" else 8)
    return hard | instances(variant, min_nodes=3, min_sets=2, max_sets=max_sets, allow_infeasible=False)


def _claim(method: str, variant: str, source: str, ratio: str, examples: int) -> Claim:
    bounds: dict[str, Bound] = {
        "1": lambda _: 1,
        "2": lambda _: 2,
        "2 - 2/q": _two_less,
    }
    statement = f"{method} {'is optimal' if ratio == '1' else f'is within {ratio}'} for {variant}"
    name, test = f"ratio-{method}-{variant}", partial(keeps, method, bounds[ratio])
    if method == "tree-greedy":
        trees = varied(variant, min_nodes=3, max_nodes=9, min_sets=2, max_sets=5, shape="tree")
        return sampled(name, source, f"{statement} on trees.", trees, test, examples)
    cases = varied(variant, min_nodes=4, max_sets=4, hard=0.2)
    return sampled(name, source, f"{statement}.", cases, test, examples, steered(variant))


CLAIMS = [
    _claim("isolating-cuts", "all-to-all", "Section 1.1", "2 - 2/q", 200),
    _claim("isolating-cuts", "single-to-all", "Theorem 4.3", "2", 200),
    _claim("tree-greedy", "single-to-single", "Theorem 5.3", "1", 150),
    _claim("gomory-hu", "single-to-single", "Theorem 5.6", "2 - 2/q", 200),
    _claim("guess-and-cut", "fixed-to-single", "Proposition 6.4", "1", 200),
    sampled(
        "ratio-uniform-metric-labeling",
        "Algorithm 1",
        "Kleinberg and Tardos's rounding of UML-LP is within 2.",
        varied("single-to-single", min_nodes=4, max_nodes=7, max_sets=1, shape="connected")
        | varied("single-to-single", min_nodes=4, max_nodes=6, max_sets=1, weights=(1, Fraction(2, 3))),
        _uniform_metric_labeling,
        150,
    ),
    listed(
        "ratio-tight",
        "Section 1.1, Theorems 4.3 and 5.6",
        "On a cycle with pendant terminals, the ratios 2 - 2/q and 2 are reached to within 1%.",
        _tight_cases,
        _is_tight,
    ),
    sampled(
        "relaxation",
        "CKR-LP and LIFT-LP, repaired",
        "With half the L1 distance, the optimum is from 1 to 1.2965 times the LP's value.",
        varied("all-to-all", hard=0.5) | varied("lifted-cut", hard=0.5),
        relaxes,
        60,
        steered("all-to-all") | steered("lifted-cut"),
    ),
]
