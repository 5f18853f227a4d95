"""Studies as jobs."""

import pytest
from serving import CANCELLED, DONE, FAILED, refusal
from small_lines import small_line, way

import taktline
from taktline import Balance, Client, StopReason
from taktline.server.calls import validation
from taktline.solver.studies.study import question, study

LINE = small_line(dict.fromkeys("abcdef", 5))
SWEEP = question("cycle_time", [5, 10, 15, 30])
APART = Balance(
    assignments=[{"task": name, "station": str(at)} for at, name in enumerate("abcdef", 1)]
)


def workers(result):
    return [case.solution.workers for case in result.cases]


def finish(search):
    search.end(taktline.solve(search.line, threads=1))


def begin(search):
    """Finds a balance with a worker for each task, which proves nothing."""
    solution = taktline.solve(search.line, current=APART, max_moves=0, threads=1)
    search.find(
        taktline.Solution(status="SOLVE_STATUS_FEASIBLE", workers=6, balance=solution.balance)
    )


@pytest.mark.parametrize(
    ("kind", "values", "keywords"),
    [
        ("rules", [], {}),
        ("ergonomic_limit", [70, 100, None], {}),
        ("cycle_time", [], {"engine": "ip"}),
        ("max_moves", [0, 1, None], {"current": APART}),
    ],
)
def test_a_study_finds_on_a_server_what_it_finds_here(serve, door, kind, values, keywords):
    line = LINE if kind == "max_moves" else door
    with Client(serve(taktline.solve, capacity=2).address) as client:
        result = client.study(line, question(kind, values), **keywords)
    expected = study(line, kind, values, **keywords)
    assert workers(result) == workers(expected)
    assert [case.value for case in result.cases] == [case.value for case in expected.cases]
    assert any(workers(result))


def test_a_study_of_walking_runs_as_a_job(serve, searches):
    line = small_line(dict.fromkeys("ab", 5), setups=[way("ab", 1), way("ba", 1)])
    service = serve(capacity=2)
    job = service.submit(line, study=question("walking"))
    for search in (searches.next(), searches.next()):
        search.end(taktline.solve(search.line, engine="cp", threads=1))
    result = service.ended(job).study
    assert workers(result) == [1, 2]
    assert [case.walking_cost.longest_overrun for case in result.cases] == [2, 0]


def test_cases_take_the_idle_workers_and_give_them_back(serve, searches, door):
    service = serve(capacity=3)
    job = service.submit(LINE, study=question("cycle_time", [5, 10, 15, 20, 30]))
    first = [searches.next() for _ in range(3)]
    assert sorted(search.line.cycle_time for search in first) == [5, 10, 15]

    other = service.submit(door)
    finish(first[0])
    interloper = searches.next()
    assert interloper.line == door
    finish(interloper)
    assert service.ended(other).state == DONE
    finish(searches.next())
    finish(searches.next())
    for search in first[1:]:
        finish(search)
    assert workers(service.ended(job).study) == [6, 3, 2, 2, 1]


def test_the_threads_that_are_asked_for_are_the_whole_studys(serve, searches):
    service = serve()
    job = service.submit(LINE, study=SWEEP, options={"threads": 2})
    assert [searches.next().options["threads"] for _ in range(2)] == [1, 1]
    service.cancel(job)
    assert searches.begun.empty()


def test_a_study_goes_on_after_a_restart_with_the_cases_and_the_time_left(serve, searches):
    with serve(capacity=1) as service:
        job = service.submit(LINE, study=SWEEP, options={"time_limit": {"seconds": 3000}})
        finish(searches.next())
        begin(searches.next())
        service.until(job, lambda job: workers(job.study) == [6, 6, 0, 0])

    service = serve(capacity=1)
    search = searches.next()
    assert (search.line.cycle_time, len(search.options["start"].assignments)) == (10, 6)
    assert 900 < search.options["time_limit"] < 1000
    assert not service.get(job).study.cases[1].solution.stop_reason
    finish(search)
    for _ in range(2):
        finish(searches.next())
    assert workers(service.ended(job).study) == [6, 3, 2, 1]


def test_a_study_whose_time_is_up_ends_with_what_it_has(serve, searches):
    with serve(capacity=1) as service:
        job = service.submit(LINE, study=SWEEP)
        begin(searches.next())
    job = serve(seconds=1e-6).ended(job)
    assert (job.state, workers(job.study)) == (DONE, [6, 6, 6, 6])
    assert searches.begun.empty()


def test_a_cancelled_or_failed_study_keeps_its_cases(serve, searches):
    service = serve(capacity=1)
    cancelled, failed = (service.submit(LINE, study=SWEEP) for _ in range(2))
    assert [case.value for case in failed.study.cases] == SWEEP.values
    begin(searches.next())
    cancelled = service.cancel(cancelled)
    assert (cancelled.state, workers(cancelled.study)) == (CANCELLED, [6, 0, 0, 0])
    assert cancelled.study.cases[0].solution.stop_reason == StopReason.STOP_REASON_CANCELLED

    finish(searches.next())
    search = searches.next()
    service.until(failed, lambda job: any(workers(job.study)))
    search.end(ValueError("out of luck"))
    failed = service.ended(failed)
    assert (failed.state, workers(failed.study)) == (FAILED, [6, 0, 0, 0])


@pytest.mark.parametrize(
    ("asked", "options", "place"),
    [
        ({}, {}, "study.kind"),
        (question("cycle_time", [5, -1]), {}, "study.values[1]"),
        (question("max_moves"), {}, "options.current"),
        (SWEEP, {"workers": 2}, "options.workers"),
        (question("rules"), {}, "study"),
    ],
)
def test_a_malformed_or_vast_study_is_refused(serve, monkeypatch, asked, options, place):
    monkeypatch.setattr(validation, "MOST_STUDY_ASSIGNMENTS", 7 * len(LINE.tasks))
    error = refusal(serve().submit, LINE, study=asked, options=options)
    assert error.code().name == "INVALID_ARGUMENT"
    assert error.details().startswith(f"{place}: ")
