"""Certify each instance, and time the checker run alone: python benchmarks/certificates.py FOLDER."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from instances import in_folder, name_of, warm_up

import repcut
from repcut.checks import certificate_checker


def main(folder: Path, limit: float, only: str, scratch: Path) -> None:
    warm_up()
    certificate, answer, rows = scratch / "certificate", scratch / "result.json", []
    print("| instance | nodes | solve and certify s | MB | check s |\n|---|--:|--:|--:|--:|")
    for path in (paths := in_folder(folder, only)):
        instance = repcut.read_instance(path)
        result = repcut.solve(instance, time_limit=limit, certificate=certificate)
        start = f"| {name_of(path)} | {len(instance.nodes)} | {result.seconds:.2f} |"
        if result.status == "feasible" or result.basis != "checked certificate":
            print(start, "out of reach | |", flush=True)
            continue
        answer.write_text(json.dumps(result.to_dict()))
        started = time.perf_counter()
        command = [sys.executable, "-I", certificate_checker.__file__, path, answer, certificate]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        rows.append((result.seconds, certificate.stat().st_size / 1e6, time.perf_counter() - started))
        print(start, f"{rows[-1][1]:.2f} | {rows[-1][2]:.2f} |", flush=True)
    print(f"{len(rows)} of {len(paths)} certified")
    for title, column in zip(["solve and certify s", "MB", "check s"], zip(*rows, strict=True), strict=False):
        print(f"{title}: median {statistics.median(column):.2f}, most {max(column):.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=120, help="seconds for each instance")
    parser.add_argument("--only", default="", help="only instances whose name holds this text")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        main(options.folder, options.limit, options.only, Path(folder))
