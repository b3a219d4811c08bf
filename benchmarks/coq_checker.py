"""Time the checker extracted from Coq on a folder of instances: python benchmarks/coq_checker.py FOLDER.

Run `make proofs` first. With --certificates DIR, the files DIR/NAME.result.json and
DIR/NAME.certificate.jsonl (or .jsonl.gz) are used where they exist, and are kept where they have to be made.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from instances import in_folder, name_of

import repcut
from repcut.checks import certificate_checker

COQ_CHECKER = [Path(__file__).parents[1] / "build/coq/default/reader/check.exe"]
PYTHON_CHECKER = [sys.executable, "-I", certificate_checker.__file__]


def certified(instance: Path, store: Path, limit: float) -> list[Path] | None:
    """The files of an instance, its result and its certificate; None if the optimum gets no certificate."""
    result = store / f"{name_of(instance)}.result.json"
    certificate = store / f"{name_of(instance)}.certificate.jsonl"
    for made in (certificate, certificate.with_suffix(".jsonl.gz")):
        if result.exists() and made.exists():
            return [instance, result, made]
    answer = repcut.solve(repcut.read_instance(instance), time_limit=limit, certificate=certificate)
    if answer.status == "feasible" or answer.basis != "checked certificate":
        return None
    result.write_text(json.dumps(answer.to_dict()))
    return [instance, result, certificate]


def cpu_seconds(command: list, limit: float) -> float | None:
    """The CPU time that a checker takes to accept, or None if it does not within `limit` on the clock."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))}\n{done.stdout}{done.stderr}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(paths: list[Path], store: Path, limit: float, compare: bool) -> None:
    checkers = {"Coq": COQ_CHECKER} | ({"Python": PYTHON_CHECKER} if compare else {})
    times: dict[str, list[float]] = {name: [] for name in checkers}
    print("| instance | MB |", *(f"{name} s |" for name in checkers))
    print("|---|--:|" + "--:|" * len(checkers))
    for path in paths:
        files = certified(path, store, limit)
        cells = ["no certificate"]
        if files is not None:
            cells = [f"{files[2].stat().st_size / 1e6:.2f}"]
            for name, checker in checkers.items():
                seconds = cpu_seconds([*checker, *files], limit)
                cells.append("too slow" if seconds is None else f"{seconds:.2f}")
                times[name] += [] if seconds is None else [seconds]
        print("|", " | ".join([name_of(path), *cells]), "|", flush=True)
    for name, seconds in times.items():
        spread = f"; median {statistics.median(seconds):.2f} s, most {max(seconds):.2f} s" if seconds else ""
        print(f"{name}: {len(seconds)} of {len(paths)} checked within {limit:g} s each{spread}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--certificates", type=Path, metavar="DIR", help="reuse and keep certificates here")
    parser.add_argument("--limit", type=float, default=120, help="seconds to certify, and to check")
    parser.add_argument("--only", default="", help="only instances whose name holds this text")
    parser.add_argument("--compare", action="store_true", help="time the Python checker too")
    options = parser.parse_args()
    if not COQ_CHECKER[0].exists():
        parser.error("the extracted checker is not built: run `make proofs`")
    with tempfile.TemporaryDirectory() as scratch:
        store = options.certificates or Path(scratch)
        store.mkdir(parents=True, exist_ok=True)
        main(in_folder(options.folder, options.only), store, options.limit, options.compare)
