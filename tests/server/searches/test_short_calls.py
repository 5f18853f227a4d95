"""Calls that find every worker busy: the spare worker, and deadlines that pass in the queue."""

import time

import pytest
from serving import PATIENCE, await_gauge, made_up, refusal

from taktline import Solution, SolveStatus, StopReason
from taktline.v1.service_pb2 import SolveRequest

NOTHING = Solution(status="SOLVE_STATUS_UNKNOWN", stop_reason="STOP_REASON_TIME_LIMIT")


@pytest.fixture
def busy(serve, searches, door, monkeypatch):
    """A server with a spare worker, whose other worker has a job: that, and the job's search."""
    monkeypatch.setattr("taktline.server.searches.queue.SHORT_SECONDS", 0)
    service = serve(capacity=1, spares=1, queue=1)
    service.submit(door)
    return service, searches.next()


def final(stream):
    return list(stream)[-1].solution


def test_a_call_passes_running_and_waiting_jobs_and_stops_none(busy, searches, door):
    service, of_job = busy
    waiting = service.submit(door)  # It fills the queue.
    stream = service.stream(door, options={"seed": 7})
    (search := searches.next()).end(made_up(2))
    assert (search.options["seed"], search.options["threads"]) == (7, 1)
    assert final(stream).workers == 2
    assert not of_job.cancel.is_set()
    assert service.get(waiting).queue_position == 1


def test_a_long_call_gives_way_and_goes_on_from_its_best(busy, searches, door):
    service, _ = busy
    long = service.stream(door, options={"seed": 1, "time_limit": {"seconds": 600}})
    searches.next().find(made_up(5))
    short = service.stream(door, options={"seed": 2})
    (search := searches.next()).end(made_up(2))
    assert (search.options["seed"], final(short).workers) == (2, 2)

    (resumed := searches.next()).end(made_up(4, stop_reason="STOP_REASON_TIME_LIMIT"))
    assert resumed.options["start"] == made_up(5).balance
    assert 0 < resumed.options["time_limit"] < 600
    updates = [(each.solution.workers, each.solution.stop_reason) for each in long]
    assert updates == [(5, 0), (4, StopReason.STOP_REASON_TIME_LIMIT)]


def test_a_call_that_gave_way_takes_the_next_ordinary_worker(busy, searches, door):
    service, of_job = busy
    streams = [service.stream(door, options={"seed": 1})]
    searches.next()
    streams.append(service.stream(door, options={"seed": 2}))
    second = searches.next()
    of_job.end(made_up(1))
    assert searches.next().options["seed"] == 1
    assert not second.cancel.is_set(), "two long calls do not keep pausing each other"


def test_a_work_limit_that_gave_way_starts_over_so_that_it_repeats(busy, searches, door):
    service, _ = busy
    streams = [service.stream(door, options={"work_limit": 5})]
    searches.next().find(made_up(5))
    streams.append(service.stream(door))
    searches.next().end(made_up(2))
    resumed = searches.next().options
    assert (resumed["work_limit"], resumed["start"]) == (5, None)


def test_a_large_line_waits_for_an_ordinary_worker(busy, searches, door, monkeypatch):
    monkeypatch.setattr("taktline.server.calls.call_search.MOST_SHORT_ENTRIES", 3)
    service, of_job = busy
    stream = service.stream(door)
    await_gauge("queue_length", 1)
    of_job.end(made_up(1))
    searches.next().end(made_up(2))
    assert final(stream).workers == 2


def test_a_search_that_the_deadline_ends_at_once_is_a_passed_deadline(
    serve, searches, door, monkeypatch
):
    monkeypatch.setattr("taktline.server.calls.call_search.LEAST_SEARCH_SECONDS", PATIENCE)
    call = serve().stub.Solve.future(SolveRequest(line=door), timeout=59)
    searches.next().end(NOTHING)
    error = refusal(call.result)
    assert error.code().name == "DEADLINE_EXCEEDED"
    assert "of waiting for a worker" in error.details()


def test_a_search_that_is_cut_off_soon_after_a_wait_is_a_passed_deadline(serve, searches, door):
    service = serve(capacity=1)
    service.submit(door)
    of_job = searches.next()
    call = service.stub.Solve.future(SolveRequest(line=door), timeout=0.6)
    of_job.end(made_up(1))
    assert refusal(call.result).code().name == "DEADLINE_EXCEEDED"


def test_nothing_found_within_the_callers_own_limit_is_an_answer(serve, searches, door):
    request = SolveRequest(line=door, options={"time_limit": {"seconds": 1}})
    call = serve().stub.Solve.future(request, timeout=200)
    searches.next().end(NOTHING)
    assert call.result().solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN


def test_nothing_found_by_a_search_that_really_ran_is_an_answer(serve, searches, door, monkeypatch):
    monkeypatch.setattr("taktline.server.calls.call_search.LEAST_SEARCH_SECONDS", 0)
    began = time.monotonic()
    call = serve().stub.Solve.future(SolveRequest(line=door), timeout=59)
    search = searches.next()
    time.sleep(0.1 + 3 * (time.monotonic() - began))  # Longer than it can have waited.
    search.end(NOTHING)
    assert call.result().solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN
