"""The command line."""

import atexit
import gc
import os
import signal
from importlib import import_module
from typing import Annotated

import typer
from typer import Option

from taktline.clients.cli import terminal
from taktline.clients.cli.commands.group import CommandGroup

COMMANDS = (
    "edit",
    "solve",
    "sequence",
    "check",
    "simulate",
    "rotate",
    "report",
    "study",
    "convert",
    "init",
    "export",
    "serve",
    "server_info",
    "jobs",
    "warm_up",
)

app = CommandGroup(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def main() -> None:
    """Sets the process up for a short run, and runs the command that its arguments name."""
    # Imports and lines make many objects and little garbage. Hunting for it, as they load and again
    # at the exit, takes a good part of a small solve.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Until there is a result to save, Ctrl-C just ends the process. As an exception it would be
    # swallowed or printed, if it came while numba is at work.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # gRPC's core would print its own account of errors that are reported here.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    terminal.prepare()
    app(prog_name="taktline")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        terminal.show([f"taktline {version('taktline')}"])
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Balances assembly lines with the fewest workers.

    Exit codes: 0 a valid balance or sequence; 1 none, or an invalid one; 2 bad input or usage; 3
    the server could not be reached, or refused the call.
    """


for _name in COMMANDS:
    _command = getattr(import_module(f"taktline.clients.cli.commands.{_name}"), _name)
    if isinstance(_command, typer.Typer):
        app.add_typer(_command, name=_name)
    else:
        app.add(_command)
