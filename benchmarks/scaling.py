"""`exact` from the smallest loads to a million edges: python benchmarks/scaling.py."""

import argparse
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx
from instances import GRAPHS, generated, warm_up

import repcut

EXAMPLE = Path(__file__).resolve().parent.parent / "examples/depots.json"


def start_up() -> None:
    for arguments in (["--help"], ["solve", EXAMPLE]):
        times = []
        for _ in range(5):
            with tempfile.TemporaryDirectory() as empty:
                started, cold = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": empty}
                subprocess.run(
                    [sys.executable, "-m", "repcut", *arguments], check=True, capture_output=True, env=cold
                )
                times.append(time.perf_counter() - started)
        print(f"repcut {arguments[0]}: {statistics.median(times):.2f} s")


def everyday() -> None:
    """Graphs of 10 nodes and 20 edges, 2 to 4 sets of 2 or 3 nodes, the variants in turn. Nothing is warm."""
    rng, started, feasible = random.Random(0), time.perf_counter(), 0
    for i in range(1000):
        graph, variant, q = nx.gnm_random_graph(10, 20, seed=i), repcut.VARIANTS[i % 9], rng.randint(2, 4)
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 9) for edge in graph.edges}, "weight")
        sets, more = [rng.sample(range(1, 10), rng.randint(2, 3)) for _ in range(q)], {}
        if variant in ("all-to-all", "lifted-cut"):
            sets = [[v] if variant == "lifted-cut" else [v, v + q] for v in range(q)]
        if variant == "lifted-cut":
            more["lists"] = {v: [rng.randint(1, q), q + 1] for v in range(q, 10)}
        if variant == "fixed-to-single":
            more["fixed"] = 0
        feasible += repcut.solve(repcut.Instance(graph, variant, sets, **more)).status == "optimal"
    print(f"1,000 instances of 10 nodes ({feasible} feasible): {time.perf_counter() - started:.1f} s")


def large(variant: str, graph: str, edges: int) -> None:
    """Three seeds. Memory is the process's peak beyond what it held after loading the compiled code."""
    warm_up()
    before, times, proved = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, [], 0
    for seed in range(3):
        result = repcut.solve(
            repcut.Instance.from_dict(generated(variant, graph, edges, seed=seed)), time_limit=60
        )
        times.append(result.seconds)
        proved += result.status == "optimal"
        del result
    megabytes = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) // 1024
    print(
        f"| {variant} | {graph} | {edges:,} | {proved} of 3 | {statistics.median(times):.2f} | {megabytes} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variant", default="single-to-single", choices=repcut.VARIANTS)
    parser.add_argument("--one", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        large(options.variant, options.one[0], int(options.one[1]))
        sys.exit()
    start_up()
    everyday()
    print("| variant | graph | edges | proved | median s | MB |\n|---|---|--:|--:|--:|--:|", flush=True)
    for name in GRAPHS:
        for size in (10**4, 10**5, 10**6):
            subprocess.run(
                [sys.executable, __file__, "--variant", options.variant, "--one", name, str(size)], check=True
            )
