"""A worker process: requests come on standard input, and messages go to standard output."""

import ctypes
import gc
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import partial

from taktline.server.workers import messages
from taktline.server.workers.messages import Kind, WorkerMessage
from taktline.server.workers.solving import Solver, failure, run_request, warm_solver

SETTLING_SECONDS = 0.1
BUSY_SHARE = 0.05
PR_SET_PDEATHSIG = 1

Requests = queue.SimpleQueue[tuple[bytes, threading.Event]]


def main(niceness: int) -> None:
    """Warms up, and solves one request after another until the server closes the pipe."""
    # Ctrl-C and service managers signal the whole group, but the server needs the best balance.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if sys.platform == "linux":
        # `_listen` needs the interpreter, which a compiler or a solver may hold for long.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    os.nice(niceness)
    send = partial(messages.write, os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A library's print must not pass for one.
    requests: Requests = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), name="requests", daemon=True).start()
    try:
        _work(_warm(send), requests, send)
    except Exception as error:
        send(failure(error))
    finally:
        os._exit(1)


def _listen(requests: Requests) -> None:
    """The pipe closes when the server ends, however it ends. This process then ends too."""
    try:
        cancel = threading.Event()
        for message in messages.read(sys.stdin.buffer):
            if message.kind is Kind.CANCEL:
                cancel.set()
            else:
                requests.put((message.payload, cancel := threading.Event()))
    finally:
        os._exit(0)


def _warm(send: Callable[[WorkerMessage], None]) -> Solver:
    gc.set_threshold(100_000)  # Lines make many objects, and little garbage.
    solver = warm_solver(lambda: send(WorkerMessage(Kind.COMPILING)))
    gc.collect()
    gc.freeze()
    return solver


def _work(solver: Solver, requests: Requests, send: Callable[[WorkerMessage], None]) -> None:
    while True:
        threads = threading.active_count()
        send(WorkerMessage(Kind.READY))
        request, cancel = requests.get()
        run_request(solver, request, send, cancel)
        if not _has_settled(threads):
            os._exit(messages.UNSETTLED_EXIT)
        gc.collect()


def _has_settled(threads: int) -> bool:
    """A solve that is out of time leaves a slow step behind. Only the process's end stops that."""
    began, used = time.monotonic(), time.process_time()
    while threading.active_count() > threads:
        if time.monotonic() - began > SETTLING_SECONDS:
            return time.process_time() - used < BUSY_SHARE * SETTLING_SECONDS
        time.sleep(SETTLING_SECONDS / 10)
    return True


if __name__ == "__main__":
    main(int(sys.argv[1]))
