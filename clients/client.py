"""The Python client of a Taktline server."""

import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from typing import Self

import grpc

from taktline.clients.errors import ServerError
from taktline.clients.refusals import translate
from taktline.server.address import DEFAULT_ADDRESS, Address
from taktline.server.background import cut_short
from taktline.server.options import options_of
from taktline.server.transport import CLIENT_OPTIONS
from taktline.solver.options import Keywords
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import CheckRequest, SolveRequest, SolveStreamRequest
from taktline.v1.service_pb2_grpc import LineBalancerServiceStub
from taktline.v1.solution_pb2 import CheckResult, Solution, StopReason

WATCH_SECONDS = 0.05
"""How often a `cancel` event is looked at."""


class Client:
    """Solves and checks on the server at `HOST:PORT`. Any number of threads may share a client.

    Malformed input raises the `InputError` that it would in-process. All else that fails raises
    `ServerError`. `timeout` is a call's gRPC deadline in seconds; a solve answers just before it.
    """

    def __init__(self, address: str = DEFAULT_ADDRESS) -> None:
        self._address = Address.parse(address, "server")
        # A proxy named in the environment would take "localhost" for itself.
        proxy = ("grpc.enable_http_proxy", int(not self._address.is_loopback))
        self._channel = grpc.insecure_channel(f"dns:///{self._address}", [*CLIENT_OPTIONS, proxy])
        self._stub = LineBalancerServiceStub(self._channel)

    def solve(
        self,
        line: Line,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        work_limit: float | None = None,
        engine: str = "hybrid",
        on_incumbent: Callable[[Solution], None] | None = None,
        cancel: threading.Event | None = None,
        timeout: float | None = None,
        **aims: object,
    ) -> Solution:
        """Like `taktline.solve`. After a cancel it returns the best that has arrived."""
        keywords = Keywords(
            time_limit=time_limit, threads=threads, seed=seed, work_limit=work_limit, engine=engine
        )
        if on_incumbent is None and cancel is None:
            request = SolveRequest(line=line, options=options_of(keywords))
            with self._translated(line):
                return self._stub.Solve(request, timeout).solution
        with closing(self.solve_stream(line, **keywords, cancel=cancel, timeout=timeout)) as stream:
            for solution in stream:
                if on_incumbent and not solution.stop_reason:
                    on_incumbent(solution)
        return solution

    def solve_stream(
        self,
        line: Line,
        *,
        time_limit: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        work_limit: float | None = None,
        engine: str = "hybrid",
        cancel: threading.Event | None = None,
        timeout: float | None = None,
    ) -> Generator[Solution, None, None]:
        """Yields each better balance or bound, then the final solution: the one with a stop reason.

        The call starts with the iteration. Closing the generator stops the search.
        """
        keywords = Keywords(
            time_limit=time_limit, threads=threads, seed=seed, work_limit=work_limit, engine=engine
        )
        request = SolveStreamRequest(line=line, options=options_of(keywords))
        started, best = time.monotonic(), None
        call = self._stub.SolveStream(request, timeout)
        try:
            with self._translated(line), _tied(call, cancel):
                for update in call:
                    best = update.solution
                    yield best
                    if update.is_final:
                        return
            message = f"the server at {self._address} ended the stream without a final solution."
            raise ServerError(message, grpc.StatusCode.INTERNAL.name)
        except ServerError:
            if not (cancel and cancel.is_set()):
                raise
        yield cut_short(line, best, StopReason.STOP_REASON_CANCELLED, started)

    def check(self, line: Line, solution: Solution, *, timeout: float | None = None) -> CheckResult:
        """Like `taktline.check`."""
        with self._translated(line):
            return self._stub.Check(CheckRequest(line=line, solution=solution), timeout).result

    def close(self) -> None:
        """Ends the connection, and with it any search that this client has running."""
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def _translated(self, line: Line) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            raise translate(error, self._address, line) from None


@contextmanager
def _tied(call: grpc.Call, cancel: threading.Event | None) -> Iterator[None]:
    """Cancels the call when the event is set or the block is left."""

    def watch(event: threading.Event) -> None:
        while call.is_active():
            if event.wait(WATCH_SECONDS):
                call.cancel()
                return

    if cancel:
        threading.Thread(target=watch, args=(cancel,), name="cancel", daemon=True).start()
    try:
        yield
    finally:
        call.cancel()
