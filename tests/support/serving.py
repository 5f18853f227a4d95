"""Real servers on loopback, called through the plain stub, and searches that a test plays."""

import json
import queue
import time
from contextlib import ExitStack

import grpc
import psutil
import pytest
from grpc_health.v1.health_pb2 import HealthCheckRequest
from grpc_health.v1.health_pb2_grpc import HealthStub

from taktline import JobState, Solution
from taktline.server.limits import Limits
from taktline.server.listener import Server
from taktline.server.monitoring import metrics
from taktline.server.security.access import Access
from taktline.server.workers.in_process import InProcess
from taktline.v1 import service_pb2 as calls
from taktline.v1.service_pb2_grpc import LineBalancerServiceStub
from taktline.wire.address import Address
from taktline.wire.channel import CLIENT_OPTIONS
from taktline.wire.private_token import own_server

PATIENCE = 240
"""Seconds after which a wait counts as a hang. It allows for the compile; it measures nothing."""
QUEUED, RUNNING, DONE, CANCELLED, FAILED = JobState.values()[1:]


def eventually(condition):
    """The first true value that the condition gives."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def measure(name, **labels):
    """A metric of the servers in this process."""
    return metrics.REGISTRY.get_sample_value(f"taktline_{name}", labels) or 0


def await_gauge(name, value):
    eventually(lambda: measure(name) == value)


def refusal(call, *arguments, **options):
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments, **options)
    return caught.value


def code_of(call, *arguments, **options):
    return refusal(call, *arguments, **options).code().name


def runs(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def made_up(workers, **fields):
    """A solution with so many workers. It fits no line, which a server never looks at."""
    assignments = [
        {"task": f"T{row}", "station": str(row), "worker": 1, "start": 0, "end": 1}
        for row in range(workers)
    ]
    return Solution(
        status="SOLVE_STATUS_FEASIBLE",
        workers=workers,
        balance={"assignments": assignments},
        **fields,
    )


class Searches:
    """Stands in for `solve`. Each search waits for the test to say what it finds."""

    def __init__(self):
        self.begun = queue.SimpleQueue()

    def __call__(self, line, *, on_incumbent, cancel, **options):
        self.begun.put(search := PlayedSearch(line, options, on_incumbent, cancel))
        return search.outcome()

    def next(self):
        return self.begun.get(timeout=PATIENCE)


class PlayedSearch:
    def __init__(self, line, options, on_incumbent, cancel):
        self.line, self.options, self.cancel = line, options, cancel
        self._on_incumbent = on_incumbent
        self._best = Solution(status="SOLVE_STATUS_UNKNOWN")
        self._end = None

    def find(self, solution):
        self._best = solution
        self._on_incumbent(solution)

    def end(self, solution_or_error):
        self._end = solution_or_error

    def outcome(self):
        while self._end is None:
            if self.cancel.wait(0.005):
                self._end = Solution(stop_reason="STOP_REASON_CANCELLED")
                self._end.MergeFrom(self._best)
        if isinstance(self._end, Exception):
            raise self._end
        return self._end


class Caller(ExitStack):
    """The calls with nothing added: no retries, and no request id but the test's own.

    It has the server's private token, unless it is given another, or "" for none.
    """

    def __init__(self, address, credentials=None, token=None):
        super().__init__()
        self.address = address
        self.channel = self.enter_context(
            grpc.secure_channel(address, credentials, CLIENT_OPTIONS)
            if credentials
            else grpc.insecure_channel(address, CLIENT_OPTIONS)
        )
        self.stub = LineBalancerServiceStub(self.channel)
        if token is None and (own := own_server(Address.parse(address, "server"))):
            token = own[1]
        self.headers = [("authorization", f"Bearer {token}")] if token else []

    def submit(self, line, **fields):
        return self._call("SubmitJob", line=line, **fields).job

    def get(self, job):
        return self._call("GetJob", id=job.id).job

    def is_serving(self):
        answer = HealthStub(self.channel).Check(HealthCheckRequest(), PATIENCE)
        return answer.status == answer.SERVING

    def find(self, request_id):
        return self._call("GetJob", request_id=request_id).job

    def cancel(self, job):
        return self._call("CancelJob", id=job.id).job

    def delete(self, job):
        self._call("DeleteJob", id=job.id)

    def page(self, **fields):
        return self._call("ListJobs", **fields)

    def ids(self, **fields):
        return [job.id for job in self.page(**fields).jobs]

    def watch(self, job, **fields):
        return self._call("WatchJob", id=job.id, **fields)

    def until(self, job, condition):
        """The first update of the job that meets the condition."""
        watch = self.watch(job)
        found = next(update.job for update in watch if condition(update.job))
        watch.cancel()
        return found

    def ended(self, job):
        return list(self.watch(job))[-1].job

    def solve(self, line, **fields):
        return self._call("Solve", line=line, **fields).solution

    def stream(self, line, **fields):
        return self._call("SolveStream", line=line, **fields)

    def _call(self, method, **fields):
        request = getattr(calls, f"{method}Request")(**fields)
        return getattr(self.stub, method)(request, PATIENCE, self.headers)


class Service(Caller):
    """A server in this process, and a caller of it. `workers` is a pool, or a `solve`."""

    def __init__(self, workers, data, capacity=64, access=None, spares=0, http=False, **limits):
        pool = InProcess(workers, capacity) if callable(workers) else workers
        settings = {"data": data, "limits": Limits(**limits), "access": access or Access()}
        settings["spare"] = InProcess(workers, spares) if spares else None
        settings["http"] = Address("127.0.0.1", 0) if http else None
        self._serving = ExitStack()
        self.server = self._serving.enter_context(Server(Address("127.0.0.1", 0), pool, **settings))
        super().__init__(str(self.server.address))
        self.callback(self.stop)

    def stop(self):
        """As on SIGTERM. The caller stays, to hear what its open calls answer."""
        self._serving.close()


class Served(Caller):
    """`taktline serve` with one worker, and a caller of it."""

    def __init__(self, command, *flags, token=None, **options):
        self._log = command.folder / f"server-{len(command.processes)}.log"
        with self._log.open("w") as log:
            place = ("--listen", "127.0.0.1:0", "--processes", 1, "--spare-processes", 0)
            self.process = command.start("serve", *place, *flags, **{"stderr": log} | options)
        greeting = self.process.stdout.readline()
        assert greeting.startswith("listening on "), self._log.read_text()
        super().__init__(greeting.split()[-1], token=token)

    def log(self):
        return [json.loads(row) for row in self._log.read_text().split("\n")[:-1]]

    def workers(self):
        return psutil.Process(self.process.pid).children()


def variables(server, files, token):
    """The environment that leads a command to a secured server."""
    settings = {"server": server.address, "token": token, **files}
    return {f"TAKTLINE_{name.upper()}": str(value) for name, value in settings.items()}
