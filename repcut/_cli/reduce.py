"""`repcut reduce`: apply one of the paper's reductions, or carry a solution across it."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import click

from repcut._cli.inputs import input_paths, instance_options, load_instance
from repcut.problem.errors import InputError
from repcut.problem.instance import Instance
from repcut.problem.result import Result
from repcut.problem.text import printable
from repcut.problem.verify import verify
from repcut.runtime.output import require_writable, write_text

if TYPE_CHECKING:
    from repcut.approx import Reduction

_TARGETS = {
    "fixed-to-single": ("fixed-to-single", "some-to-single", "some-to-all", "steiner-multicut"),
    "steiner-multicut": ("some-to-some",),
    "some-to-some": ("steiner-multicut",),
    "single-to-single": ("single-to-single",),
    "all-to-all": ("multiway-cut",),
}


@click.command("reduce", short_help="Turn an instance into one of another problem, and map solutions.")
@click.argument("path", metavar="INSTANCE")
@click.option("--to", metavar="PROBLEM", required=True, help="The problem to reduce to.")
@click.option("--forward", metavar="RESULT", help="Map a result for INSTANCE to one for the new instance.")
@click.option("--backward", metavar="RESULT", help="Map a result for the new instance to one for INSTANCE.")
@click.option("-o", "--output", metavar="FILE", default="-", help="Where to write. Default: standard output.")
@instance_options
def command(
    path: str, to: str, forward: str | None, backward: str | None, output: str, **options: Any
) -> int:
    """Write, as JSON, the instance that INSTANCE reduces to. It has the same optimum.

    \b
    from                       --to
    --variant hitting-set      fixed-to-single (Proposition A.1), or on as below
    fixed-to-single            some-to-single (A.3), some-to-all (A.5), steiner-multicut
    steiner-multicut           some-to-some (Theorem 6.2)
    some-to-some               steiner-multicut (Theorem 6.2)
    --variant k-cut --k K      single-to-single
    all-to-all                 multiway-cut

    With --forward or --backward, write the mapped result instead. Its cut is checked, and a claim of
    optimality is not carried over. The exit code is 1 if RESULT is rejected.
    """
    from repcut._cli.verify import read_result
    from repcut.problem.witness import fault

    answer = backward if forward is None else forward
    if forward is not None and backward is not None:
        raise InputError("give --forward or --backward, not both")
    if path == answer == "-":
        raise InputError("only one of INSTANCE and RESULT can be standard input")
    if output != "-":
        require_writable(output, input_paths(path, **options) + input_paths(answer or path))
    source = load_instance(path, **options)
    reduction = _reduction(source, to)
    if answer is None:
        data = reduction.target.to_dict()
    else:
        given, wanted = (reduction.target, source) if forward is None else (source, reduction.target)
        result = read_result(answer)
        if (reason := fault(given, result)) is not None:
            click.echo(f"repcut: {printable(answer)} is rejected: {printable(reason)}", err=True)
            return 1
        carry = reduction.backward if forward is None else reduction.forward
        data = _result(wanted, None if result.status == "infeasible" else carry(result.cut)).to_dict()
    if output == "-":
        click.echo(json.dumps(data))
    else:
        write_text(output, json.dumps(data) + "\n")
    return 0


def _reduction(source: Instance, to: str) -> Reduction:
    """Hitting Set and k-Cut were reduced as they were read, so they have only to be written."""
    from repcut import approx

    if source.variant not in _TARGETS:
        raise InputError(f"no reduction starts from {source.variant}; they start from {', '.join(_TARGETS)}")
    if to not in _TARGETS[source.variant]:
        raise InputError(f"{source.variant} reduces to {', '.join(_TARGETS[source.variant])}, not to {to}")
    if to == source.variant:
        return approx.Reduction(source, tuple, tuple)
    reduction: Reduction = getattr(approx, f"{source.variant}_to_{to}".replace("-", "_"))(source)
    return reduction


def _result(instance: Instance, cut: tuple[Any, ...] | None) -> Result:
    if cut is None:
        return Result(status="infeasible", variant=instance.variant)
    verdict = verify(instance, cut)
    if not verdict:
        raise RuntimeError(f"a bug in repcut: a mapped cut failed its own check: {verdict.reason}")
    return Result(
        status="feasible",
        variant=instance.variant,
        weight=verdict.weight,
        cut=cut,
        parts=verdict.parts,
        representatives=verdict.representatives,
    )
