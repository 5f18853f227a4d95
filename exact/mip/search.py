"""The paper's integer program on the whole line.

SCIP runs in a process of its own. On a large program it does not look up for minutes, and takes
gigabytes: only a process can be stopped at once, and gives all its memory back.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from tempfile import TemporaryFile
from threading import Thread
from typing import IO, NamedTuple

from taktline.exact.mip import tuning
from taktline.exact.mip.program import enough_workers
from taktline.model.budget import Budget
from taktline.model.errors import EngineKilledError
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import for_at_most

COMMAND = (sys.executable, "-P", "-m", "taktline.exact.mip.scip_process")
FAILED_EXIT = 70
"""The exit code after an exception. Python's usual 1 is also a killed process's on Windows."""
OUT_OF_MEMORY_EXIT = 71
NEW_PROCESS_GROUP = 0x200
"""The flag that does on Windows what `start_new_session` does elsewhere."""


class ScipRequest(NamedTuple):
    """What SCIP's process is asked."""

    problem: Problem
    workers: range
    seed: int


class ScipReport(NamedTuple):
    """What SCIP's process tells as it goes."""

    plan: Plan | None
    bound: int
    work: float
    """All the work that has been spent so far."""


def search_integer_program(
    problem: Problem,
    workers: range,
    *,
    seed: int,
    threads: int,
    budget: Budget,
    on_plan: Callable[[Plan], None],
    on_bound: Callable[[int], None],
) -> None:
    """Looks for a plan with so many workers. A bound past the range says that there is none.

    It returns with no plan if the program is too large. SCIP searches on one of the `threads`.
    The callables are called on the caller's thread. Raises `EngineKilledError` if something else
    ends SCIP's process, once all that it found has been passed on.
    """
    if not workers:
        return
    problem = for_at_most(problem, min(workers[-1], max(enough_workers(problem), workers[0])))
    if (problem.last < problem.first).any():
        on_bound(workers.stop)
        return

    spent, bound = 0.0, workers.start
    with closing(_reports(ScipRequest(problem, workers, seed), budget)) as reports:
        for report in reports:
            if report.plan:
                on_plan(report.plan)
            if report.bound > bound:
                on_bound(bound := report.bound)
            budget.spend(report.work - spent)
            spent = report.work


def _reports(request: ScipRequest, budget: Budget) -> Generator[ScipReport, None, None]:
    """The reports of a process which lives no longer than this generator, or than the budget."""
    # The child finds the package where this process did.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    inbox: SimpleQueue[ScipReport | None] = SimpleQueue()
    with TemporaryFile() as log:
        child = subprocess.Popen(
            COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=environment,
            # Ctrl-C is for this process, which ends the child in turn.
            start_new_session=True,
            creationflags=NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
        )
        reader = Thread(target=_exchange, args=(child, request, inbox), name="scip", daemon=True)
        reader.start()
        try:
            while not budget.stopped():
                try:
                    report = inbox.get(timeout=tuning.POLL_SECONDS)
                except Empty:
                    continue
                if report is None:
                    # The exit code counts only here, where the kill below cannot have caused it.
                    _require_clean_exit(child.wait(), log)
                    return
                yield report
        finally:
            child.kill()
            reader.join()


def _require_clean_exit(code: int, log: IO[bytes]) -> None:
    if code == FAILED_EXIT:
        log.seek(0)
        raise RuntimeError(f"the MIP solver failed:\n{log.read().decode(errors='replace')}")
    if code == OUT_OF_MEMORY_EXIT:
        raise EngineKilledError("SCIP ran out of memory")
    if code > 0:
        raise EngineKilledError(f"SCIP was killed or crashed, with exit code {code}")
    if code < 0:
        name = {each.value: each.name for each in signal.Signals}.get(-code, -code)
        hint = ", which the system sends when memory runs out" if name == "SIGKILL" else ""
        raise EngineKilledError(f"SCIP was killed by signal {name}{hint}")


def _exchange(
    child: subprocess.Popen[bytes], request: ScipRequest, inbox: SimpleQueue[ScipReport | None]
) -> None:
    assert child.stdin and child.stdout
    with suppress(OSError, EOFError, pickle.UnpicklingError), child:
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        while True:
            inbox.put(pickle.load(child.stdout))
    child.wait()
    inbox.put(None)
