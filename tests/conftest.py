"""Lines, servers and the command, as the tests of the outer layers use them."""

import gc
import os
import shlex
import subprocess
import sys
import threading
import uuid
from contextlib import ExitStack

import pytest
from project import EXAMPLES
from serving import PATIENCE, Searches, Service, made_up

import taktline
from benchmarks.service.lines import endless_line
from taktline.server.listener import Server
from taktline.solver.warm_up import warm_up
from taktline.wire.address import Address


def pytest_configure():
    # With Python's 700, a worker keeps searching its imported modules for garbage.
    gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True)
def own_surroundings(monkeypatch, tmp_path_factory):
    """No test sees the user's settings or data folder. The compiled kernels are shared."""
    for name in os.environ:
        if name.startswith("TAKTLINE_") and name != "TAKTLINE_CACHE":
            monkeypatch.delenv(name)
    unmade = tmp_path_factory.getbasetemp() / f"data-{uuid.uuid4().hex}"
    monkeypatch.setenv("TAKTLINE_DATA", str(unmade))
    monkeypatch.setenv("XDG_STATE_HOME", f"{unmade}-state")


@pytest.fixture(autouse=True, scope="session")
def own_private_tokens(tmp_path_factory):
    """The servers of the tests keep their private tokens out of the user's home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(autouse=True, scope="session")
def no_first_run():
    """A solve waits for the kernels, so that no outcome depends on the state of the cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("taktline.solver.solve.kernels_are_compiled", warm_up)
        yield


@pytest.fixture
def door_file():
    return EXAMPLES / "door.json"


@pytest.fixture
def door(door_file):
    return taktline.read_line(door_file)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command in this process, where a test needs no more than its output and exit code."""
    from typer.testing import CliRunner

    from taktline.clients.cli.app import app

    monkeypatch.chdir(tmp_path)
    return lambda words: CliRunner().invoke(app, shlex.split(words), catch_exceptions=False)


@pytest.fixture
def planner(tmp_path, monkeypatch, caplog):
    from table_files import Planner

    monkeypatch.chdir(tmp_path)
    return Planner(caplog)


@pytest.fixture(scope="session")
def endless_file(tmp_path_factory):
    """A line with a balance at once and no proof in sight."""
    path = tmp_path_factory.mktemp("lines") / "endless.json"
    taktline.write_line(endless_line(), path)
    return path


@pytest.fixture
def listen():
    """Starts a real server on loopback around the given `solve`, and gives its address.

    Keywords go to `Server`. Without `data`, its jobs are kept in a temporary folder.
    """
    with ExitStack() as servers:

        def start(solve, **settings):
            if solve is taktline.solve:
                warm_up()  # The server would take a long compile for a search that hangs.
            server = Server(Address("127.0.0.1", 0), solve, **settings)
            return str(servers.enter_context(server).address)

        yield start


@pytest.fixture
def address(listen):
    """That of a server with the real solver."""
    return listen(taktline.solve)


@pytest.fixture
def searches():
    return Searches()


@pytest.fixture
def serve(searches, tmp_path):
    """Starts a `Service`, on `searches` unless told. All of one test share a data folder."""
    with ExitStack() as services:

        def start(workers=searches, **settings):
            if workers is not searches:
                warm_up()  # The server would take a long compile for a search that hangs.
            return services.enter_context(Service(workers, tmp_path / "data", **settings))

        yield start


class ScriptedSearch:
    """Stands in for `solve` where a test must know what the search does, and when.

    It reports its incumbents, and then runs until it is cancelled.
    """

    def __init__(self):
        self.incumbents = [self.solution(5), self.solution(4)]
        self.options = None
        self.reported = threading.Event()
        self.cancelled = threading.Event()

    solution = staticmethod(made_up)

    def __call__(self, line, *, on_incumbent, cancel, **options):
        self.options = options
        for incumbent in self.incumbents:
            on_incumbent(incumbent)
        self.reported.set()
        if cancel.wait(PATIENCE):
            self.cancelled.set()
        return self.solution(3, stop_reason="STOP_REASON_CANCELLED")

    def has_reported(self):
        return self.reported.wait(PATIENCE)

    def was_cancelled(self):
        return self.cancelled.wait(PATIENCE)


@pytest.fixture
def scripted():
    return ScriptedSearch()


class Command:
    """The `taktline` command in a process of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def start(self, *arguments, within=(), **options):
        """`within` is a command that runs it, such as `unshare`."""
        if "solve" in arguments and not {"--engine", "--server"} & set(arguments):
            warm_up()  # As in `no_first_run`.
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        command = [*within, sys.executable, "-m", "taktline", *map(str, arguments)]
        process = subprocess.Popen(command, cwd=self.folder, encoding="utf-8", **pipes | options)
        self.processes.append(process)
        return process

    def finish(self, process):
        stdout, stderr = process.communicate(timeout=PATIENCE)
        assert "Traceback" not in (stderr or "")
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def __call__(self, *arguments, **options):
        return self.finish(self.start(*arguments, **options))


@pytest.fixture
def command(tmp_path):
    command = Command(tmp_path)
    yield command
    for process in command.processes:
        with process:
            process.kill()
