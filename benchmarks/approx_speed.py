"""The speed of `isolating-cuts` and `gomory-hu`, with 10 sets of 10 random candidates.

python benchmarks/approx_speed.py networkx [--nodes 5000]    beside the same algorithms on networkx's flows
python benchmarks/approx_speed.py scale [--edges 1000000]    time and peak memory, a process for each run

The graphs are a square grid and a random graph of average degree 10, with weights from 1 to 100. In the
"districts" grid heavy edges tie each candidate to a 5 by 5 block, so its flows travel far.
Times are CPU seconds.
"""

import argparse
import math
import multiprocessing
import random
import resource
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import networkx as nx

import repcut

FAMILIES = ("grid", "districts", "random")
RUNS = (
    ("isolating-cuts", "all-to-all"),
    ("isolating-cuts", "single-to-all"),
    ("gomory-hu", "single-to-single"),
)


def generate(family: str, variant: str, n: int) -> dict[str, Any]:
    rng, side = random.Random(0), math.isqrt(n - 1) + 1
    if family == "random":
        pairs = [(v, rng.randrange(n)) for v in range(n) for _ in range(5)]
    else:
        n = side * side
        pairs = [(v, v + 1) for v in range(n) if (v + 1) % side] + [(v, v + side) for v in range(n - side)]
    edges = [[u, v, rng.randint(1, 100)] for u, v in pairs if u != v]
    candidates = rng.sample(range(n), 100)
    if family == "districts":
        blocks = rng.sample([(x, y) for x in range(0, side - 4, 5) for y in range(0, side - 4, 5)], 100)
        candidates = [x * side + y for x, y in blocks]
        edges += [
            [t, t + i * side + j, 10_000] for t in candidates for i in range(5) for j in range(5) if i or j
        ]
    return {"variant": variant, "edges": edges, "sets": [candidates[i::10] for i in range(10)]}


def separate(graph: nx.Graph, sources: Iterable[int], sinks: Iterable[int]) -> tuple[int, set[int]]:
    """A minimum cut by networkx's default flow. An edge without a weight has infinite capacity."""
    graph.add_edges_from([*(("source", v) for v in sources), *(("sink", v) for v in sinks)])
    value, (side, _) = nx.minimum_cut(graph, "source", "sink", capacity="weight")
    graph.remove_nodes_from(["source", "sink"])
    return value, side - {"source"}


def flows_on_networkx(instance: repcut.Instance, graph: nx.Graph) -> None:
    """The flows that the algorithm needs, and nothing else of it, so the comparison favours networkx."""
    candidates = [v for members in instance.sets for v in members]
    if instance.variant == "single-to-single":
        parent = dict.fromkeys(candidates, candidates[0])
        for s in candidates[1:]:
            t = parent[s]
            side = separate(graph, [s], [t])[1]
            parent.update({v: s for v in candidates if v != s and v in side and parent[v] == t})
        return
    for members in instance.sets:
        for sources in [members] if instance.variant == "all-to-all" else [[v] for v in members]:
            separate(graph, sources, [v for v in candidates if v not in members])


def timed(function: Callable[..., object], *arguments: Any, **options: Any) -> float:
    started = time.process_time()
    function(*arguments, **options)
    return time.process_time() - started


def beside_networkx(families: list[str], nodes: int) -> None:
    print(f"{'graph':11}{'method':16}{'variant':18}{'repcut s':>10}{'networkx s':>12}{'ratio':>7}")
    for family in families:
        for method, variant in RUNS:
            instance = repcut.Instance.from_dict(generate(family, variant, nodes))
            ours = sorted(timed(repcut.solve, instance, method=method) for _ in range(5))[2]
            theirs = timed(flows_on_networkx, instance, instance.to_networkx())
            print(
                f"{family:11}{method:16}{variant:18}{ours:10.3f}{theirs:12.1f}{theirs / ours:7.0f}",
                flush=True,
            )


def measure(family: str, method: str, variant: str, edges: int) -> str:
    data = generate(family, variant, edges // (5 if family == "random" else 2))
    seconds = timed(lambda: repcut.solve(repcut.Instance.from_dict(data), method=method))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return f"{family:11}{method:16}{variant:18}{len(data['edges']):9}{seconds:9.1f}{megabytes:7}"


def at_scale(families: list[str], edges: int) -> None:
    print(f"{'graph':11}{'method':16}{'variant':18}{'edges':>9}{'seconds':>9}{'MB':>7}")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for family in families:
            for method, variant in RUNS:
                print(pool.submit(measure, family, method, variant, edges).result(), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("figure", choices=["networkx", "scale"])
    parser.add_argument("--nodes", type=int, default=5000)
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    arguments = parser.parse_args()
    if arguments.figure == "networkx":
        beside_networkx(arguments.families, arguments.nodes)
    else:
        at_scale(arguments.families, arguments.edges)
