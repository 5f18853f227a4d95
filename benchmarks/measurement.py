"""Times one solve and checks every balance that it gave, in a process of its own."""

import multiprocessing
import pickle
import resource
import sys
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from tempfile import TemporaryFile
from typing import IO

from benchmarks.records import OWN_SERVER, RunRecord, RunSettings
from benchmarks.solvers import prepared
from taktline.model.checker import Checker
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus

GRACE_SECONDS = 120
"""Beyond twice its limit, a run has this long to start and to be checked. Then it has hung."""


def measure(line: Line, settings: RunSettings) -> tuple[RunRecord, Solution]:
    """A child for each run gives each its own peak of memory, and lets a peer die of its own."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["benchmarks.warm", __name__])
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(line.SerializeToString(), settings, sender))
    child.start()
    sender.close()
    began = time.perf_counter()
    try:
        if receiver.poll(2 * settings.time_limit + GRACE_SECONDS):
            run, solution = receiver.recv()
            return run, Solution.FromString(solution)
        failure = "hung, and was ended"
    except EOFError:
        child.join()
        failure = f"died with exit code {child.exitcode}"
    finally:
        child.kill()
        child.join()
        receiver.close()
    return RunRecord(settings, seconds=time.perf_counter() - began, errors=[failure]), Solution()


def _child(packed_line: bytes, settings: RunSettings, sender: Connection) -> None:
    line = Line.FromString(packed_line)
    # Incumbents wait on disk, so that checking them costs the solver neither time nor memory.
    with TemporaryFile() as spool, prepared(settings) as solve:

        def keep(solution: Solution) -> None:
            pickle.dump((time.perf_counter() - began, solution.SerializeToString()), spool)

        began = time.perf_counter()
        final = solve(line, keep)
        run = RunRecord(
            settings,
            status=SolveStatus.Name(final.status).removeprefix("SOLVE_STATUS_"),
            seconds=time.perf_counter() - began,
            megabytes=peak_megabytes() if settings.server in (None, OWN_SERVER) else None,
        )
        keep(final)
        _review(run, Checker(ValidLine(line)), _replay(spool))
    sender.send((run, final.SerializeToString()))


def _review(run: RunRecord, checker: Checker, incumbents: Iterator[tuple[float, Solution]]) -> None:
    for seconds, solution in incumbents:
        run.bound = max(run.bound, solution.lower_bound)
        if not (solution.workers or solution.HasField("balance")):
            continue
        result = checker.check(solution)
        if not result.valid:
            run.errors.append(f"invalid balance at {seconds:.2f} s: {result.violations[0].message}")
        elif run.workers is None or result.workers < run.workers:
            run.workers = result.workers
            run.trace.append((round(seconds, 4), result.workers))
        elif result.workers > run.workers:
            run.errors.append(f"went back from {run.workers} to {result.workers} workers")


def _replay(spool: IO[bytes]) -> Iterator[tuple[float, Solution]]:
    end = spool.tell()
    spool.seek(0)
    while spool.tell() < end:
        seconds, packed = pickle.load(spool)
        yield seconds, Solution.FromString(packed)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
