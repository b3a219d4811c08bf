"""Solve each instance without and with a certificate, and time the checker run alone.

    python benchmarks/certificates.py FOLDER [--keep FOLDER]

Each instance gets a process of its own. The time to certify includes the solve, and repcut's own run of the
checker.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from instances import in_folder, name_of, peak_megabytes, warm_up

import repcut
from repcut.checks import certificate_checker


def measure(path: Path, options: argparse.Namespace) -> dict:
    instance = repcut.read_instance(path)
    certificate = options.keep / f"{name_of(path)}.certificate.jsonl"
    answer = options.keep / f"{name_of(path)}.result.json"
    warm_up(certificate=answer)
    answer.unlink()
    plain = repcut.solve(instance, time_limit=options.limit / 2)
    if plain.status == "feasible":
        return {}
    result = repcut.solve(instance, time_limit=options.limit, certificate=certificate)
    if result.status == "feasible" or result.basis != "checked certificate":
        certificate.unlink(missing_ok=True)
        return {"solve s": plain.seconds}
    answer.write_text(json.dumps(result.to_dict()))
    started = time.perf_counter()
    command = [sys.executable, "-I", certificate_checker.__file__, path, answer, certificate]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return {
        "solve s": plain.seconds,
        "certify s": result.seconds,
        "ratio": result.seconds / plain.seconds,
        "file MB": certificate.stat().st_size / 1e6,
        "check s": time.perf_counter() - started,
        "memory MB": peak_megabytes(),
    }


def main(options: argparse.Namespace) -> None:
    titles = ["solve s", "certify s", "ratio", "file MB", "check s", "memory MB"]
    print(f"| instance | {' | '.join(titles)} |\n|---|{'--:|' * len(titles)}")
    rows = []
    for path in in_folder(options.folder, options.only):
        command = [
            sys.executable,
            __file__,
            path,
            "--one",
            "--keep",
            options.keep,
            f"--limit={options.limit}",
        ]
        rows.append(row := json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
        cells = (f"{row[title]:.2f}" if title in row else "" for title in titles)
        print(f"| {name_of(path)} | {' | '.join(cells)} |", flush=True)
    certified = [row for row in rows if "certify s" in row]
    print(f"{len(certified)} certified, of {sum(map(bool, rows))} proved, of {len(rows)}")
    for title in titles if certified else []:
        column = [row[title] for row in certified]
        print(f"{title}: median {statistics.median(column):.2f}, most {max(column):.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--limit", type=float, default=60, help="seconds to certify; the plain solve gets half"
    )
    parser.add_argument("--only", default="", help="only instances whose name matches this pattern")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the results and certificates")
    parser.add_argument("--one", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        print(json.dumps(measure(arguments.folder, arguments)))
        sys.exit()
    with tempfile.TemporaryDirectory() as scratch:
        arguments.keep = arguments.keep or Path(scratch)
        arguments.keep.mkdir(parents=True, exist_ok=True)
        main(arguments)
