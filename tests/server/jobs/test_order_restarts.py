"""Jobs on a line with orders, over a stop of their server."""

import pytest
from roof_line import BEST, ONE_WORKER, ROOFS, WITHOUT_TASKS
from serving import DONE, QUEUED, made_up
from small_lines import small_line, task

import taktline
from taktline import Solution, SolveStatus, StopReason
from taktline.model.options import rank
from taktline.server.searches.resuming import continued, continued_sequence
from taktline.server.workers.in_process import InProcess

FEASIBLE, OPTIMAL = SolveStatus.SOLVE_STATUS_FEASIBLE, SolveStatus.SOLVE_STATUS_OPTIMAL


def costs(faults, overload=None, bounds=(0, 0)):
    return {
        "orders": [f"{faults} {overload}"],
        "spacing_faults": faults,
        "overload": overload,
        "spacing_faults_bound": bounds[0],
        "overload_bound": None if overload is None else bounds[1],
    }


@pytest.mark.parametrize(("line", "given"), [(ROOFS, ONE_WORKER), (WITHOUT_TASKS, None)])
def test_a_sequence_job_goes_on_from_its_best(serve, line, given):
    def first_sequence_only(line, given, *, on_incumbent, cancel, **keywords):
        found = []
        taktline.sequence(line, given, on_incumbent=found.append, **keywords)
        on_incumbent(found[0])
        cancel.wait()
        return found[0]

    def sequence(line, given, **keywords):
        asked.append((given, keywords["time_limit"]))
        return taktline.sequence(line, given, **keywords)

    asked = []
    with serve(InProcess(taktline.solve, sequence=first_sequence_only)) as service:
        job = service.submit(line, sequence={"solution": given})
        stored = service.until(job, lambda job: job.solution.status).solution
    with serve(capacity=0) as idle:
        assert (idle.get(job).state, idle.get(job).solution) == (QUEUED, stored)
        [listed] = idle.page().jobs
    assert (listed.solution.sequence.spacing_faults, listed.solution.sequence.orders) == (2, [])

    job = serve(InProcess(taktline.solve, sequence=sequence)).ended(job)
    [(start, seconds)] = asked
    assert (start, seconds < 60) == (stored, True)
    assert (job.state, job.solution.status, job.solution.sequence.orders) == (DONE, OPTIMAL, BEST)
    assert (job.solution.balance, job.solution.lower_bound) == (stored.balance, 0)


def test_a_resumed_sequence_keeps_the_better_one_and_both_searches_bounds():
    def found(*arguments):
        return Solution(status=FEASIBLE, sequence=costs(*arguments))

    solution = continued_sequence(found(3), found(4), 1)
    assert (solution.sequence.spacing_faults, solution.status) == (3, FEASIBLE)
    solution = continued_sequence(found(3, None, (2, 0)), found(2), 1)
    assert (solution.sequence.proven, solution.status) == (True, OPTIMAL)
    solution = continued_sequence(found(1, 9, (0, 5)), found(1, 7, (1, 4)), 1)
    assert solution.sequence == found(1, 7, (1, 5)).sequence


def test_a_resumed_solve_takes_a_better_sequence_but_no_bound_of_another_balance():
    earlier = made_up(5, sequence=costs(0, 9, (0, 8)))
    assert continued(earlier, made_up(5, sequence=costs(0, 8)), 1).sequence.proven
    assert continued(earlier, made_up(5), 1).sequence.overload == 9
    fewer = continued(earlier, made_up(4, sequence=costs(0, 20, (0, 3))), 1)
    assert (fewer.workers, fewer.sequence.overload_bound) == (4, 3)


@pytest.mark.parametrize("sequence", [costs(0, 9), None], ids=["overload", "level"])
def test_extra_workers_are_neither_added_twice_nor_lost_over_a_restart(serve, searches, sequence):
    stored = made_up(7, extra_workers=2, lower_bound=5, sequence=sequence)
    with serve() as service:
        job = service.submit(ROOFS, options={"extra_workers": 2})
        searches.next().find(stored)

    service, search = serve(), searches.next()
    search.find(made_up(9, extra_workers=2, sequence=sequence and costs(0, 1)))
    proven = made_up(5, lower_bound=5, stop_reason="STOP_REASON_PROOF")
    proven.status = OPTIMAL
    search.end(proven)
    solution = service.ended(job).solution
    assert (solution.balance, solution.sequence) == (stored.balance, stored.sequence)
    assert (solution.status, solution.stop_reason) == (FEASIBLE, StopReason.STOP_REASON_EXHAUSTED)


def test_a_real_overload_job_ends_no_worse_than_it_was_stored(serve):
    """Two cars in three have a roof, so one worker will do, but only two need no helper."""

    def until_stopped(line, *, on_incumbent, cancel, **keywords):
        on_incumbent(solution := taktline.solve(line, **keywords))
        cancel.wait()
        return solution

    orders = [{"id": "R", "options": ["roof"], "quantity": 2}, {"id": "P"}]
    line = small_line({"a": 5, "b": task(7, when="roof")}, orders=orders)
    options = {"extra_workers": 1, "threads": 1, "work_limit": 0.2}
    with serve(until_stopped) as service:
        job = service.until(service.submit(line, options=options), lambda job: job.solution.workers)
    assert (job.solution.workers, job.solution.extra_workers) == (2, 1)

    updates = [update.job.solution for update in serve(taktline.solve).watch(job)]
    assert {(rank(each), each.workers) for each in updates} == {(rank(job.solution), 2)}
    assert taktline.check(line, updates[-1]).valid
