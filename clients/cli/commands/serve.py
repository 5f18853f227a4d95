"""`taktline serve`."""

import os
from importlib import import_module

from taktline.clients.cli.flags.serve import AccessFlags, CapacityFlags, HostFlags
from taktline.model.errors import Fault, InputError


def serve(host: HostFlags, limits: CapacityFlags, access: AccessFlags) -> int:
    """Solve, check and run jobs over gRPC or HTTP, until Ctrl-C or SIGTERM.

    The exit code is then 1 if the last changes of some jobs could not be saved.
    """
    _require_posix()
    # On macOS, gRPC's handlers of a fork would run for each new worker, and can hang it.
    os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
    from taktline.clients.cli.running import serving

    return 0 if serving.run(host, limits, access) else 1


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
