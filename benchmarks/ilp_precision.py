"""Where the back ends of `ilp` start to err: solve near-ties with the limit of trust lifted, beside `brute`.

python benchmarks/ilp_precision.py BACKEND COUNT EXPONENT...
"""

import random
import sys
from itertools import combinations, count, islice

import repcut
from repcut.reference import ilp

VARIANTS = ("some-to-single", "some-to-some", "steiner-multicut", "single-to-single", "single-to-all")


def near_tie(exponent: int, seed: int) -> repcut.Instance:
    """A random graph whose weights, a little under 10^exponent, differ by at most 2."""
    rng = random.Random(f"{exponent} {seed}")
    n, base = rng.randint(6, 8), rng.randint(10**exponent // 2, 10**exponent)
    edges = [[u, v, base + rng.randint(0, 2)] for u, v in combinations(range(n), 2) if rng.random() < 0.6]
    sets = [rng.sample(range(n), rng.randint(2, 4)) for _ in range(3)]
    return repcut.Instance.from_dict(
        {"variant": VARIANTS[seed % len(VARIANTS)], "nodes": list(range(n)), "edges": edges, "sets": sets}
    )


def errs(instance: repcut.Instance, backend: str, optimum: int) -> bool:
    try:
        return repcut.solve(instance, method="ilp", backend=backend).lower_bound > optimum
    except repcut.InputError:  # the back end contradicted itself, or crashed
        return True


def main(backend: str, how_many: int, exponents: list[int]) -> None:
    ilp.TRUSTED = 10**30
    for exponent in exponents:
        instances = (near_tie(exponent, seed) for seed in count())
        solved = ((instance, repcut.solve(instance, method="brute").weight) for instance in instances)
        cases = islice((case for case in solved if case[1]), how_many)
        wrong = sum(errs(instance, backend, optimum) for instance, optimum in cases)
        print(f"{backend}, weights near 1e{exponent}: {wrong} of {how_many} wrong", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [int(word) for word in sys.argv[3:]])
