"""Instances on which a relaxation or an algorithm is not exact.

Small random graphs nearly always have an integral LP, where any rounding is optimal. These do not.

The Multiway Cut families take a `variant`: any but `fixed-to-single`, all with the same optimum. Each
terminal is then a set, or for `steiner-multicut` each pair of terminals is.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from repcut.problem.arguments import require_whole
from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance, from_edges
from repcut.problem.weights import Weight, exact

__all__ = [
    "angelidakis",
    "calinescu_karloff_rabani",
    "dahlhaus",
    "freund_karloff",
    "karger",
    "ladder",
    "pendant_cycle",
    "six_parts",
    "vertex_cover",
]

_Edge = tuple[int, int, Weight]
_Point = tuple[int, ...]
_SIDES = ((0, 1, 2), (0, 2, 1), (1, 2, 0))


def calinescu_karloff_rabani(*, variant: str = "all-to-all") -> Instance:
    """Three terminals and a node for each pair of them. The LP value is 15/2 and the optimum 8."""
    return _pair_graph(3, 2, 1, variant)


def freund_karloff(k: int, *, variant: str = "all-to-all") -> Instance:
    """k terminals and a node for each pair. The LP value is k(k-1)(7k-6)/4 and the optimum 2k(k-1)²."""
    require_whole(k, "k", 3)
    return _pair_graph(k, 2 * k, 3, variant)


def karger(n: int, *, variant: str = "all-to-all") -> Instance:
    """Karger, Klein, Stein, Thorup and Young's triangle of side 3n. LP value 11n + 1, optimum 12n."""
    require_whole(n, "n", 1)
    side = 3 * n
    node = _triangle(side)
    paths: Counter[tuple[int, int]] = Counter()
    for i, j, third in _SIDES:
        for depth in [0] * n + list(range(1, 2 * n + 1)):
            point = tuple(side * (axis == i) for axis in range(3))
            for move in [(i, third)] * depth + [(i, j)] * (side - depth) + [(third, j)] * depth:
                u, v = sorted((node[point], node[point := _moved(point, *move)]))
                paths[u, v] += 1
    return _multiway([(u, v, count) for (u, v), count in sorted(paths.items())], range(3), variant)


def angelidakis(n: int) -> Instance:
    """Angelidakis, Makarychev and Manurangsi's triangle of side n, a multiple of 3, as `lifted-cut`.

    The LP value is 5n/3 + 1 and the optimum 2n.
    """
    require_whole(n, "n", 3)
    if n % 3:
        raise InputError(f"n must be a multiple of 3, not {n}")
    node, rim = _triangle(n), 2 * n // 3
    edges = []
    for point, other, third in _steps(node):
        weight = int(point[third] <= rim) if point[third] else max(1, max(*point, *other) - rim)
        edges.append((node[point], node[other], weight))
    lists = {v: [*(i + 1 for i in range(3) if point[i]), 4] for point, v in node.items() if v >= 3}
    return from_edges(edges, "lifted-cut", [[0], [1], [2]], nodes=node.values(), lists=lists)


def ladder(n: int = 33) -> Instance:
    """`lifted-cut` with two terminals on the triangle of side n, a multiple of 11, against Theorem 3.1.

    Each node may take the labels where its triple is positive, and label 3. A light grid makes the triples,
    over n, the LP's only optimum. Nearly all the weight is on a ladder: the side between the terminals, the
    line where the last coordinate is 5n/11, and two rungs between them. With Sharma and Vondrák's constants,
    Algorithm 7 as printed pays 1.30089 times the optimum in expectation for n = 66, and 1.29672 for n = 33.
    """
    require_whole(n, "n", 11)
    if n % 11:
        raise InputError(f"n must be a multiple of 11, not {n}")
    node, height, offset, heavy = _triangle(n), 5 * n // 11, 7 * n // 33, 20_000
    edges = []
    for point, other, third in _steps(node):
        rail = third == 2 and point[2] in (0, height)
        rung = third != 2 and point[third] == offset and other[2] <= height
        light = 2 * n if third == 2 and point[2] == 0 else 1
        edges.append((node[point], node[other], light + heavy * (2 * rail + rung)))
    lists = {v: [*(i + 1 for i in range(2) if point[i]), 3] for point, v in node.items() if v >= 2}
    return from_edges(edges, "lifted-cut", [[0], [1]], nodes=node.values(), lists=lists)


