"""Write a folder's instances again with other sets: python benchmarks/other_sets.py FOLDER TARGET [--seed N]

The graphs stay. Half of each set's members are dealt out anew among the sets, and a quarter of those move to
a node of about the same weight. A k-Cut gets one part more or less. Covers and Potts models are left out.
"""

import argparse
import json
import random
from collections import Counter
from pathlib import Path

from instances import in_folder, name_of

import repcut

LARGEST_SET = 50
"""Larger sets are regions, which stay whole: the instance loses one of them."""


def other_sets(data: dict, rng: random.Random) -> list[list]:
    sets = data["sets"]
    if all(len(members) == len(data["nodes"]) for members in sets):
        return sets[:1] * (len(sets) + rng.choice([-1, 1]))
    if max(map(len, sets)) > LARGEST_SET:
        return rng.sample(sets, len(sets) - 1)
    weight = Counter()
    for u, v, w in data["edges"]:
        weight.update({u: w, v: w})
    rank = {v: place for place, v in enumerate(sorted(weight, key=lambda v: (weight[v], rng.random())))}
    unused = set(rank).difference(*sets)

    def similar(node: object) -> object:
        nearest = min(unused, key=lambda v: (abs(rank[v] - rank[node]), rank[v]))
        unused.remove(nearest)
        return nearest

    kept = [rng.sample(members, len(members)) for members in sets]
    dealt = [members.pop() for members in kept for _ in range(len(members) // 2)]
    rng.shuffle(dealt)
    for members, original in zip(kept, sets, strict=True):
        while len(members) < len(original):
            node = dealt.pop()
            members.append(similar(node) if node in members or rng.random() < 1 / 4 else node)
    return kept


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    options.target.mkdir(parents=True, exist_ok=True)
    for path in in_folder(options.folder, r"^(?!.*\.(cover|potts)\.)"):
        data = repcut.read_instance(path).to_dict()
        data["sets"] = other_sets(data, random.Random(f"{name_of(path)} {options.seed}"))
        (options.target / f"{name_of(path)}.json").write_text(json.dumps(data), encoding="utf-8")


if __name__ == "__main__":
    main()
