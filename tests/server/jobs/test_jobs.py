"""The job calls, from submission to expiry."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from serving import (
    CANCELLED,
    DONE,
    FAILED,
    QUEUED,
    RUNNING,
    code_of,
    eventually,
    made_up,
    refusal,
)

import taktline
from taktline import Job, Line, SolveStatus, StopReason, StudyKind
from taktline.v1.service_pb2 import GetJobRequest


def test_a_job_ends_with_what_a_solve_gives(serve, door):
    service = serve(taktline.solve)
    job = service.ended(service.submit(door, options={"seed": 3}, labels={"shift": "早"}))
    assert (job.state, job.line_name, job.labels) == (DONE, "door", {"shift": "早"})
    assert job.solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert taktline.check(door, job.solution).valid
    times = [time.ToNanoseconds() for time in (job.create_time, job.start_time, job.end_time)]
    assert 0 < times[0] <= times[1] <= times[2]
    asked = service.stub.GetJob(
        GetJobRequest(id=job.id, with_request=True), metadata=service.headers
    )
    assert (asked.job, asked.request.line, asked.request.options.seed) == (job, door, 3)


def test_an_infeasible_line_is_a_job_that_is_done(serve, door):
    door.cycle_time = 30
    service = serve(taktline.solve)
    job = service.ended(service.submit(door))
    assert (job.state, job.solution.status) == (DONE, SolveStatus.SOLVE_STATUS_INFEASIBLE)


def test_one_request_id_makes_one_job_however_the_retries_race(serve, door):
    service = serve()
    with ThreadPoolExecutor(8) as threads:
        ids = set(threads.map(lambda _: service.submit(door, request_id="a").id, range(16)))
    assert [*ids] == service.ids()


def test_a_request_id_is_refused_for_another_line_study_or_options(serve, door):
    service = serve()
    job = service.submit(door, request_id="a", labels={"try": "1"})
    spelled_out = {"engine": "ENGINE_CHOICE_HYBRID", "then": ["AIM_LEVEL"]}
    assert service.submit(door, request_id="a", options=spelled_out).labels == {"try": "1"}
    slower = Line(cycle_time=61, tasks=door.tasks, stations=door.stations)
    for changes in ({"line": slower}, {"options": {"seed": 1}}, {"study": {"kind": 4}}):
        error = refusal(service.submit, **{"line": door, "request_id": "a"} | changes)
        assert (error.code().name, job.id in error.details()) == ("ALREADY_EXISTS", True)


def test_a_retry_may_differ_in_what_is_only_carried_along(serve, door):
    def noted(text):
        line = Line(labels={"sent": text}, time_unit=text)
        line.orders.add(id="car", labels={"sent": text})
        line.MergeFrom(door)
        line.tasks[0].labels["sent"] = line.tasks[0].description = text
        return {"line": line, "labels": {"sent": text}}

    service = serve()
    job = service.submit(request_id="a", **noted("first"))
    assert service.submit(request_id="a", **noted("second")).id == job.id
    stored = service.stub.GetJob(
        GetJobRequest(id=job.id, with_request=True), metadata=service.headers
    ).request
    assert stored.labels == stored.line.labels == {"sent": "first"}


def test_a_job_is_found_by_its_request_id(serve, door):
    service = serve(capacity=0)
    job, _ = service.submit(door, request_id="a"), service.submit(door)
    assert service.find("a") == job
    assert code_of(service.find, "b") == "NOT_FOUND"
    both = GetJobRequest(id=job.id, request_id="a")
    assert refusal(service.stub.GetJob, both).details().startswith("request_id: ")


def test_without_a_request_id_or_after_a_deletion_there_is_a_new_job(serve, door):
    service = serve()
    service.delete(first := service.submit(door, request_id="a"))
    later = [service.submit(door, request_id="a"), service.submit(door), service.submit(door)]
    assert len({job.id for job in (first, *later)}) == 4


def test_pages_neither_skip_nor_repeat_while_jobs_come_and_go(serve, door):
    service = serve(capacity=0)
    jobs = [service.submit(door) for _ in range(7)][::-1]
    pages = [service.page(page_size=3)]
    service.submit(door)
    service.delete(jobs[2])
    while token := pages[-1].next_page_token:
        pages.append(service.page(page_size=3, page_token=token))
    assert [len(page.jobs) for page in pages] == [3, 3, 1]
    assert [job for page in pages for job in page.jobs] == jobs


def test_a_page_fits_a_client_with_default_settings(serve, door):
    service = serve(capacity=0)
    labels = {str(key): "部" * 1024 for key in range(64)}
    for _ in range(25):
        service.submit(door, labels=labels)
    page = service.page()
    assert page.next_page_token
    assert page.ByteSize() < 4 << 20


def test_a_list_filters_by_all_labels_and_any_state(serve, searches, door):
    service, odd = serve(capacity=1), "%' OR 1=1 --"
    first = service.submit(door, labels={"shift": "early", "car": odd})
    second = service.submit(door, labels={"shift": "early"})
    third = service.cancel(service.submit(door, labels={"shift": "late"}))
    searches.next().find(made_up(3))
    service.until(first, lambda job: job.solution.workers)
    assert service.ids(labels={"shift": "early"}) == [second.id, first.id]
    assert service.ids(labels={"shift": "early", "car": odd}) == [first.id]
    assert service.ids(labels={"shift": "%"}) == []
    assert service.ids(states=[QUEUED, CANCELLED]) == [third.id, second.id]
    [running] = service.page(states=[RUNNING]).jobs
    assert (running.solution.workers, running.solution.HasField("balance")) == (3, False)


@pytest.mark.parametrize(
    ("call", "fields", "place"),
    [
        ("submit", {"line": Line(cycle_time=1)}, "line.tasks"),
        ("submit", {"options": {"max_moves": 1}}, "options.max_moves"),
        ("submit", {"request_id": "x" * 257}, "request_id"),
        ("submit", {"labels": {"": "x"}}, "labels"),
        ("submit", {"labels": {"a": "x" * 1025}}, "labels"),
        ("submit", {"labels": {str(key): "" for key in range(65)}}, "labels"),
        ("page", {"page_size": -1}, "page_size"),
        ("page", {"page_token": "next"}, "page_token"),
        ("page", {"states": [99]}, "states"),
        ("get", {"job": Job()}, "id"),
    ],
)
def test_a_malformed_call_names_its_field_and_stores_nothing(serve, door, call, fields, place):
    service = serve()
    error = refusal(getattr(service, call), **({"line": door} if call == "submit" else {}) | fields)
    assert error.code().name == "INVALID_ARGUMENT"
    assert error.details().startswith(f"{place}: ")
    assert service.ids() == []


def test_the_kinds_of_study_are_named_as_a_request_spells_them(serve, door):
    message = refusal(serve().submit, door, study={}).details()
    assert message == f"study.kind: must be one of {', '.join(StudyKind.keys()[1:])}"


def test_watchers_come_and_go_and_the_job_runs_on(serve, searches, door):
    service = serve()
    job, search = service.submit(door), searches.next()
    staying = [service.watch(job) for _ in range(20)]
    search.find(made_up(5))
    seen = service.until(job, lambda job: job.solution.workers == 5)
    back = service.watch(job, after_version=seen.version)
    search.find(made_up(4))
    assert next(back).job.solution.workers == 4
    search.end(made_up(3))
    for watch in (back, *staying):
        jobs = [update.job for update in watch]
        assert [job.version for job in jobs] == sorted({job.version for job in jobs})
        assert (jobs[-1].state, jobs[-1].solution.workers) == (DONE, 3)
    assert [each.job for each in service.watch(job, after_version=jobs[-1].version)] == jobs[-1:]


def test_a_watcher_that_stalls_holds_up_nothing_and_gets_the_newest(serve, searches, door):
    service, bulk = serve(), "x" * 1_000_000  # In all, far more than the connection buffers.
    job, search = service.submit(door), searches.next()
    stalled = service.watch(job)
    for workers in range(40, 0, -1):
        search.find(made_up(workers, explanation=bulk))
        eventually(lambda: service.page().jobs[0].solution.workers == workers)  # noqa: B023
    service.cancel(job)
    seen = [update.job.solution.workers for update in stalled]
    assert seen[-1] == 1
    assert len(seen) < 40


def test_a_cancelled_job_keeps_its_best_and_frees_its_worker(serve, searches, door):
    service = serve(capacity=1)
    job, waiting, last = (service.submit(door, options={"seed": seed}) for seed in range(3))
    searches.next().find(made_up(4))
    assert not service.cancel(waiting).HasField("start_time")
    job = service.cancel(job)
    assert (job.state, job.solution.balance) == (CANCELLED, made_up(4).balance)
    assert job.solution.stop_reason == StopReason.STOP_REASON_CANCELLED
    assert service.cancel(job) == service.get(job) == job

    (search := searches.next()).end(made_up(2))
    assert search.options["seed"] == 2
    assert service.ended(last).state == service.cancel(last).state == DONE


def test_a_deleted_job_stops_and_is_gone(serve, searches, door):
    service = serve()
    job, search = service.submit(door), searches.next()
    next(watch := service.watch(job))
    service.delete(job)
    assert search.cancel.is_set()
    assert list(watch)[-1].job.state == CANCELLED
    for call in (service.get, service.ended, service.cancel, service.delete):
        assert code_of(call, job) == "NOT_FOUND"


def test_a_job_whose_search_breaks_keeps_its_best_and_says_why(serve, searches, door):
    service = serve()
    job, search = service.submit(door), searches.next()
    search.find(made_up(4))
    search.end(ValueError("out of luck"))
    job = service.ended(job)
    assert (job.state, job.solution.workers) == (FAILED, 4)
    assert job.error == "the search failed: ValueError: out of luck"


def test_only_jobs_that_have_ended_expire(serve, door):
    service = serve(keep_days=1e-9)
    running, ended = service.submit(door), service.submit(door, request_id="a")
    service.cancel(ended)
    eventually(lambda: service.ids() == [running.id])
    assert service.submit(door, request_id="a").id != ended.id