def dahlhaus(*, variant: str = "all-to-all") -> Instance:
    """The gadget with which Dahlhaus et al. prove three terminals NP-hard. The optimum is 27."""
    light = [(*divmod(ends, 10), 1) for ends in (23, 28, 36, 46, 47, 78)]
    heavy = [(*divmod(ends, 10), 4) for ends in (12, 13, 14, 17, 25, 39, 45, 56, 58, 69, 79, 89)]
    return _multiway(light + heavy, (1, 5, 9), variant)


def pendant_cycle(k: int, epsilon: object = Fraction(1, 100), *, variant: str = "all-to-all") -> Instance:
    """A unit k-cycle with a terminal hung from each node by an edge of weight 2 - epsilon.

    The optimum is k, but isolating cuts and the Gomory-Hu tree both pay (k - 1)(2 - epsilon).
    """
    require_whole(k, "k", 3)
    pendant = 2 - exact(epsilon)
    if not Fraction(k, k - 1) <= pendant < 2:
        raise InputError(f"epsilon must be above 0 and at most {Fraction(k - 2, k - 1)}, not {show(epsilon)}")
    cycle: list[_Edge] = [(k + i, k + (i + 1) % k, 1) for i in range(k)]
    return _multiway([*((i, k + i, pendant) for i in range(k)), *cycle], range(k), variant)


def six_parts() -> Instance:
    """`some-to-all` with four sets on the unit K6. All 15 edges must go, so q + 1 labels are too few."""
    edges = [(u, v, 1) for u, v in combinations(range(6), 2)]
    return from_edges(edges, "some-to-all", [[0, 1, 2, 5], [0, 2, 3, 5], [0, 4, 5], [2, 4, 5]])


def vertex_cover(k: int) -> Instance:
    """`fixed-to-single` on a unit star of k leaves, every two of them a set. LP value k/2, optimum k - 1."""
    require_whole(k, "k", 2)
    leaves = range(1, k + 1)
    return from_edges([(0, leaf, 1) for leaf in leaves], "fixed-to-single", combinations(leaves, 2), fixed=0)


def _multiway(edges: Sequence[_Edge], terminals: Iterable[int], variant: str) -> Instance:
    if variant == "fixed-to-single":
        raise InputError("a Multiway Cut family has no fixed-to-single form; the vertex cover family has")
    sets = combinations(terminals, 2 if variant == "steiner-multicut" else 1)
    return from_edges(edges, variant, sets, nodes=sorted({v for edge in edges for v in edge[:2]}))


def _pair_graph(k: int, outer: int, inner: int, variant: str) -> Instance:
    node = {pair: v for v, pair in enumerate(combinations(range(k), 2), k)}
    edges = [(terminal, v, outer) for pair, v in node.items() for terminal in pair]
    for terminal in range(k):
        around = [v for pair, v in node.items() if terminal in pair]
        edges += [(u, v, inner) for u, v in combinations(around, 2)]
    return _multiway(edges, range(k), variant)


def _triangle(side: int) -> dict[_Point, int]:
    """A number for each triple that sums to `side`, the three corners first."""
    points = [(a, b, side - a - b) for a in range(side, -1, -1) for b in range(side - a, -1, -1)]
    return {point: v for v, point in enumerate(sorted(points, key=lambda point: side not in point))}


def _steps(points: Iterable[_Point]) -> list[tuple[_Point, _Point, int]]:
    """Each edge of a triangular grid: its ends, and the coordinate that is the same at both."""
    return [(point, _moved(point, i, j), third) for point in points for i, j, third in _SIDES if point[i]]


def _moved(point: _Point, source: int, target: int) -> _Point:
    return tuple(x - (axis == source) + (axis == target) for axis, x in enumerate(point))
