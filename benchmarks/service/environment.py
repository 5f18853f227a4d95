"""The servers and clients of a trial, in a temporary folder. None outlasts it."""

import json
import random
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

import grpc

from benchmarks.service.processes import Program, wait_for
from taktline import Client
from taktline.clients.python.connection import Settings
from taktline.wire.channel import CLIENT_OPTIONS


class ServerProcess:
    """`taktline serve` on a port of its own, which it keeps over a restart."""

    def __init__(self, run: Callable[..., Program], flags: Sequence[object]) -> None:
        self._run, self._flags = run, flags
        self.address = "127.0.0.1:0"
        self.start()

    def start(self) -> None:
        """Starts the server, and waits until it listens."""
        self.program = self._run("taktline", "serve", "--listen", self.address, *self._flags)
        greeting = re.compile(r"^listening on (\S+)\n", re.MULTILINE)
        self.address = wait_for(lambda: greeting.search(self.program.printed()), "the server")[1]

    def logged(self, event: str) -> list[dict[str, Any]]:
        """The rows of its log with this event, since it last started."""
        rows = self.program.printed().split("\n")[:-1]
        entries = (json.loads(row) for row in rows if not row.startswith("listening on "))
        return [entry for entry in entries if entry["event"] == event]


class TrialEnvironment(ExitStack):
    """Starts a trial's programs and clients, and ends them when its `with` block ends."""

    def __init__(self, *, short: bool, seed: int = 0) -> None:
        super().__init__()
        self.short = short
        self.rng = random.Random(seed)
        self.folder = Path(self.enter_context(TemporaryDirectory(prefix="taktline-")))
        self._numbers = count(1)

    def run(self, module: str, command: str, *arguments: object) -> Program:
        """Starts `python -m MODULE COMMAND`, with a log file of its own."""
        log = self.folder / f"{module}-{command}-{next(self._numbers)}.log"
        program = Program([module, command, *arguments], log)
        self.callback(program.end)
        return program

    def serve(self, *flags: object) -> ServerProcess:
        """Starts a server with these flags and a new data folder. The short form has one worker."""
        data = ("--data", self.folder / f"data-{next(self._numbers)}")
        return ServerProcess(self.run, [*data, *(("--processes", 1) if self.short else ()), *flags])

    @cached_property
    def server(self) -> ServerProcess:
        """A server with the default settings."""
        return self.serve()

    def client(self, server: ServerProcess, **settings: Unpack[Settings]) -> Client:
        """Opens a client of the server."""
        return self.enter_context(Client(server.address, **settings))

    def channel(self, server: ServerProcess) -> grpc.Channel:
        """Opens a channel for the calls that a client would not make, or would retry."""
        options = [*CLIENT_OPTIONS, ("grpc.enable_http_proxy", 0)]
        return self.enter_context(grpc.insecure_channel(server.address, options))
