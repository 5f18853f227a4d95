"""Declares a flag or an argument as the default of a command's parameter or of a dataclass's field.

A parameter whose type is such a dataclass stands for all of its fields.
"""

import inspect
from collections.abc import Callable
from dataclasses import MISSING, Field, field, fields, is_dataclass
from functools import partial, wraps
from typing import Any

import typer

Command = Callable[..., int | None]


def flag(
    metavar: str | None, meaning: str, name: str = "", default: Any = None, **more: Any
) -> Any:
    """A flag, named after its parameter unless it has a `name`. `more` goes to `typer.Option`."""
    settings = {"metavar": metavar, "help": meaning, "name": name, **more}
    return field(default=default, metadata=settings)


switch = partial(flag, None, default=False)
"""A flag that takes no value."""
env_flag = partial(flag, from_environment=True)
"""A flag that a variable can set too, as TAKTLINE_TLS_CA sets --tls-ca."""


def argument(metavar: str, meaning: str, default: Any = MISSING) -> Any:
    """A positional argument, which is required unless it has a default."""
    return field(default=default, metadata={"metavar": metavar, "help": meaning}, kw_only=True)


def for_typer(command: Command) -> Command:
    """The command with a parameter for each flag and argument, as Typer needs it."""
    parameters = inspect.signature(command).parameters.values()

    @wraps(command)
    def flat(**given: Any) -> int | None:
        for each in parameters:
            if is_dataclass(group := each.annotation):
                given[each.name] = each.annotation(
                    **{f.name: given.pop(f.name) for f in fields(group)}
                )
        return command(**given)

    spread = [own for each in parameters for own in _spread(each)]
    vars(flat)["__signature__"] = inspect.Signature(spread)
    flat.__annotations__ = {each.name: each.annotation for each in spread}
    return flat


def _spread(parameter: inspect.Parameter) -> list[inspect.Parameter]:
    if is_dataclass(group := parameter.annotation):
        return [_parameter(each.name, each.type, each) for each in fields(group)]
    return [_parameter(parameter.name, parameter.annotation, parameter.default)]


def _parameter(name: str, kind: Any, declared: "Field[Any]") -> inspect.Parameter:
    # Whatever reads a file words the fault of an unreadable one itself.
    settings = {"readable": False, **declared.metadata}
    default = ... if declared.default is MISSING else declared.default
    if "name" in settings:
        typed = settings.pop("name") or f"--{name.replace('_', '-')}"
        if settings.pop("from_environment", False):
            settings["envvar"] = f"TAKTLINE_{name.upper()}"
        info = typer.Option(default, typed, **settings)
    else:
        info = typer.Argument(default, **settings)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=info, annotation=kind)
