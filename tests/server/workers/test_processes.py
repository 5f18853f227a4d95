"""Worker processes that crash, swell or hang."""

import psutil
import pytest
from roof_line import BEST, ONE_WORKER, ROOFS
from serving import CANCELLED, FAILED, PATIENCE, Service, eventually, made_up, refusal, runs

import taktline
from taktline import InputError
from taktline.server.limits import Limits
from taktline.server.monitoring import metrics
from taktline.server.searches.search import MOST_ATTEMPTS
from taktline.server.workers import process, processes
from taktline.server.workers.in_process import InProcess
from taktline.server.workers.messages import Kind, WorkerMessage, lost
from taktline.server.workers.processes import Processes
from taktline.v1.service_pb2 import SolveRequest

FOREVER = {"time_limit": {"seconds": 600}, "threads": 1}


@pytest.fixture(scope="module")
def pool():
    return Processes(2, Limits.memory_bytes)


@pytest.fixture(scope="module")
def service(pool, tmp_path_factory):
    with Service(pool, tmp_path_factory.mktemp("data")) as service:
        assert service.server.await_workers(PATIENCE)
        yield service
    assert workers() == []


@pytest.fixture(scope="module")
def endless(endless_file):
    return taktline.read_line(endless_file)


def workers():
    children = psutil.Process().children()
    return [each for each in children if runs(each) and process.COMMAND[-1] in each.cmdline()]


def searching(service, line):
    """A job that has a balance, and its worker: the one that has written since."""
    eventually(lambda: not metrics.REGISTRY.get_sample_value("taktline_busy_workers"))
    eventually(lambda: len(workers()) == 2)
    written = {worker: worker.io_counters().write_chars for worker in workers()}
    job = service.until(service.submit(line, options=FOREVER), lambda job: job.solution.workers)
    return job, max(written, key=lambda each: each.io_counters().write_chars - written[each])


def losses():
    return metrics.REGISTRY.get_sample_value("taktline_lost_workers_total")


def resumed(service, job):
    """Waits for a second attempt, which begins with the best of the first."""
    before = service.get(job)
    after = service.until(job, lambda job: job.version > before.version)
    assert after.solution.workers <= before.solution.workers
    return service.cancel(job)


def test_a_worker_searches_for_a_sequence(service):
    job = service.ended(service.submit(ROOFS, sequence={"solution": ONE_WORKER}))
    assert job.solution.sequence.orders == BEST


def test_a_crash_is_one_jobs_affair(service, endless):
    job, worker = searching(service, endless)
    next(other := service.stream(endless, options=FOREVER))
    [survivor], lost_before = set(workers()) - {worker}, losses()
    worker.kill()
    eventually(lambda: losses() > lost_before)
    job = resumed(service, job)
    assert (job.state, job.error) == (CANCELLED, "")
    assert taktline.check(endless, job.solution).valid
    assert (other.is_active(), runs(survivor), losses()) == (True, True, lost_before + 1)
    other.cancel()


def test_a_worker_past_its_memory_cap_is_replaced(service, pool, endless, caplog):
    job, worker = searching(service, endless)
    pool.memory_bytes = 1 << 20
    try:
        eventually(lambda: "worker lost" in caplog.messages)
    finally:
        pool.memory_bytes = Limits.memory_bytes
    eventually(lambda: not runs(worker))
    loss = caplog.records[caplog.messages.index("worker lost")]
    assert loss.fields["cause"] == "passed its memory cap of 1 MiB"
    assert resumed(service, job).state == CANCELLED


def test_a_worker_that_does_not_answer_a_cancel_is_ended(service, endless, door):
    job, worker = searching(service, endless)
    worker.suspend()
    assert 0 < service.cancel(job).solution.workers <= job.solution.workers
    eventually(lambda: not runs(worker))
    assert service.solve(door).workers == 2


class Doomed(InProcess):
    """Each of its workers finds a better balance, and is lost."""

    def __init__(self):
        super().__init__(taktline.solve)
        self.starts = []

    def begin(self, request):
        self.starts.append(len(SolveRequest.FromString(request).options.start.assignments))
        found = WorkerMessage(Kind.INCUMBENT, made_up(10 - len(self.starts)).SerializeToString())
        self._messages = iter([WorkerMessage(Kind.STARTED), found, lost("ended with signal 11")])
        return self

    def next_message(self, timeout):
        return next(self._messages)


def test_a_search_is_retried_from_its_best_and_only_so_often(serve, door):
    service = serve(pool := Doomed())
    job = service.ended(service.submit(door))
    assert (job.state, job.solution.workers) == (FAILED, 10 - MOST_ATTEMPTS)
    assert pool.starts == [0, 9, 8, 7, 6]
    assert job.error == "the search lost 5 workers. The last one ended with signal 11."
    pool.starts.clear()
    assert refusal(service.solve, door).details() == job.error


def test_workers_that_cannot_start_stop_the_server(serve, monkeypatch):
    monkeypatch.setattr(process, "COMMAND", ("false",))
    monkeypatch.setattr(processes, "REST_SECONDS", 0)
    with pytest.raises(InputError, match="a worker exited with 1 as it started"):
        serve(Processes(1, Limits.memory_bytes)).server.await_workers(PATIENCE)
