"""Lets a command take a dataclass of flags as one parameter, so that commands can share flags."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it: with each group's fields as parameters of its own."""
    parameters = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in parameters if is_dataclass(each.annotation)
    }

    @wraps(command)
    def flat(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    spread = [
        flag.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for each in parameters
        for flag in (_flags(each.annotation) if each.name in groups else [each])
    ]
    vars(flat)["__signature__"] = inspect.Signature(spread)
    flat.__annotations__ = {flag.name: flag.annotation for flag in spread}
    return flat


def _flags(group: type) -> list[inspect.Parameter]:
    return list(inspect.signature(group).parameters.values())
