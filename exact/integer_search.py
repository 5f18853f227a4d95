"""The paper's integer program on the whole line.

SCIP runs in a process of its own. On a large program it does not look up for minutes, and takes
gigabytes: only a process can be stopped at once, and gives all its memory back.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from tempfile import TemporaryFile
from threading import Thread
from typing import NamedTuple

from taktline.exact.integer_program import MoveLimit, enough_workers, for_at_most
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem

POLL_SECONDS = 0.01


class Request(NamedTuple):
    problem: Problem
    workers: range
    move_limit: MoveLimit | None
    seed: int


class News(NamedTuple):
    plan: Plan | None
    bound: int
    work: float
    """All that has been spent so far."""


def search_integer_program(
    problem: Problem,
    workers: range,
    *,
    seed: int,
    threads: int,
    budget: Budget,
    on_plan: Callable[[Plan], None],
    on_bound: Callable[[int], None],
    move_limit: MoveLimit | None = None,
) -> None:
    """Looks for a plan with so many workers. A bound past the range says that there is none.

    It returns without news if the program is too large. SCIP searches on one of the `threads`.
    The callables are called on the caller's thread.
    """
    if not workers:
        return
    if move_limit:
        problem = problem._replace(open_ended=False)  # Moves make the stations differ.
    problem = for_at_most(problem, min(workers[-1], max(enough_workers(problem), workers[0])))
    if (problem.last < problem.first).any():
        on_bound(workers.stop)
        return

    spent, bound = 0.0, workers.start
    with _solving(Request(problem, workers, move_limit, seed)) as inbox:
        while not budget.stopped():
            try:
                news = inbox.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if news is None:
                return
            if news.plan:
                on_plan(news.plan)
            if news.bound > bound:
                on_bound(bound := news.bound)
            budget.spend(news.work - spent)
            spent = news.work


@contextmanager
def _solving(request: Request) -> Iterator[SimpleQueue[News | None]]:
    """The news of a process that lives no longer than this context. None follows the last."""
    # The child finds the package where this process did.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    inbox: SimpleQueue[News | None] = SimpleQueue()
    with TemporaryFile() as log:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", "taktline.exact.scip_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=environment,
            start_new_session=True,  # Ctrl-C is for this process, which ends the child in turn.
        )
        courier = Thread(target=_exchange, args=(child, request, inbox), name="scip", daemon=True)
        courier.start()
        try:
            yield inbox
        finally:
            child.kill()
            courier.join()
        # A signal means that it was stopped: from here, or by a system that is out of memory.
        if child.returncode > 0:
            log.seek(0)
            raise RuntimeError(f"the MIP solver failed:\n{log.read().decode(errors='replace')}")


def _exchange(
    child: subprocess.Popen[bytes], request: Request, inbox: SimpleQueue[News | None]
) -> None:
    assert child.stdin and child.stdout
    with suppress(OSError, EOFError, pickle.UnpicklingError), child:
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        while True:
            inbox.put(pickle.load(child.stdout))
    child.wait()
    inbox.put(None)
