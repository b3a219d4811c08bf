"""The weight and time of `approx` on a folder of instances, beside the best cuts known.

python benchmarks/approx_quality.py FOLDER [--method NAME] [--seed N] [--match TEXT]

FOLDER holds NAME.json.gz files and an expected.json that gives each NAME a lower_bound and an upper_bound.
The exit code is 1 if an answer contradicts those.
"""

import argparse
import json
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

import repcut


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", default="approx")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--match", default="", help="only the names that hold this text")
    arguments = parser.parse_args()
    expected = json.loads((arguments.folder / "expected.json").read_text())
    excesses, gaps, walls, cpus, guarantees, wrong = [], [], [], [], Counter[str](), 0
    print(
        f"{'instance':46}{'weight':>10}{'known':>10}{'bound':>10}{'guarantee':>10}{'wall s':>8}{'CPU s':>7}"
    )
    for name in sorted(name for name in expected if arguments.match in name):
        wall, cpu = time.perf_counter(), time.process_time()
        instance = repcut.read_instance(arguments.folder / f"{name}.json.gz")
        try:
            result = repcut.solve(instance, method=arguments.method, seed=arguments.seed)
        except repcut.InputError as error:
            print(f"{name:46}{error} ({time.process_time() - cpu:.1f} s)", flush=True)
            continue
        if result.stopped == "interrupted":
            return 130
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
        known = expected[name]["upper_bound"] or result.weight
        wrong += result.lower_bound > known or result.weight < (expected[name]["lower_bound"] or 0)
        excesses.append(float(result.weight / known - 1) if known else 0.0)
        gaps.append(float(result.gap))
        ratio = "none" if result.guarantee is None else f"{float(result.guarantee):.5g}"
        guarantees["logarithmic" if (result.guarantee or 0) > 2 else ratio] += 1
        numbers = "".join(f"{value!s:>10}" for value in (result.weight, known, result.lower_bound, ratio))
        print(f"{name:46}{numbers}{walls[-1]:8.1f}{cpus[-1]:7.1f}", flush=True)
    if not excesses:
        print("no instance was answered")
        return 1
    below, above = sum(x < 0 for x in excesses), sum(x > 0 for x in excesses)
    print(f"\n{len(excesses)} answers: {below} below the known cut, {above} above it, {wrong} wrong")
    print(f"mean excess, counting a better cut as 0: {statistics.mean(max(0, x) for x in excesses):.3%}")
    print(f"proved optimal: {gaps.count(0)}; mean gap to the lower bound: {statistics.mean(gaps):.1%}")
    print(f"guarantees: {dict(sorted(guarantees.items()))}")
    for clock, seconds in (("wall", walls), ("CPU", cpus)):
        print(
            f"{clock} seconds, with reading: median {statistics.median(seconds):.1f}, most {max(seconds):.1f}"
        )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
