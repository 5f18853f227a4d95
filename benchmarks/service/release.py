"""How soon the cores are free once nobody wants a search any more."""

import time
from collections.abc import Callable

from benchmarks.service.finding import Finding
from benchmarks.service.lab import Lab
from benchmarks.service.lines import endless_line
from benchmarks.service.processes import PATIENCE, Program, wait_for
from taktline.formats.json_writer import to_json
from taktline.v1.service_pb2 import SolveStreamRequest
from taktline.v1.service_pb2_grpc import LineBalancerServiceStub

TARGET_SECONDS = 1.0
TIME_LIMIT = int(2 * PATIENCE)
"""So long that a search which is not stopped shows as a hang."""
GLANCE_SECONDS = 0.25
IDLE_SHARE = 0.1
"""Of one core, during a glance."""

Ending = Callable[[Lab, float], float]
"""Lets a search run for some seconds and ends it. Gives the moment of that on the clock."""


def release_of_cores(lab: Lab, finding: Finding) -> None:
    endings: dict[str, Ending] = {
        "cancelled job": _cancel_job,
        "cancelled call": _cancel_call,
        "killed client": _kill_client,
        "passed deadline": _pass_deadline,
    }
    # The later it ends, the likelier a search is inside CP-SAT.
    spans = [0.3] if lab.short else [0.5, 1.5, 4.0]
    for name, end in endings.items():
        delays = []
        for seconds in spans:
            ended = end(lab, seconds)
            delays.append(max(_idle_from(lab.server.program) - ended, 0))
        finding.figures.append(f"{name}: free within {max(delays):.2f} s")
        finding.aim(max(delays) <= TARGET_SECONDS, f"a {name} holds the cores too long")


def _cancel_job(lab: Lab, seconds: float) -> float:
    client = lab.client(lab.server)
    job = client.submit(endless_line(), time_limit=TIME_LIMIT)
    wait_for(lambda: client.get(job.id).solution.workers, "a balance")
    return _after(seconds, lambda: client.cancel(job.id))


def _cancel_call(lab: Lab, seconds: float) -> float:
    stream = lab.client(lab.server).solve_stream(endless_line(), time_limit=TIME_LIMIT)
    next(stream)
    return _after(seconds, stream.close)


def _kill_client(lab: Lab, seconds: float) -> float:
    file = lab.folder / "endless.json"
    file.write_text(to_json(endless_line()))
    flags = ("--time-limit", TIME_LIMIT, "--server", lab.server.address)
    client = lab.run("taktline", "solve", file, *flags)
    wait_for(lambda: "workers" in client.printed(), "a balance")
    return _after(seconds, client.kill)


def _pass_deadline(lab: Lab, seconds: float) -> float:
    """The caller reads nothing and cancels nothing, so the server has to notice by itself."""
    request = SolveStreamRequest(line=endless_line())
    request.options.time_limit.FromSeconds(TIME_LIMIT)
    timeout = 1 + seconds
    call = LineBalancerServiceStub(lab.channel(lab.server)).SolveStream(request, timeout)
    lab.callback(call.cancel)
    return _after(timeout, lambda: None)


def _after(seconds: float, end: Callable[[], object]) -> float:
    time.sleep(seconds)
    moment = time.monotonic()
    end()
    return moment


def _idle_from(server: Program) -> float:
    """The start of the first glance in which the server and its workers do next to nothing."""
    samples: list[tuple[float, float]] = []

    def idle_since() -> float | None:
        now, spent = time.monotonic(), server.cpu_seconds()
        samples.append((now, spent))
        quiet = (then for then, before in samples if spent - before <= IDLE_SHARE * GLANCE_SECONDS)
        return since if now - (since := next(quiet)) >= GLANCE_SECONDS else None

    return wait_for(idle_since, "the cores to be free")
