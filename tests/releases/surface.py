"""Describes the public names and the commands of whichever Taktline is imported.

`python -m tests.releases.surface` prints the description as JSON.
"""

import enum
import inspect
import json
import runpy
import typing
from unittest import mock

import typer

import taktline

PROTOCOLS = ("__enter__", "__exit__", "__aenter__", "__aexit__")


def surface():
    """Runs the command's `main`, which sets signal handlers: call it in a process of its own."""
    with mock.patch.object(typer.Typer, "__call__", autospec=True) as call:
        runpy.run_module("taktline", run_name="__main__")
    names = {name: public_name(getattr(taktline, name)) for name in taktline.__all__}
    return names | dict(commands("taktline", typer.main.get_command(call.call_args.args[0])))


def public_name(value):
    if hasattr(value, "DESCRIPTOR"):
        return {"proto": value.DESCRIPTOR.full_name}  # Its fields are for `buf breaking` to hold.
    if not inspect.isclass(value):
        return function(value)
    own = [base for base in value.__mro__ if base.__module__.startswith("taktline")]
    members = {name: each for base in reversed(own) for name, each in vars(base).items()}
    described = {
        "bases": {base.__name__: True for base in value.__mro__[1:] if is_public(base)},
        "methods": {
            name: function(each)
            for name, each in members.items()
            if inspect.isfunction(each) and (name in PROTOCOLS or not name.startswith("_"))
        },
    }
    if issubclass(value, tuple):
        described["fields"] = value._fields
    elif "__init__" in members:
        described["methods"]["__init__"] = function(value.__init__)
        if issubclass(value, Exception):
            needed = [each for each in parameters(value).values() if each["required"]]
            described["fields"] = dict.fromkeys(vars(value(*[""] * len(needed))), True)
    return described


def is_public(base):
    return base.__module__ == "builtins" or base.__name__ in taktline.__all__


def function(value):
    return {"awaited": inspect.iscoroutinefunction(value), "parameters": parameters(value)}


def parameters(value):
    """By name. Those behind `**keywords: Unpack[...]` are listed one by one."""
    found = {}
    for position, each in enumerate(inspect.signature(value).parameters.values()):
        if each.kind is each.VAR_KEYWORD:
            [keywords] = typing.get_args(each.annotation)
            for name in keywords.__annotations__:
                found[name] = {"keyword": True, "required": name in keywords.__required_keys__}
        elif each.kind is each.VAR_POSITIONAL:
            found["*"] = {"position": position, "required": False}
        else:
            found[each.name] = described = {"required": each.default is each.empty}
            if each.kind is not each.KEYWORD_ONLY:
                described["position"] = position
            if each.kind is not each.POSITIONAL_ONLY:
                described["keyword"] = True
            if each.default is not each.empty:
                described["default"] = repr(each.default)
    return found


def commands(words, command):
    """The command and all those under it, each with its arguments by position, and its flags."""
    context = typer.Context(command)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    found = {f"argument {at}": flag(each) for at, each in enumerate(arguments, 1)}
    for each in command.params:
        if each not in arguments:
            found |= dict.fromkeys(each.opts + each.secondary_opts, flag(each))
    yield words, {"parameters": found}
    for name in command.list_commands(context) if hasattr(command, "list_commands") else ():
        yield from commands(f"{words} {name}", command.get_command(context, name))


def flag(parameter):
    described = {
        "required": parameter.required,
        "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
    }
    if parameter.multiple:
        described["repeatable"] = True
    if parameter.default is not None:
        described["default"] = str(parameter.default)
    if parameter.envvar:
        described["variable"] = parameter.envvar
    if isinstance(choices := parameter.type_descriptor.annotation, enum.EnumType):
        described["choices"] = {each.value: True for each in choices}
    return described


def breaks(released, today, place=""):
    """What a program written against the `released` description would miss in today's.

    Anything may be added but a required parameter, and a required one may become optional.
    """
    for key, old in released.items():
        here = f"{place}/{key}"
        if key not in today:
            yield f"{here} is gone"
        elif isinstance(old, dict):
            yield from breaks(old, today[key], here)
        elif today[key] != old and (key, old) != ("required", True):
            yield f"{here} was {old}, and is {today[key]}"
    if place.endswith("/parameters"):
        for key in today.keys() - released.keys():
            if today[key]["required"]:
                yield f"{place}/{key} is new and required"


if __name__ == "__main__":
    print(json.dumps(surface()))
