"""Race `exact` against the plain ILP on easy shapes, and list the instances that it loses.

    python benchmarks/easy_shapes.py [--seeds 2] [--variant NAME ...] [--shape NAME ...] [--keep FOLDER]

The instances are paths, trees, caterpillars, stars, cycles, several components, chained gadgets, narrow grids
and small sparse graphs, with 7 to 15 sets, in all nine variants. A loss is one that `ilp` proves within 3 s
and `exact` does not within 5 s. Exits 1 if the two contradict each other.
"""

import argparse
import json
import random
import sys
import time
from collections import Counter
from collections.abc import Callable
from itertools import product
from pathlib import Path

import networkx as nx

import repcut

ILP_SECONDS, EXACT_SECONDS = 3, 5


def tree(n: int, rng: random.Random) -> nx.Graph:
    return nx.Graph((v, rng.randrange(v)) for v in range(1, n))


def caterpillar(n: int, rng: random.Random) -> nx.Graph:
    graph = nx.path_graph(n // 3)
    graph.add_edges_from((leg, rng.randrange(n // 3)) for leg in range(n // 3, n))
    return graph


def sparse(n: int, rng: random.Random) -> nx.Graph:
    graph = tree(n, rng)
    graph.add_edges_from(rng.sample(range(n), 2) for _ in range(n // 2))
    return graph


def components(n: int, rng: random.Random) -> nx.Graph:
    pieces = rng.randint(2, n // 5)
    return nx.disjoint_union_all(sparse(-(-n // pieces), rng) for _ in range(pieces))


def gadgets(n: int, rng: random.Random) -> nx.Graph:
    """Copies of one small graph, each tied to the next by an edge."""
    gadget = rng.choice([nx.complete_graph(4), nx.cycle_graph(5), nx.wheel_graph(6), sparse(6, rng)])
    size = len(gadget)
    graph = nx.disjoint_union_all([gadget] * -(-n // size))
    graph.add_edges_from((first - 1, first) for first in range(size, len(graph), size))
    return graph


def grid(n: int, rng: random.Random) -> nx.Graph:
    rows = rng.randint(2, 5)
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, -(-n // rows)))


SHAPES: dict[str, Callable[[int, random.Random], nx.Graph]] = {
    "path": lambda n, _: nx.path_graph(n),
    "tree": tree,
    "caterpillar": caterpillar,
    "star": lambda n, _: nx.star_graph(n - 1),
    "cycle": lambda n, _: nx.cycle_graph(n),
    "components": components,
    "gadgets": gadgets,
    "sparse": sparse,
    "grid": grid,
}


def generate(variant: str, shape: str, seed: int) -> repcut.Instance:
    """A feasible instance. Its sets are scattered or runs of nodes, and overlap in some."""
    rng = random.Random(f"{variant} {shape} {seed}")
    q, size = rng.randint(7, 15), rng.choice([2, 2, 3, 3, 4, 6])
    graph = SHAPES[shape](q * size + rng.randint(1, rng.choice([2, 2, 20]) * q), rng)
    heaviest = rng.choice([1, 9, 100])
    edges = [[u, v, rng.randint(1, heaviest)] for u, v in graph.edges]
    nodes = sorted(graph) if rng.random() < 0.25 else rng.sample(sorted(graph), len(graph))
    fixed, *rest = nodes
    sets = [rest[i * size : (i + 1) * size] for i in range(q)]
    data = {"variant": variant, "nodes": sorted(graph), "edges": edges, "sets": sets}
    if variant == "lifted-cut":
        data["sets"] = [members[:1] for members in sets]
        others = sorted(set(nodes) - {members[0] for members in sets})
        data["lists"] = [[v, [*rng.sample(range(1, q + 1), rng.randint(1, q)), q + 1]] for v in others]
    elif variant != "all-to-all" and rng.random() < 0.4:
        shared = [v for members in sets for v in members[1:]]
        data["sets"] = [[members[0], *rng.sample(shared, size - 1)] for members in sets]
    if variant == "fixed-to-single":
        data["fixed"] = fixed
    return repcut.Instance.from_dict(data)


def timed(instance: repcut.Instance, method: str, limit: float) -> tuple[repcut.Result, float]:
    started = time.perf_counter()
    result = repcut.solve(instance, method=method, time_limit=limit)
    return result, time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=2, help="instances for each variant and shape")
    parser.add_argument("--variant", nargs="+", choices=repcut.VARIANTS, default=repcut.VARIANTS)
    parser.add_argument("--shape", nargs="+", choices=list(SHAPES), default=list(SHAPES))
    parser.add_argument("--keep", type=Path, help="a folder for the instances that `exact` loses")
    options = parser.parse_args()

    tally = Counter[str]()
    for variant, shape, seed in product(options.variant, options.shape, range(options.seeds)):
        name, instance = f"{variant}.{shape}.{seed}", generate(variant, shape, seed)
        ours, our_seconds = timed(instance, "exact", EXACT_SECONDS)
        theirs, their_seconds = timed(instance, "ilp", ILP_SECONDS)
        tally.update({"instances": 1, "exact": ours.status == "optimal", "ilp": theirs.status == "optimal"})
        if max(ours.lower_bound, theirs.lower_bound) > min(ours.weight, theirs.weight):
            verdict = "contradiction"
        elif theirs.status == "optimal" and ours.status != "optimal":
            verdict = "loss"
        else:
            continue
        tally[verdict] += 1
        print(
            f"{verdict}: {name}: exact {ours.lower_bound} to {ours.weight} in {our_seconds:.1f} s, "
            f"ilp {theirs.lower_bound} to {theirs.weight} in {their_seconds:.1f} s",
            flush=True,
        )
        if options.keep:
            options.keep.mkdir(parents=True, exist_ok=True)
            (options.keep / f"{name}.json").write_text(json.dumps(instance.to_dict()), encoding="utf-8")
    print(
        f"Of {tally['instances']} instances, exact proves {tally['exact']} within {EXACT_SECONDS} s and ilp "
        f"{tally['ilp']} within {ILP_SECONDS} s. Losses: {tally['loss']}."
    )
    return int(tally["contradiction"] > 0)


if __name__ == "__main__":
    sys.exit(main())
