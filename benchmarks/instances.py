"""Instances for the benchmarks: a folder of them, or generated families."""

import json
import random
import re
import resource
from pathlib import Path

import repcut
from repcut.runtime.pool import cores


def in_folder(folder: Path, pattern: str = "") -> list[Path]:
    paths = [*folder.glob("*.json"), *folder.glob("*.json.gz")]
    return sorted(path for path in paths if path.name != "expected.json" and re.search(pattern, path.name))


def name_of(path: Path) -> str:
    return path.name.removesuffix(".gz").removesuffix(".json")


def windows(folder: Path) -> dict[str, dict]:
    """The folder's expected.json, if it has one: by name, a `lower_bound` and an `upper_bound`."""
    path = folder / "expected.json"
    return json.loads(path.read_text()) if path.exists() else {}


def grid(edges: int, rng: random.Random) -> list[list[int]]:
    """A square grid with about this many edges, of weights 1 to 9."""
    side = round((edges / 2) ** 0.5)
    return [
        [v, v + step, rng.randint(1, 9)]
        for v in range(side * side)
        for step in (1, side)
        if v + step < side * side and (step == side or (v + 1) % side)
    ]


def power_law(edges: int, rng: random.Random) -> list[list[int]]:
    """Preferential attachment, with 1 to 7 edges of weight 1 from each new node."""
    ends, result, v = [0, 1], [[0, 1, 1]], 1
    while len(result) < edges:
        v += 1
        for u in sorted(set(rng.choices(ends, k=rng.randint(1, 7)))):
            result.append([u, v, 1])
            ends += u, v
    return result


GRAPHS = {"grid": grid, "power-law": power_law}


def generated(variant: str, graph: str, edges: int, q: int = 4, size: int = 4, seed: int = 0) -> dict:
    """An instance in JSON form with q disjoint sets of random nodes."""
    rng = random.Random(f"{graph} {edges} {seed}")
    listed = GRAPHS[graph](edges, rng)
    *chosen, spare = rng.sample(range(max(v for _, v, _ in listed) + 1), q * size + 1)
    instance = {"variant": variant, "edges": listed, "sets": [chosen[i::q] for i in range(q)]}
    if variant == "lifted-cut":
        instance["sets"] = [[v] for v in chosen[:q]]
        instance["lists"] = [[v, [i % q + 1, q + 1]] for i, v in enumerate(chosen[q:])]
    return instance | ({"fixed": spare} if variant == "fixed-to-single" else {})


def write_generated(folder: Path) -> None:
    for variant in repcut.VARIANTS:
        for graph in GRAPHS:
            for edges in (300, 3000):
                instance = generated(variant, graph, edges)
                (folder / f"{variant}.{graph}.m{edges}.json").write_text(json.dumps(instance))


def peak_megabytes() -> int:
    """That of this process, and of its largest child for each core: never less than they used at once."""
    own, child = (
        resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return (own + cores() * child) // 1024


def warm_up(certificate: Path | None = None) -> None:
    """Load the compiled code, so that no measurement pays for it. Given a path, the checker too."""
    if certificate is not None:
        for variant in ("all-to-all", "steiner-multicut"):
            repcut.solve(repcut.Instance.from_dict(generated(variant, "grid", 4000)), certificate=certificate)
    repcut.solve(repcut.Instance.from_dict(generated("all-to-all", "grid", 4000, q=14, size=1)))
    repcut.solve(repcut.Instance.from_dict(generated("single-to-all", "grid", 4000)))
    repcut.solve(repcut.hitting_set([{i, (i + 1) % 21, (i + 5) % 21} for i in range(21)]))
    repcut.solve(repcut.Instance.from_dict(generated("some-to-all", "grid", 200)), method="local-search")
