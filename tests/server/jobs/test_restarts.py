"""Jobs over a stop or a crash of their server, with every kind of option."""

import os
import signal
import sqlite3
from contextlib import closing

import pytest
from serving import DONE, QUEUED, Served, code_of, eventually, made_up, runs
from small_lines import small_line, task

import taktline
from taktline import Balance, Solution, SolveStatus, StopReason
from taktline.model.options import rank
from taktline.server.searches.resuming import continued
from taktline.wire.options import options_of

LINE = small_line(
    {
        name: task(duration, ergonomic_score=score)
        for name, duration, score in zip(
            "abcdef", (5, 4, 6, 3, 2, 5), (9, 1, 7, 2, 8, 3), strict=True
        )
    }
)
APART = Balance(
    assignments=[{"task": name, "station": str(at)} for at, name in enumerate("abcdef", 1)]
)
QUESTIONS = {
    "current": {"current": APART},
    "cap": {"current": APART, "max_moves": 1},
    "frozen": {"current": APART, "frozen_tasks": ["a", "b"], "frozen_stations": ["5"]},
    "aims": {"then": ["strain", "stations"]},
    "no aims": {"then": []},
    "cycle": {"workers": 2},
    "cycle with a cap": {"workers": 4, "current": APART, "max_moves": 2},
    "ip": {"engine": "ip", "current": APART, "max_moves": 2},
}


def moves(solution, current):
    stations = {each.task: each.station for each in current.assignments}
    return {
        each.task for each in solution.balance.assignments if stations[each.task] != each.station
    }


def first_balance_only(line, *, on_incumbent, cancel, **options):
    """A real search that gets no further than its first balance."""
    found = []
    taktline.solve(line, on_incumbent=found.append, **options)
    on_incumbent(found[0])
    cancel.wait()
    return found[0]


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_option_reaches_the_search_by_every_way_and_over_a_restart(serve, name):
    def solve(line, **options):
        asked.append(options)
        return taktline.solve(line, **options)

    asked, keywords = [], QUESTIONS[name] | {"threads": 1}
    expected, options = taktline.solve(LINE, **keywords), options_of(keywords)
    with serve(first_balance_only) as service:
        job = service.until(service.submit(LINE, options=options), lambda job: job.solution.workers)

    service = serve(solve)
    updates = [update.job.solution for update in service.watch(job)]
    ranks = [rank(solution) for solution in (job.solution, *updates)]
    assert ranks == sorted(ranks, reverse=True)
    assert asked[0]["start"] == job.solution.balance

    streamed = list(service.stream(LINE, options=options))[-1].solution
    for solution in (updates[-1], streamed, service.solve(LINE, options=options)):
        assert (rank(solution), solution.status) == (rank(expected), expected.status)
        assert solution.cycle_time_bound == expected.cycle_time_bound
        if "current" in keywords:
            assert {move.task for move in solution.rebalancing.moves} == moves(solution, APART)
    assert [{key: options[key] for key in keywords} for options in asked] == [keywords] * 3


def test_a_stop_answers_solves_and_sets_jobs_aside(serve, searches, door):
    service = serve(capacity=2)
    job = service.submit(door, options={"time_limit": {"seconds": 100}})
    searches.next().find(made_up(5))
    solving = service.stream(door)
    searches.next().find(made_up(4))
    waiting, watch = service.submit(door), service.watch(job)
    next(watch)
    service.stop()
    final = list(solving)[-1]
    assert (final.is_final, final.solution.workers) == (True, 4)
    assert code_of(list, watch) == "UNAVAILABLE"

    with serve(capacity=0) as idle:
        kept = idle.get(job)
    assert (kept.state, kept.solution.workers, kept.solution.stop_reason) == (QUEUED, 5, 0)

    service = serve(capacity=1)
    (search := searches.next()).find(made_up(6))
    assert 0 < search.options["time_limit"] < 100
    search.end(made_up(6, stop_reason="STOP_REASON_TIME_LIMIT"))
    assert {update.job.solution.workers for update in service.watch(job)} == {5}
    searches.next().end(made_up(2))
    assert service.ended(waiting).state == DONE


def test_a_job_whose_time_is_up_ends_with_its_best(serve, searches, door):
    with serve() as service:
        job = service.submit(door)
        searches.next().find(made_up(5))
    job = serve(seconds=1e-6).ended(job)
    assert (job.state, job.solution.workers) == (DONE, 5)
    assert job.solution.stop_reason == StopReason.STOP_REASON_TIME_LIMIT
    assert searches.begun.empty()


def test_a_resumed_search_keeps_the_bound_the_course_and_the_clock():
    def at(seconds, workers, bound):
        step = {"elapsed": {"seconds": seconds}, "workers": workers, "lower_bound": bound}
        return made_up(workers, lower_bound=bound, elapsed=step["elapsed"], progress=[step])

    solution = continued(at(3, 6, 5), at(2, 5, 4), spent=10)
    course = [(step.elapsed.seconds, step.workers, step.lower_bound) for step in solution.progress]
    assert course == [(3, 6, 5), (12, 5, 5)]
    assert (solution.status, solution.elapsed.seconds) == (SolveStatus.SOLVE_STATUS_OPTIMAL, 12)
    assert continued(at(3, 6, 5), Solution(status="SOLVE_STATUS_UNKNOWN"), 10).workers == 6


def test_a_rebalancing_outlasts_kill_9_and_sigterm(
    command, endless_file, serve, searches, tmp_path
):
    def seconds_spent():
        with closing(sqlite3.connect(tmp_path / "data" / "jobs.sqlite")) as database:
            return database.execute("SELECT seconds_spent FROM jobs").fetchone()[0]

    line, flags = taktline.read_line(endless_file), ("--data", "data", "--processes", 2)
    apart = [{"task": each.id, "station": str(at)} for at, each in enumerate(line.tasks, 1)]
    current = Balance(assignments=apart)
    options = options_of({"current": current, "max_moves": 300, "time_limit": 600, "threads": 1})

    with Served(command, *flags[:2]) as served:
        job = served.submit(line, options=options, request_id="a")
        streamed = served.until(job, lambda job: 0 < job.solution.workers < 600)
        eventually(lambda: seconds_spent() > 1)
        [worker] = served.workers()
        worker.suspend()  # Not even a worker that can do nothing for itself stays behind.
        served.process.kill()
        eventually(lambda: not runs(worker))
    at_the_kill = seconds_spent()

    with Served(command, *flags, start_new_session=True) as served:
        assert served.submit(line, options=options, request_id="a").id == job.id
        resumed = served.until(
            job, lambda job: job.solution.elapsed.ToNanoseconds() > 1e9 * at_the_kill
        )
        assert rank(resumed.solution) <= rank(streamed.solution)
        next(solving := served.stream(line, options={"time_limit": {"seconds": 600}, "threads": 1}))
        workers = served.workers()
        os.killpg(served.process.pid, signal.SIGTERM)  # As a service manager does.
        final = list(solving)[-1]
        assert final.is_final
        assert taktline.check(line, final.solution).valid
        assert (command.finish(served.process).returncode, any(map(runs, workers))) == (0, False)
    at_the_stop = seconds_spent()

    best, search = serve().get(job).solution, searches.next()
    assert at_the_kill < at_the_stop == pytest.approx(600 - search.options["time_limit"])
    assert (search.options["start"], search.options["current"]) == (best.balance, current)
    assert rank(best) <= rank(resumed.solution)
    assert len(best.rebalancing.moves) == len(moves(best, current)) <= 300
    assert taktline.check(line, best).valid
