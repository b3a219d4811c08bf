"""The options of the commands that can spread their work over processes."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])


def worker_options(function: F) -> F:
    """Add --jobs and --scheduler."""
    jobs = click.option(
        "--jobs",
        "-j",
        type=click.IntRange(min=0),
        default=1,
        metavar="N",
        help="Work in N processes; 0 is one for each core.",
    )
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="Work on the dask cluster at ADDRESS.")
    return jobs(scheduler(function))
