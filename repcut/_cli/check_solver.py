"""`repcut check-solver`."""

from __future__ import annotations

import hashlib
import json
import shlex
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from repcut.problem.instance import VARIANTS, Instance
from repcut.runtime.output import require_writable, write_text

_PROBLEMS = (*VARIANTS, "multiway-cut", "k-cut", "multicut", "hitting-set")


@click.command(
    "check-solver",
    short_help="Test your own solver, in any language.",
    context_settings={"allow_interspersed_args": False},
)
@click.option("--variant", type=click.Choice(_PROBLEMS), required=True, help="The problem that it solves.")
@click.option("--ratio", default="1", metavar="R", help="Pass cuts within R times the optimum: 2, 1.5, 4/3.")
@click.option(
    "--thorough", is_flag=True, help="Also try large graphs, huge weights, parallel edges, loops and names."
)
@click.option("--keep-alive", is_flag=True, help="Start COMMAND once; it answers each line with a line.")
@click.option(
    "--examples",
    type=int,
    metavar="N",
    help="Try N instances.  [default: 1500, or 40 s of them; thorough: 4000, or 4 min]",
)
@click.option("--max-nodes", type=int, metavar="N", help="The most nodes.  [default: 8; thorough: 300]")
@click.option("--max-sets", type=int, metavar="N", help="The most sets.  [default: 4; thorough: 12]")
@click.option("--max-total-weight", type=int, metavar="W", help="The most that all edges weigh together.")
@click.option("--extreme-weights", is_flag=True, help="Use fractions and huge weights too.")
@click.option("--seed", default=0, metavar="N", help="Try other instances.")
@click.option("--timeout", default=5.0, show_default=True, metavar="S", help="Seconds allowed for an answer.")
@click.option("--replay", multiple=True, metavar="FILE", help="Try this instance instead; may be repeated.")
@click.option("--save", metavar="FILE", help="Where a failure goes.  [default: failure-HASH.json]")
@click.argument("program", nargs=-1, required=True, metavar="-- COMMAND...")
def command(
    variant: str,
    ratio: str,
    keep_alive: bool,
    timeout: float,
    replay: tuple[str, ...],
    save: str | None,
    program: tuple[str, ...],
    **generating: Any,
) -> int:
    """Run COMMAND on hard instances and compare its answers with the optimum.

    COMMAND reads an instance as JSON from standard input and prints {"cut": [[u, v], ...]} or
    {"status": "infeasible"}; for hitting-set, {"elements": [...]}. Any optimal answer passes. A wrong one is
    shrunk and saved, with exit code 1.
    """
    from tqdm import tqdm

    from repcut.checks.audit.judging import audit
    from repcut.checks.audit.plan import generated, given
    from repcut.checks.audit.programs import Program
    from repcut.checks.audit.report import SolverFailure, described

    if save is not None:
        require_writable(save, [*replay, *program])
    plan = given(variant, map(_to_replay, replay)) if replay else generated(variant, **generating)
    with Program(program, keep_alive=keep_alive) as solver:
        try:
            with tqdm(total=plan.examples, unit=" instances", leave=False, disable=None) as bar:
                passed = audit(solver, plan, ratio, timeout, bar.update)
            click.echo(described(passed, variant, ratio))
            if passed.cut_short and not keep_alive:
                click.echo("hint: with --keep-alive the program is started once, and not for each instance")
            return 0
        except SolverFailure as caught:
            failure = caught
        click.echo(f"FAILED, {failure}")
        text = json.dumps(failure.to_dict()) + "\n"
        path = save or f"failure-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
        write_text(path, text)
        options = ["--ratio", ratio] * (ratio != "1") + ["--timeout", f"{timeout:g}"] * (timeout != 5)
        options += ["--keep-alive"] * keep_alive
        again = ["repcut", "check-solver", "--variant", variant, *options, "--replay", path, "--", *program]
        click.echo(f"saved: {path}\nreplay: {shlex.join(again)}")
        if keep_alive and failure.kind != "hang":
            solver.stop()
            with suppress(SolverFailure):
                audit(solver, given(variant, [failure.instance]), ratio, timeout)
                click.echo(
                    "note: freshly started, it answers this rightly; does it keep state between lines?"
                )
    return 1


def _to_replay(path: str) -> Instance | dict[str, Any]:
    """A saved failure as it is listed, with its parallel edges and loops; any other file as an instance."""
    from repcut._cli.inputs import load_instance

    instance = load_instance(path)
    with suppress(OSError, ValueError):
        saved = json.loads(Path(path).read_bytes()) if Path(path).is_file() else None
        if isinstance(saved, dict) and "fault" in saved:
            return saved
    return instance
