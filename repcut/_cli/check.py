"""`repcut check`."""

from __future__ import annotations

import json
import os
import time
from typing import TYPE_CHECKING

import click

from repcut._cli.workers import worker_options
from repcut.problem.errors import InputError
from repcut.runtime.output import require_writable, write_text

if TYPE_CHECKING:
    from repcut.checks.claims.running.report import Report

_SAVE_SECONDS = 10


@click.command("check", short_help="Test the paper's claims.")
@click.argument("claims", nargs=-1, metavar="[CLAIM]...")
@click.option("--list", "list_", is_flag=True, help="Name the claims, and run none.")
@click.option("--seed", default=0, metavar="N", help="Try other examples.")
@click.option("--budget", default=1.0, metavar="X", help="Try X times as many examples.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON, not as a table.")
@click.option("--output", "-o", metavar="FILE", help="Keep the JSON report in FILE, as the run goes.")
@click.option("--junit", metavar="FILE", help="Keep a JUnit XML report in FILE, likewise.")
@worker_options
def command(
    claims: tuple[str, ...],
    list_: bool,
    seed: int,
    budget: float,
    as_json: bool,
    output: str | None,
    junit: str | None,
    jobs: int,
    scheduler: str | None,
) -> int:
    """Test each CLAIM, or all of them. A CLAIM may be a pattern such as 'ratio-*'.

    The exit code is 1 when a claim fails, or when a known error of the paper no longer reproduces.
    """
    from repcut.checks.claims.campaign import check_claims, select
    from repcut.checks.claims.theorems import theorems_behind

    if list_:
        chosen = select(claims)
        width = max(len(claim.name) for claim in chosen)
        for claim in chosen:
            proved = "".join(f" [Coq: {theorem}]" for theorem in theorems_behind(claim.name))
            click.echo(f"{claim.name:{width}}  {claim.source}: {claim.statement}{proved}")
        return 0
    paths = [path for path in (output, junit) if path is not None]
    for path in paths:
        require_writable(path)
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("--output and --junit name the same file")
    saved = time.monotonic()

    def save(report: Report) -> None:
        if output is not None:
            write_text(output, json.dumps(report.to_dict(), indent=1) + "\n")
        if junit is not None:
            write_text(junit, report.to_junit())

    def save_now_and_then(report: Report) -> None:
        nonlocal saved
        if time.monotonic() - saved > _SAVE_SECONDS and all(map(_is_replaceable, paths)):
            save(report)
            saved = time.monotonic()

    report = check_claims(
        claims, seed=seed, budget=budget, jobs=jobs, scheduler=scheduler, progress=save_now_and_then
    )
    try:
        save(report)
    finally:
        click.echo(json.dumps(report.to_dict(), indent=1) if as_json else report)
    if report.stopped == "interrupted":
        return 130
    if report.stopped is not None:
        raise InputError(report.stopped)
    return 0 if report else 1


def _is_replaceable(path: str) -> bool:
    """A pipe or a device takes only the final report."""
    return os.path.isfile(path) or not os.path.exists(path)
