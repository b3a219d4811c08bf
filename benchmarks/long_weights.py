"""What long weights cost `exact`: python benchmarks/long_weights.py INSTANCE ...

Each instance's weights are multiplied by random factors from 1/2 to 1: once of 12 bits, and once the same
factors continued to 90 bits.
"""

import random
import statistics
import sys
import time
from pathlib import Path

import repcut

SHORT, LONG = 12, 90


def seconds(instance: repcut.Instance, bits: int) -> float:
    """The faster of two runs."""
    rng, data = random.Random(0), instance.to_dict()
    factors = (rng.randrange(2 ** (LONG - 1), 2**LONG) >> (LONG - bits) for _ in instance.edges)
    data["edges"] = [[u, v, w * factor] for (u, v, w), factor in zip(instance.edges, factors, strict=True)]
    times = []
    for _ in range(2):
        scaled, started = repcut.Instance.from_dict(data), time.process_time()
        solved = repcut.solve(scaled, time_limit=120, jobs=1).status == "optimal"
        times.append(time.process_time() - started if solved else float("inf"))
    return min(times)


def main() -> None:
    ratios = []
    print("| instance | short | long | ratio |\n|---|---|---|---|")
    for path in map(Path, sys.argv[1:]):
        instance = repcut.read_instance(path)
        short, long = seconds(instance, SHORT), seconds(instance, LONG)
        ratios.append(long / short)
        print(f"| {path.name.split('.json')[0]} | {short:.3f} | {long:.3f} | {ratios[-1]:.1f} |", flush=True)
    print(f"\nmedian {statistics.median(ratios):.1f}, worst {max(ratios):.1f}")


if __name__ == "__main__":
    main()
