"""`repcut verify`."""

import dataclasses
from typing import Any

import click

from repcut._cli.inputs import instance_options, load_instance
from repcut.problem.errors import InputError
from repcut.problem.instance import Instance
from repcut.problem.result import Result
from repcut.problem.text import number, printable
from repcut.problem.verify import verify


@click.command("verify", short_help="Check a result, and with a certificate its optimality.")
@click.argument("path", metavar="INSTANCE")
@click.argument("answer", metavar="RESULT")
@click.option(
    "--certificate", metavar="FILE", help="Also prove the result's lower bound or optimality by this."
)
@instance_options
def command(path: str, answer: str, certificate: str | None, **options: Any) -> int:
    """Check RESULT against INSTANCE, given as for `repcut solve`.

    RESULT is JSON from `repcut solve --json` or from any solver; {"cut": [[u, v], ...]} is enough. With
    --certificate, a cut that states neither a status nor a lower bound is held to be optimal.
    """
    from repcut.problem.witness import fault

    if path == answer == "-":
        raise InputError("only one of INSTANCE and RESULT can be standard input")
    instance, result = load_instance(path, **options), read_result(answer, certified=certificate is not None)
    if (reason := fault(instance, result)) is not None:
        accepted = False
    elif certificate is not None:
        from repcut.checks.certificates import check_certificate

        verdict = check_certificate(instance, result, certificate)
        accepted, reason = verdict.verified, verdict.reason
    elif result.status == "infeasible":
        accepted, reason = True, "no cut is feasible"
    else:
        weight = number(_weighed(instance, result).weight)
        accepted, reason = True, f"the cut is feasible and weighs {weight}; optimality needs --certificate"
    click.echo(f"{'verified' if accepted else 'rejected'}: {printable(reason)}")
    return 0 if accepted else 1


def _weighed(instance: Instance, result: Result) -> Result:
    if result.weight is not None or result.status == "infeasible":
        return result
    return dataclasses.replace(result, weight=verify(instance, result.cut).weight)


def read_result(path: str, *, certified: bool = False) -> Result:
    from repcut.checks.certificates import with_status
    from repcut.files.text.json import read_json

    data = read_json(path)
    try:
        if isinstance(data, dict) and data.get("status") != "infeasible":
            if data.get("cut") is None:
                raise InputError('a result needs a "cut", or the status "infeasible"')
            data = with_status(data) if certified else {"status": "feasible"} | data
        return Result.from_dict(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
