"""The command line. Each command has a module, which imports anything heavy only when it runs."""

import importlib
import os
import sys

import click

from repcut.problem.errors import InputError
from repcut.problem.text import printable
from repcut.runtime.run import VERSION

_COMMANDS = ("solve", "verify", "check", "check-solver", "corpus", "generate", "reduce", "export")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"repcut._cli.{cmd_name.replace('-', '_')}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="repcut")
def _repcut() -> None:
    """Multiway cuts with a choice of representatives: solve them, certify them, and test other solvers.

    Exit codes: 0 an answer or a passed check, 1 a rejected answer or a counterexample, 2 bad input or
    usage, 130 interrupted.
    """


def main(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit code. A command returns its own code, or None for 0."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return int(_repcut.main(arguments, "repcut", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except (InputError, click.ClickException) as error:
        message = (
            " ".join(error.format_message().split()) if isinstance(error, click.ClickException) else error
        )
        click.echo(f"repcut: {printable(message)}", err=True)
        return 2
    except (click.Abort, KeyboardInterrupt):
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
