"""`taktline serve`."""

import os
from importlib import import_module

import typer

from taktline.clients.cli.exits import reported
from taktline.clients.cli.flags.serve import AccessFlags, CapacityFlags, HostFlags
from taktline.model.errors import Fault, InputError


def serve(
    context: typer.Context, host: HostFlags, limits: CapacityFlags, access: AccessFlags
) -> None:
    """Solve, check and run jobs over gRPC, until Ctrl-C or SIGTERM.

    The exit code is then 1 if the last changes of some jobs could not be saved.
    """
    with reported(context):
        _require_posix()
        # On macOS, gRPC's handlers of a fork would run for each new worker, and can hang it.
        os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
        from taktline.clients.cli.running import serving

        is_all_saved = serving.run(host, limits, access)
    raise typer.Exit(0 if is_all_saved else 1)


def _require_posix() -> None:
    """The job store and the workers rest on its locks and signals."""
    try:
        import_module("fcntl")
    except ImportError:
        message = (
            "the server does not run on Windows. Start it on Linux, in WSL or in a container. "
            "The other commands work here, and reach a server with --server HOST:PORT."
        )
        raise InputError([Fault("", message)]) from None
