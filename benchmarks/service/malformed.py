"""Requests that are malformed, or past the server's default limits."""

import math
import time
from collections.abc import Iterator

from google.protobuf.duration_pb2 import Duration

from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.lines import ten_tasks
from benchmarks.service.raw_calls import SERVICE, UNKNOWN_FIELD, path_of, status_of
from benchmarks.service.result import TrialResult
from taktline import Line, Station, Task
from taktline.server.limits import Limits
from taktline.v1.service_pb2 import (
    GetJobRequest,
    ListJobsRequest,
    SolveOptions,
    SolveRequest,
)

TARGET_SECONDS = 1.0
CLEAR_CODES = ("INVALID_ARGUMENT", "RESOURCE_EXHAUSTED", "NOT_FOUND")
TAKING_A_LINE = ("Solve", "SolveStream", "SubmitJob")
"""Their requests all begin with a line and options, so the same bytes do for each."""


def malformed_requests(env: TrialEnvironment, result: TrialResult) -> None:
    """Checks that each bad request is refused clearly and soon, and the server goes on."""
    channel, times = env.channel(env.server), {}
    for what, methods, request in _requests():
        for method in methods:
            began = time.monotonic()
            code, message = status_of(channel, path_of(method), request)
            times[f"{method} with {what}"] = time.monotonic() - began
            clear = code in CLEAR_CODES and message
            result.require(clear, f"{method} with {what} gave {code}: {message[:100]}")

    slowest = max(times, key=times.__getitem__)
    result.figures.append(f"{len(times)} requests; slowest {times[slowest]:.2f} s, {slowest}")
    result.aim(times[slowest] < TARGET_SECONDS, f"a refusal took over {TARGET_SECONDS:.0f} s")
    served = env.client(env.server, retry_for=0).solve(ten_tasks())
    result.require(served.workers, "the server did not go on")


def _requests() -> Iterator[tuple[str, tuple[str, ...], bytes]]:
    every = tuple(method.name for method in SERVICE.methods)
    yield "bytes that are no message", every, b"\xff" * 100
    yield "an unknown field", every, UNKNOWN_FIELD
    yield "no line", (*TAKING_A_LINE, "Check"), b""
    for what, line in _lines():
        yield what, (*TAKING_A_LINE, "Check"), SolveRequest(line=line).SerializeToString()
    for what, options in _options():
        request = SolveRequest(line=ten_tasks(), options=options)
        yield what, TAKING_A_LINE, request.SerializeToString()
    long_id = GetJobRequest(id="x" * 100_000).SerializeToString()
    yield "a very long id", ("GetJob", "WatchJob", "CancelJob", "DeleteJob"), long_id
    yield "a false page", ("ListJobs",), ListJobsRequest(page_token="?").SerializeToString()


def _lines() -> Iterator[tuple[str, Line]]:
    task = Task(id="a", duration=1)
    yield "a duration of NaN", Line(cycle_time=1, tasks=[Task(id="a", duration=math.nan)])
    yield "a loop", Line(cycle_time=1, tasks=[Task(id="a", duration=1, predecessors=["a"])])
    yield "too many tasks", Line(cycle_time=1, tasks=[task] * (Limits.tasks + 1))
    stations = [Station()] * (Limits.stations + 1)
    yield "too many stations", Line(cycle_time=1, tasks=[task], stations=stations)
    yield "too many bytes", Line(cycle_time=1, tasks=[task], name="x" * Limits.message_bytes)


def _options() -> Iterator[tuple[str, SolveOptions]]:
    yield "a time limit below 0", SolveOptions(time_limit=Duration(seconds=-1))
    yield "a time limit of years", SolveOptions(time_limit=Duration(seconds=10**9))
    yield "a million threads", SolveOptions(threads=10**6)
