"""How soon the cores are free once nobody wants a search any more."""

import time
from collections.abc import Callable

from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.lines import endless_line
from benchmarks.service.processes import HANG_SECONDS, Program, wait_for
from benchmarks.service.result import TrialResult
from taktline.formats.json.writer import to_json
from taktline.v1.service_pb2 import SolveStreamRequest
from taktline.v1.service_pb2_grpc import LineBalancerServiceStub

TARGET_SECONDS = 1.0
TIME_LIMIT = int(2 * HANG_SECONDS)
"""The time limit is so long that a search which is not stopped shows as a hang."""
SAMPLE_SECONDS = 0.25
IDLE_SHARE = 0.1
"""A server counts as idle if it uses at most this share of one core during a sample."""

Ending = Callable[[TrialEnvironment, float], float]
"""An ending lets a search run for some seconds, ends it, and returns the moment of that."""


def freed_cores(env: TrialEnvironment, result: TrialResult) -> None:
    """Times how long the cores stay busy after each way of giving up a search."""
    endings: dict[str, Ending] = {
        "cancelled job": _cancel_job,
        "cancelled call": _cancel_call,
        "killed client": _kill_client,
        "passed deadline": _pass_deadline,
    }
    # The later it ends, the likelier a search is inside CP-SAT.
    spans = [0.3] if env.short else [0.5, 1.5, 4.0]
    for name, end in endings.items():
        delays = []
        for seconds in spans:
            ended = end(env, seconds)
            delays.append(max(_idle_from(env.server.program) - ended, 0))
        result.figures.append(f"{name}: free within {max(delays):.2f} s")
        result.aim(max(delays) <= TARGET_SECONDS, f"a {name} holds the cores too long")


def _cancel_job(env: TrialEnvironment, seconds: float) -> float:
    client = env.client(env.server)
    job = client.submit(endless_line(), time_limit=TIME_LIMIT)
    wait_for(lambda: client.get(job.id).solution.workers, "a balance")
    return _after(seconds, lambda: client.cancel(job.id))


def _cancel_call(env: TrialEnvironment, seconds: float) -> float:
    stream = env.client(env.server).solve_stream(endless_line(), time_limit=TIME_LIMIT)
    next(stream)
    return _after(seconds, stream.close)


def _kill_client(env: TrialEnvironment, seconds: float) -> float:
    file = env.folder / "endless.json"
    file.write_text(to_json(endless_line()))
    flags = ("--time-limit", TIME_LIMIT, "--server", env.server.address)
    client = env.run("taktline", "solve", file, *flags)
    wait_for(lambda: "workers" in client.printed(), "a balance")
    return _after(seconds, client.kill)


def _pass_deadline(env: TrialEnvironment, seconds: float) -> float:
    """The caller reads nothing and cancels nothing, so the server has to notice by itself."""
    request = SolveStreamRequest(line=endless_line())
    request.options.time_limit.FromSeconds(TIME_LIMIT)
    timeout = 1 + seconds
    call = LineBalancerServiceStub(env.channel(env.server)).SolveStream(request, timeout)
    env.callback(call.cancel)
    return _after(timeout, lambda: None)


def _after(seconds: float, end: Callable[[], object]) -> float:
    time.sleep(seconds)
    moment = time.monotonic()
    end()
    return moment


def _idle_from(server: Program) -> float:
    """The start of the first sample in which the server and its workers do next to nothing."""
    samples: list[tuple[float, float]] = []

    def idle_since() -> float | None:
        now, spent = time.monotonic(), server.cpu_seconds()
        samples.append((now, spent))
        quiet = (then for then, before in samples if spent - before <= IDLE_SHARE * SAMPLE_SECONDS)
        return since if now - (since := next(quiet)) >= SAMPLE_SECONDS else None

    return wait_for(idle_since, "the cores to be free")
