"""`repcut check-solver`."""

import hashlib
import json
import shlex
from functools import partial

import click

from repcut.problem.instance import VARIANTS
from repcut.runtime.output import require_writable, write_text


@click.command(
    "check-solver",
    short_help="Test your own solver, in any language.",
    context_settings={"allow_interspersed_args": False},
)
@click.option("--variant", type=click.Choice(VARIANTS), required=True, help="The problem that it solves.")
@click.option("--ratio", default="1", metavar="R", help="Pass cuts within R times the optimum: 2, 1.5, 4/3.")
@click.option("--examples", type=int, metavar="N", help="Try N instances.  [default: 400, or 30 s of them]")
@click.option("--max-nodes", default=8, show_default=True, metavar="N", help="The most nodes in an instance.")
@click.option("--max-sets", default=4, show_default=True, metavar="N", help="The most sets in an instance.")
@click.option("--extreme-weights", is_flag=True, help="Use fractions and huge weights too.")
@click.option("--seed", default=0, metavar="N", help="Try other instances.")
@click.option("--timeout", default=5.0, show_default=True, metavar="S", help="Seconds allowed for an answer.")
@click.option("--replay", multiple=True, metavar="FILE", help="Try this instance instead; may be repeated.")
@click.option("--save", metavar="FILE", help="Where a failure goes.  [default: failure-HASH.json]")
@click.argument("program", nargs=-1, required=True, metavar="-- COMMAND...")
def command(
    variant: str,
    ratio: str,
    examples: int | None,
    max_nodes: int,
    max_sets: int,
    extreme_weights: bool,
    seed: int,
    timeout: float,
    replay: tuple[str, ...],
    save: str | None,
    program: tuple[str, ...],
) -> int:
    """Run COMMAND on small instances and compare its answers with the optimum.

    COMMAND reads an instance as JSON from standard input and prints {"cut": [[u, v], ...]} or
    {"status": "infeasible"}. Any optimal cut passes. A wrong answer is shrunk and saved, with exit code 1.
    """
    from tqdm import tqdm

    from repcut._cli.inputs import load_instance
    from repcut.checks.audit import judging
    from repcut.checks.audit.calling import call_program

    if save is not None:
        require_writable(save, [*replay, *program])
    if replay:
        cases = iter(judging.given(variant, [load_instance(path) for path in replay]))
    else:
        cases = iter(judging.generated(variant, examples, max_nodes, max_sets, extreme_weights, seed))
    try:
        with tqdm(cases, total=examples, unit=" instances", leave=False, disable=None) as shown:
            passed = judging.audit(partial(call_program, program), shown, ratio, timeout)
    except judging.SolverFailure as failure:
        click.echo(f"FAILED, {failure}")
        text = json.dumps(failure.to_dict()) + "\n"
        path = save or f"failure-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
        write_text(path, text)
        options = ["--ratio", ratio] * (ratio != "1") + ["--timeout", f"{timeout:g}"] * (timeout != 5)
        again = ["repcut", "check-solver", "--variant", variant, *options, "--replay", path, "--", *program]
        click.echo(f"saved: {path}\nreplay: {shlex.join(again)}")
        return 1
    click.echo(
        f"passed: {passed.examples} instances of {variant}, {passed.nontrivial} with an optimum above 0 and "
        f"{passed.infeasible} infeasible; worst ratio {float(passed.worst_ratio):.5g}, allowed {ratio}"
    )
    return 0
