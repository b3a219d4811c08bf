"""Time and peak memory of `read_graph` on one random weighted graph, written in every format.

python benchmarks/read.py [--edges N] [--nodes N] [--cap GB] [FORMAT ...]
"""

import argparse
import gzip
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

Edges = list[tuple[int, int, int]]


def random_edges(n: int, m: int) -> Edges:
    rng = random.Random(0)
    pairs: dict[tuple[int, int], int] = {}
    while len(pairs) < m:
        u, v = rng.randint(1, n), rng.randint(1, n)
        if u != v:
            pairs[max(u, v), min(u, v)] = rng.randint(1, 1000)
    return [(u, v, w) for (u, v), w in pairs.items()]


def metis(n: int, edges: Edges) -> Iterable[str]:
    rows: list[list[str]] = [[] for _ in range(n)]
    for u, v, w in edges:
        rows[u - 1].append(f"{v} {w}")
        rows[v - 1].append(f"{u} {w}")
    return [f"{n} {len(edges)} 1", *map(" ".join, rows)]


def gml(n: int, edges: Edges) -> Iterable[str]:
    yield "graph ["
    yield from (f"node [ id {v} ]" for v in range(1, n + 1))
    yield from (f"edge [ source {u} target {v} weight {w} ]" for u, v, w in edges)
    yield "]"


def graphml(n: int, edges: Edges) -> Iterable[str]:
    yield '<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="undirected">'
    yield from (f'<node id="{v}"/>' for v in range(1, n + 1))
    yield from (f'<edge source="{u}" target="{v}"><data key="w">{w}</data></edge>' for u, v, w in edges)
    yield "</graph></graphml>"


def node_link(n: int, edges: Edges) -> Iterable[str]:
    links = [{"source": u, "target": v, "weight": w} for u, v, w in edges]
    return [json.dumps({"nodes": [{"id": v} for v in range(1, n + 1)], "edges": links})]


def gexf(n: int, edges: Edges) -> Iterable[str]:
    yield "<gexf><graph><nodes>"
    yield from (f'<node id="{v}" label="n{v}"/>' for v in range(1, n + 1))
    yield "</nodes><edges>"
    yield from (f'<edge source="{u}" target="{v}" weight="{w}"/>' for u, v, w in edges)
    yield "</edges></graph></gexf>"


def records(n: int, edges: Edges) -> Iterable[str]:
    return [json.dumps([{"source": u, "target": v, "weight": w} for u, v, w in edges])]


def adjacency_lists(n: int, edges: Edges) -> Iterable[str]:
    rows = [[f"n{v}"] for v in range(1, n + 1)]
    for u, v, _ in edges:
        rows[u - 1].append(f"n{v}")
    return map(" ".join, rows)


def lines(top: str, each: str) -> Callable[[int, Edges], Iterable[str]]:
    return lambda n, edges: [top.format(n=n, m=len(edges)), *(each.format(*edge) for edge in edges)]


WRITERS = {
    "whitespace": lines("# an edge list", "{} {} {}"),
    "csv": lines("source,target,weight", "n{},n{},{}"),
    "csv-decimals": lines("source;target;weight", '"n {0}";"n {1}";{2},{0}'),
    "networkx": lines("# an edge list", "{} {} {{'weight': {}}}"),
    "adjlist": adjacency_lists,
    "sif": lines("# interactions", "n{} pp n{}"),
    "metis": metis,
    "dimacs": lines("p edge {n} {m}", "e {} {} {}"),
    "stp": lines("SECTION Graph\nNodes {n}\nEdges {m}", "E {} {} {}"),
    "mtx": lines("%%MatrixMarket matrix coordinate integer symmetric\n{n} {n} {m}", "{} {} {}"),
    "pajek": lines("*Vertices {n}\n*Edges", "{} {} {}"),
    "gml": gml,
    "graphml": graphml,
    "gexf": gexf,
    "node-link": node_link,
    "records": records,
    "instance": lambda n, edges: [
        json.dumps({"variant": "all-to-all", "edges": edges, "sets": [edges[0][:1]]})
    ],
}


def peak_bytes() -> int:
    """On Linux, `getrusage` would count the peak of the parent, which wrote the file."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(path: str, expected: int) -> None:
    import repcut

    warnings.simplefilter("ignore")
    started, cpu_before = time.perf_counter(), time.process_time()
    graph = repcut.read_graph(path)
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu_before
    if graph.number_of_edges() != expected:
        sys.exit(f"read {graph.number_of_edges()} edges, not {expected}")
    print(f"{seconds:5.1f} s  ({cpu:4.1f} s of CPU)  {peak_bytes() / 1e6:5.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "formats", nargs="*", default=list(WRITERS), metavar="FORMAT", help=", ".join(WRITERS)
    )
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--nodes", type=int, help="by default a fifth of the edges")
    parser.add_argument("--cap", type=float, help="the address space, in GB, that reading may take")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        if arguments.cap:
            resource.setrlimit(resource.RLIMIT_AS, (int(arguments.cap * 1e9),) * 2)
        return measure(arguments.measure, arguments.edges)
    n = arguments.nodes or max(arguments.edges // 5, 20)
    edges = random_edges(n, arguments.edges)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.gz")
        for name in arguments.formats:
            path.write_bytes(gzip.compress("\n".join(WRITERS[name](n, edges)).encode(), 1))
            print(f"{name:14}", end="", flush=True)
            settings = [f"--edges={len(edges)}", f"--cap={arguments.cap or 0}", f"--measure={path}"]
            subprocess.run([sys.executable, __file__, *settings], check=True)


if __name__ == "__main__":
    main()
