"""Times one solve in a process of its own."""

import multiprocessing
import pickle
import resource
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from benchmarks.records import OWN_SERVER, RunRecord, RunSettings
from taktline import InputError, Line, Solution, SolveStatus

GRACE_SECONDS = 120
"""Beyond twice its limit, a run has this long to start and to end. Then it has hung."""

Solve = Callable[..., Solution]
Preparation = Callable[[RunSettings], AbstractContextManager[Solve]]
"""Gives a solver that has all that it needs, before the clock runs."""


class RunRequest(NamedTuple):
    """One solve, in a form that passes between processes."""

    packed_line: bytes
    settings: RunSettings
    spool: Path
    """Incumbents wait in this file, so that checking them costs the solver no time or memory."""


def timed_in_child(prepared: Preparation, request: RunRequest) -> RunRecord:
    """A child for each run gives each its own peak of memory, and lets a peer die of its own."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["benchmarks.warm", "benchmarks.solvers"])
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(prepared, request, sender))
    child.start()
    sender.close()
    began = time.perf_counter()
    try:
        if receiver.poll(2 * request.settings.time_limit + GRACE_SECONDS):
            run: RunRecord = receiver.recv()
            return run
        failure = "hung, and was ended"
    except EOFError:
        child.join()
        failure = f"died with exit code {child.exitcode}"
    finally:
        child.kill()
        child.join()
        receiver.close()
    return RunRecord(request.settings, seconds=time.perf_counter() - began, errors=[failure])


def spooled(spool: Path) -> Iterator[tuple[float, Solution]]:
    """Each solution that a run gave, with its seconds. The last is the final one."""
    with spool.open("rb") as file:
        while file.peek(1):
            seconds, packed = pickle.load(file)
            yield seconds, Solution.FromString(packed)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _child(prepared: Preparation, request: RunRequest, sender: Connection) -> None:
    line, settings, cancel = Line.FromString(request.packed_line), request.settings, Event()
    run = RunRecord(settings)
    with request.spool.open("wb") as spool, prepared(settings) as solve:

        def keep(solution: Solution) -> None:
            pickle.dump((time.perf_counter() - began, solution.SerializeToString()), spool)
            result = solution.cycle_time if settings.crew else solution.workers
            if solution.workers and result <= (settings.enough or 0):
                cancel.set()

        began = time.perf_counter()
        try:
            final = solve(line, on_incumbent=keep, **_keywords(settings, cancel))
        except InputError as error:
            run.errors.append(f"refused the line: {error.faults[0]}")
        else:
            run.seconds = time.perf_counter() - began
            run.status = SolveStatus.Name(final.status).removeprefix("SOLVE_STATUS_")
            run.megabytes = peak_megabytes() if settings.server in (None, OWN_SERVER) else None
            keep(final)
    sender.send(run)


def _keywords(settings: RunSettings, cancel: Event) -> dict[str, Any]:
    keywords: dict[str, Any] = {
        "time_limit": settings.time_limit,
        "threads": settings.threads,
        "seed": settings.seed,
    }
    if settings.solver == "didppy":
        return keywords
    if settings.work_limit:
        keywords |= {"time_limit": None, "work_limit": settings.work_limit}
    if settings.enough:
        keywords["cancel"] = cancel
    if settings.crew:
        keywords["workers"] = settings.crew
    if not settings.levels:
        keywords["then"] = ()
    return keywords
