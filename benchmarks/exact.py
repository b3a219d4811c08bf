"""Run `exact` beside the plain labelling model on HiGHS and on CP-SAT.

    python benchmarks/exact.py [FOLDER] [--plot FILE]

Without a folder it generates instances. CP-SAT is installed into .venv-peers on first use. Each solver gets a
process of its own for each instance, one at a time. Exits 1 if two answers contradict each other.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
from instances import in_folder, name_of, peak_megabytes, warm_up, windows, write_generated

import repcut
from repcut.problem.instance import numbered
from repcut.reference.ilp.models import formulate

HERE = Path(__file__).resolve().parent
EARLY = 5
"""The seconds after which the cut in hand is noted."""
TITLES = {"repcut": "repcut", "highs": "HiGHS", "cpsat": "CP-SAT"}


def ours(path: Path, limit: float, jobs: int) -> dict:
    instance, early = repcut.read_instance(path), []
    warm_up()
    started = time.perf_counter()
    result = repcut.solve(
        instance,
        time_limit=limit,
        jobs=jobs,
        progress=lambda seconds, weight, _: seconds <= EARLY and early.append(weight),
    )
    held = result.weight if result.seconds <= EARLY else early[-1] if early else None
    return {
        "proved": result.status != "feasible",
        "weight": result.weight and str(result.weight),
        "bound": result.lower_bound and str(result.lower_bound),
        "seconds": time.perf_counter() - started,
        "megabytes": peak_megabytes(),
        "early": held and str(held),
    }


def peer_python() -> Path:
    home = HERE.parent / ".venv-peers"
    if not (home / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        subprocess.run([home / "bin/pip", "install", "--quiet", "ortools"], check=True)
        (home / "ready").touch()
    return home / "bin/python"


def peer(solver: str, path: Path, limit: float) -> dict:
    form = numbered(repcut.read_instance(path))
    program = formulate(form, form.units)
    senses, sides = np.array(program.senses), np.array(program.sides, float)
    python = peer_python() if solver == "cpsat" else sys.executable
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(
            file.name,
            **{
                name: np.asarray(getattr(program, name))
                for name in ("costs", "starts", "columns", "coefficients")
            },
            low=np.where(senses == "<=", -np.inf, sides),
            high=np.where(senses == ">=", np.inf, sides),
            integral=[not name.startswith("d") for name in program.names],
        )
        try:
            record = answer([python, HERE / "peers.py", solver, file.name, str(limit)], timeout=limit + 30)
        except subprocess.TimeoutExpired:
            return {"proved": False, "weight": None, "seconds": limit}
    units = record.pop("units")
    return record | {"weight": None if units is None else str(units * form.unit)}


def answer(command: list, timeout: float | None = None) -> dict:
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=timeout).stdout)


def timed(command: list) -> float:
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def contradiction(records: dict, window: dict) -> bool:
    lows = [r["weight"] if r["proved"] else r.get("bound") for r in records.values()] + [
        window.get("lower_bound")
    ]
    highs = [r["weight"] for r in records.values()] + [window.get("upper_bound")]
    lows, highs = ([Fraction(str(x)) for x in values if x is not None] for values in (lows, highs))
    return bool(lows and highs) and max(lows) > min(highs)


def proof_times(results: dict, solver: str, limit: float) -> dict[str, float]:
    records = {name: records[solver] for name, records in results.items() if solver in records}
    return {name: r["seconds"] for name, r in records.items() if r["proved"] and r["seconds"] <= limit}


def summarise(results: dict, limit: float) -> None:
    times = {solver: proof_times(results, solver, limit) for solver in TITLES}
    for solver, title in TITLES.items():
        print(f"{title} proves {len(times[solver])} of {sum(solver in r for r in results.values())}")
    best = {name: min(times[s].get(name, np.inf) for s in ("highs", "cpsat")) for name in results}
    ratios = {
        name: best[name] / results[name]["repcut"]["seconds"] for name in results if best[name] < np.inf
    }
    if ratios:
        worst, mean = min(ratios, key=ratios.get), statistics.geometric_mean(ratios.values())
        print(
            f"on the {len(ratios)} that a peer proves, repcut is {mean:.0f}"
            f" times as fast as the better peer; at least {ratios[worst]:.1f} times ({worst})"
        )
    own = {name: records["repcut"] for name, records in results.items()}
    if whole := [best[name] / own[name]["command"] for name in ratios if "command" in own[name]]:
        print(f"as whole commands, {statistics.geometric_mean(whole):.1f} times")
    excess = {
        name: Fraction(r["early"]) / Fraction(r["best"]) - 1 if r["early"] else np.inf
        for name, r in own.items()
        if r["best"]
    }
    if excess:
        worst = max(excess, key=excess.get)
        print(
            f"after {EARLY} s, {sum(e <= 0.02 for e in excess.values())} of {len(excess)} cuts are within 2%"
            f" of the best known; the worst is {float(excess[worst]):.1%} above ({worst})"
        )
    print(f"repcut: geometric mean {statistics.geometric_mean(r['seconds'] for r in own.values()):.4f} s")
    print(
        f"repcut: slowest {max(r['repcut']['seconds'] for r in results.values()):.1f} s,"
        f" most memory {max(r['repcut']['megabytes'] for r in results.values())} MB"
    )


def plot(results: dict, limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for solver, title in TITLES.items():
        times = sorted(proof_times(results, solver, limit).values())
        axes.step(
            [1e-3, *times, limit], [*range(len(times) + 1), len(times)], where="post", label=title, lw=2
        )
    axes.set(xscale="log", xlim=(1e-3, limit), ylim=(0, len(results) + 2), xlabel="seconds")
    axes.set_ylabel(f"instances proved, of {len(results)}")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path, dpi=110)


def main(options: argparse.Namespace) -> int:
    store, expected, wrong = options.results, windows(options.folder), 0
    results = json.loads(store.read_text()) if store and store.exists() else {}
    print("| instance | bound | weight | repcut s | HiGHS s | CP-SAT s |\n|---|--:|--:|--:|--:|--:|")
    for path in in_folder(options.folder, options.only):
        records = results.setdefault(name_of(path), {})
        command = [
            sys.executable,
            __file__,
            "--one",
            path,
            f"--limit={options.limit}",
            f"--jobs={options.jobs}",
        ]
        records["repcut"] = record = answer(command)
        if options.commands:
            record["command"] = timed(
                [sys.executable, "-m", "repcut", "solve", path, f"--time-limit={options.limit}"]
            )
        record["best"] = min(
            filter(None, [record["weight"], expected.get(name_of(path), {}).get("upper_bound")]),
            key=Fraction,
            default=None,
        )
        for solver in options.peers:
            records[solver] = records.get(solver) or peer(solver, path, options.limit)
        cells = [proof_times({0: records}, solver, options.limit).get(0) for solver in TITLES]
        clash = contradiction(records, expected.get(name_of(path), {}))
        wrong += clash
        seconds = " | ".join("" if cell is None else f"{cell:.3f}" for cell in cells)
        print(
            f"| {name_of(path)} | {record['bound']} | {record['weight']} | {seconds} |" + " WRONG" * clash,
            flush=True,
        )
        if store:
            store.write_text(json.dumps(results, indent=1))
    summarise(results, options.limit)
    if options.plot:
        plot(results, options.limit, options.plot)
    return 1 if wrong else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--limit", type=float, default=30, help="seconds for each solve")
    parser.add_argument("--peers", nargs="*", choices=["highs", "cpsat"], default=["highs", "cpsat"])
    parser.add_argument("--only", default="", help="only instances whose name matches this pattern")
    parser.add_argument("--jobs", type=int, default=0, help="processes for repcut; 0 is one for each core")
    parser.add_argument("--commands", action="store_true", help="also time the whole command `repcut solve`")
    parser.add_argument("--results", type=Path, help="save here; peers' results already in it are reused")
    parser.add_argument("--plot", type=Path, help="draw instances proved against time")
    parser.add_argument("--one", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        print(json.dumps(ours(arguments.one, arguments.limit, arguments.jobs)))
        sys.exit()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.folder is None:
            arguments.folder = Path(scratch)
            write_generated(arguments.folder)
        if not in_folder(arguments.folder, arguments.only):
            parser.error(f"no instances in {arguments.folder}")
        sys.exit(main(arguments))
