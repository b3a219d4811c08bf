"""`repcut solve`."""

import json
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import click

from repcut._cli.inputs import input_paths, instance_options, load_instance, load_variants
from repcut._cli.table import table
from repcut._cli.workers import worker_options
from repcut.front_door import METHODS, solve
from repcut.problem.errors import InputError
from repcut.problem.instance import Instance
from repcut.problem.result import Result
from repcut.problem.text import number, printable
from repcut.problem.weights import Weight
from repcut.runtime.output import require_writable, same_place
from repcut.runtime.run import Progress


@click.command("solve", short_help="Find a cheapest cut.")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
@click.option("--method", default="exact", metavar="M", help=f"{', '.join(METHODS)}.  [default: exact]")
@click.option("--backend", metavar="B", help="For --method ilp: highs (the default) or cbc.")
@click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds with the best cut so far.")
@click.option("--seed", type=int, default=0, metavar="N", help="For the randomised methods.")
@click.option("--json", "as_json", is_flag=True, help="Print each result whole, as one line of JSON.")
@click.option("--certificate", metavar="FILE", help="Write a proof that `repcut verify` checks.")
@click.option("--plot", metavar="FILE", help="Draw the cut (.png, .svg or .pdf).")
@instance_options
@worker_options
def command(
    paths: tuple[str, ...],
    as_json: bool,
    certificate: str | None,
    plot: str | None,
    jobs: int,
    scheduler: str | None,
    **options: Any,
) -> int:
    """Solve each FILE: an instance in JSON, or a graph with --variant and its sets. - is standard input.

    --jobs and --scheduler spread many files, or the search of `exact` on one. Without them, a search of more
    than a second uses up to four cores; --jobs 1 keeps to one.

    \b
      repcut solve examples/depots.json
      repcut solve examples/roads.csv --variant all --sets examples/sites.csv
    """
    settings = {name: options.pop(name) for name in ("method", "backend", "time_limit", "seed")}
    comparing = options["variant"] == "all"
    _check_outputs(paths, certificate, plot, comparing, options)
    asked = click.get_current_context().get_parameter_source("jobs") != click.core.ParameterSource.DEFAULT
    spread: dict[str, Any] = {"jobs": jobs if asked else None, "scheduler": scheduler}
    if len(paths) == 1 and not comparing and (scheduler is None or certificate):
        instance = load_instance(paths[0], **options)
        with _progress_line() as progress:
            result = solve(instance, certificate=certificate, progress=progress, **spread, **settings)
        click.echo(json.dumps(result.to_dict()) if as_json else str(result))
        if certificate is not None and as_json and result.basis != "checked certificate":
            click.echo(f"repcut: {result.notes[-1]}", err=True)
        if plot is not None:
            from repcut.plot import save

            save(instance, result, plot)
        return 130 if result.stopped == "interrupted" else 0
    one_search = len(paths) == 1 and not comparing and settings["method"] == "exact"
    if one_search or not (asked or scheduler is not None):
        return _solve_many(paths, options, settings | spread, as_json, plot, 1, None)
    return _solve_many(paths, options, settings | {"jobs": 1}, as_json, plot, jobs, scheduler)


def _check_outputs(
    paths: tuple[str, ...],
    certificate: str | None,
    plot: str | None,
    comparing: bool,
    options: dict[str, Any],
) -> None:
    if len(paths) > 1 and (certificate or plot or comparing):
        raise InputError("--certificate, --plot and --variant all take one FILE at a time")
    if certificate is not None and (comparing or certificate == "-"):
        raise InputError("--certificate needs one variant and the name of a file")
    if certificate is not None and plot is not None and same_place(certificate, plot):
        raise InputError("--certificate and --plot name the same file")
    for output in (certificate, plot):
        if output is not None:
            require_writable(output, input_paths(paths[0], **options))
    if plot is not None:
        from repcut.plot import require

        require(plot)


def _solve_many(
    paths: tuple[str, ...],
    options: dict[str, Any],
    settings: dict[str, Any],
    as_json: bool,
    plot: str | None,
    jobs: int,
    scheduler: str | None,
) -> int:
    """Several files, or several variants of one. A failure is reported and the rest go on."""
    from repcut.runtime.pool import in_order

    comparing = options["variant"] == "all"
    failed, solved = False, list[tuple[Instance, Result]]()
    tasks = [(each.variant, each) for each in load_variants(paths[0], **options)] if comparing else []
    for path in () if comparing else paths:
        try:
            tasks.append((path, load_instance(path, **options)))
        except InputError as error:
            failed = _report(error)
    work = in_order(partial(_attempt, settings), [task[1] for task in tasks], jobs=jobs, scheduler=scheduler)
    width = max((len(printable(name)) for name, _ in tasks), default=0)
    with closing(work):
        for (name, instance), result in zip(tasks, work, strict=True):
            if isinstance(result, InputError):
                failed = _report(f"{name}: {result}")
                continue
            if as_json:
                click.echo(json.dumps(result.to_dict() | ({} if comparing else {"file": name})))
            else:
                click.echo(
                    table(name, result, width, heading=None if solved else "variant" if comparing else "file")
                )
            solved.append((instance, result))
            if result.stopped == "interrupted":
                return 130
    if plot is not None and solved:
        from repcut.plot import save_all

        save_all([instance for instance, _ in solved], [result for _, result in solved], plot)
    return 2 if failed else 0


def _attempt(settings: dict[str, Any], instance: Instance) -> Result | InputError:
    try:
        return solve(instance, **settings)
    except InputError as error:
        return error


def _report(error: object) -> bool:
    click.echo(f"repcut: {printable(error)}", err=True)
    return True


@contextmanager
def _progress_line() -> Iterator[Progress | None]:
    """On a terminal, a line that follows the best cut, the bound and the gap."""
    if not sys.stderr.isatty():
        yield None
        return

    def show(seconds: float, weight: Weight | None, bound: Weight) -> None:
        gap = f", gap {float((weight - bound) / weight):.2%}" if weight else ""
        click.echo(
            f"\r\x1b[K{seconds:.0f} s: best {number(weight)}, bound {number(bound)}{gap}", nl=False, err=True
        )

    try:
        yield show
    finally:
        click.echo("\r\x1b[K", nl=False, err=True)
