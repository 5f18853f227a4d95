"""Times each feature through each interface, on a floor and on ten of it in a row."""

import logging
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator
from http.client import HTTPConnection
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple, cast

from google.protobuf.json_format import MessageToJson
from google.protobuf.message import Message

import benchmarks.warm  # noqa: F401
import taktline
from benchmarks.long_lines import repeated, stations_only
from benchmarks.service.environment import TrialEnvironment
from benchmarks.suites import OWN_LINES
from benchmarks.tables import MarkdownTable
from taktline import Line, Solution
from taktline.model.options import Keywords
from taktline.v1.run_pb2 import RunOptions
from taktline.v1.service_pb2 import CheckRequest, SimulateRequest, SolveRequest
from taktline.wire.options import options_of

SECONDS, WORKPIECES = 3, 2000


class Errand(NamedTuple):
    """One feature, as each interface asks for it."""

    name: str
    call: Callable[[Any], object]
    """It takes the module `taktline` or a client, which have the same functions."""
    command: str
    request: Message | None = None
    """None where a server does not offer the feature."""


def errands(line: Line, found: Solution, folder: Path) -> Iterator[Errand]:
    """The features on one line. Its files are in the folder."""
    bare = stations_only(found)
    taktline.write_line(line, folder / "line.json")
    for name, solution in (("found", found), ("bare", bare)):
        taktline.write_solution(solution, folder / f"{name}.json")

    def solving(name: str, flags: str, **keywords: Any) -> Errand:
        keywords["time_limit"] = SECONDS
        request = SolveRequest(line=line, options=options_of(cast(Keywords, keywords)))
        command = f"solve line.json --time-limit {SECONDS} {flags}"
        return Errand(name, lambda api: _balanced(api.solve(line, **keywords)), command, request)

    def checking(name: str, file: str, given: Solution) -> Errand:
        request = CheckRequest(line=line, solution=given)
        return Errand(
            name, lambda api: _valid(api.check(line, given)), f"check line.json {file}", request
        )

    yield solving(f"solve, {SECONDS} s", "")
    crew = taktline.check(line, found).workers
    yield solving(f"shortest cycle, {SECONDS} s", f"--workers {crew}", workers=crew)
    yield solving(f"rebalance, {SECONDS} s", "--from found.json", current=found)
    yield checking("check", "found.json", found)
    yield checking("check without workers", "bare.json", bare)
    yield Errand(
        f"simulate {WORKPIECES:,}",
        lambda api: api.simulate(line, found, workpieces=WORKPIECES),
        f"simulate line.json found.json --workpieces {WORKPIECES}",
        SimulateRequest(line=line, solution=found, options=RunOptions(workpieces=WORKPIECES)),
    )
    page, book = folder / "own.html", folder / "own.xlsx"
    command = "report line.json found.json --output page.html"
    yield Errand("report", lambda api: api.write_report(line, found, page), command)
    yield Errand(
        "write a workbook", lambda api: api.write_line(line, book), "convert line.json a.xlsx"
    )
    yield Errand("read it", lambda api: api.read_line(book), "convert a.xlsx again.json")


def main() -> None:
    """Prints the seconds. A dash is a call that gave no balance, or no verdict, in its time."""
    logging.disable(logging.WARNING)
    line = taktline.read_line(OWN_LINES / "cells" / "racks-100.json.xz", variation=0.05)
    found = taktline.solve(line, time_limit=5)
    table = MarkdownTable("Feature".ljust(22), " Tasks", " Python", "  gRPC", "  HTTP", " Command")
    print(table.heading())
    with TrialEnvironment(short=True) as environment:
        port = _free_port()
        client = environment.client(environment.serve("--http", f"127.0.0.1:{port}"))
        client.solve(line, time_limit=0.1)
        for times in (1, 10):
            (folder := environment.folder / str(times)).mkdir()
            for errand in errands(*repeated(line, found, times), folder):
                figures = [
                    _seconds(errand.call, taktline),
                    _seconds(errand.call, client) if errand.request else None,
                    _seconds(_post, port, errand.request) if errand.request else None,
                    _seconds(_run, errand.command, folder),
                ]
                print(table.row(errand.name, f"{times * len(line.tasks):,}", *figures), flush=True)


class _NoResultError(Exception):
    pass


def _balanced(solution: Solution) -> None:
    if not solution.workers:
        raise _NoResultError


def _valid(result: taktline.CheckResult) -> None:
    assert not result.violations
    if not result.valid:
        raise _NoResultError


def _seconds(function: Callable[..., object], *arguments: object) -> str:
    began = perf_counter()
    try:
        function(*arguments)
    except _NoResultError:
        return "-"
    return f"{perf_counter() - began:.1f}"


def _post(port: int, request: Message) -> None:
    path = f"/taktline.v1.LineBalancerService/{request.DESCRIPTOR.name.removesuffix('Request')}"
    connection, body = HTTPConnection("127.0.0.1", port), MessageToJson(request, indent=None)
    connection.request("POST", path, body, {"Content-Type": "application/json"})
    answer = (response := connection.getresponse()).read()
    assert response.status == 200, answer
    if b"SOLVE_STATUS_UNKNOWN" in answer or b"VERDICT_UNDECIDED" in answer:
        raise _NoResultError


def _run(command: str, folder: Path) -> None:
    arguments = [sys.executable, "-m", "taktline", *command.split()]
    ended = subprocess.run(arguments, cwd=folder, capture_output=True, check=False)
    assert ended.returncode in (0, 1), ended.stderr
    if ended.returncode:
        raise _NoResultError


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


if __name__ == "__main__":
    main()
