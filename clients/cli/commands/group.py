"""Makes commands of functions, which take dataclasses of flags and return their exit code."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

import typer
from typer.core import TyperCommand

from taktline.clients.cli.exits import reported

Command = Callable[..., int | None]


class CommandGroup(typer.Typer):
    """Commands whose faults end in a message and an exit code, and never in a traceback."""

    def __init__(self, **settings: Any) -> None:
        # Without Rich's markup, brackets in a user's argument stay brackets in a usage error.
        super().__init__(no_args_is_help=True, rich_markup_mode=None, **settings)

    def add(self, command: Command) -> Command:
        """Adds the function as the command of its name, less any `_` at the end."""
        name = command.__name__.rstrip("_").replace("_", "-")
        self.command(name, cls=_ReportingCommand)(_with_flags_spread(command))
        return command


class _ReportingCommand(TyperCommand):
    def invoke(self, ctx: Any) -> None:
        with reported(ctx):
            raise typer.Exit(super().invoke(ctx) or 0)


def _with_flags_spread(command: Command) -> Command:
    """Typer needs each field of a dataclass of flags as a parameter of its own."""
    parameters = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in parameters if is_dataclass(each.annotation)
    }

    @wraps(command)
    def flat(**given: Any) -> int | None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        return command(**given)

    flags = {name: inspect.signature(group).parameters.values() for name, group in groups.items()}
    spread = [
        flag.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for each in parameters
        for flag in flags.get(each.name, [each])
    ]
    vars(flat)["__signature__"] = inspect.Signature(spread)
    flat.__annotations__ = {flag.name: flag.annotation for flag in spread}
    return flat
