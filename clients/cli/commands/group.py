"""Makes commands of functions, which take dataclasses of flags and return their exit code."""

from typing import Any

import typer
from typer.core import TyperCommand

from taktline.clients.cli.exits import reported
from taktline.clients.cli.flags.declaring import Command, for_typer


class CommandGroup(typer.Typer):
    """Commands whose faults end in a message and an exit code, and never in a traceback."""

    def __init__(self, **settings: Any) -> None:
        # Without Rich's markup, brackets in a user's argument stay brackets in a usage error.
        super().__init__(no_args_is_help=True, rich_markup_mode=None, **settings)

    def add(self, command: Command) -> Command:
        """Adds the function as the command of its name, less any `_` at the end."""
        name = command.__name__.rstrip("_").replace("_", "-")
        self.command(name, cls=_ReportingCommand)(for_typer(command))
        return command


class _ReportingCommand(TyperCommand):
    def invoke(self, ctx: Any) -> None:
        with reported(ctx):
            raise typer.Exit(super().invoke(ctx) or 0)
