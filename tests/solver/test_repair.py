"""Repairing a hand-made balance, with today's workers and few moves."""

from itertools import count
from random import Random

import pytest
from random_lines import random_line
from small_lines import small_line, task, today

from taktline import InputError, SolveStatus, check, solve
from taktline.model.validation import validate
from taktline.solver.repair import repair

INFEASIBLE, UNKNOWN = SolveStatus.SOLVE_STATUS_INFEASIBLE, SolveStatus.SOLVE_STATUS_UNKNOWN


def repaired(line, current, time_limit=10, **keywords):
    solution = repair(validate(line), current, time_limit=time_limit, **keywords)
    assert not solution.workers or check(line, solution).valid
    return solution


def seats(balance):
    return {each.task: (each.station, each.worker) for each in balance.assignments}


def moves(solution):
    return {each.task: each.to_station for each in solution.rebalancing.moves}


def test_another_task_makes_room_for_the_kept_one_and_nobody_is_saved():
    """Only b fits the first station, and e could join another worker."""
    line = small_line({"a": 6, "b": 3, "c": 5, "d": 4, "e": 1}, max_workers_per_station=2)
    current = today(a=("1", 1), b=("2", 1), c=("2", 1), d=("2", 1), e=("3", 1))
    solution = repaired(line, current, kept=["d", "c", "e"])
    assert solution.workers == 3
    assert list(moves(solution)) == ["b"]
    assert not solution.rebalancing.worker_changes


def test_one_move_to_another_station_beats_a_swap_within_the_station():
    line = small_line({"a": 6, "b": 6, "c": 4, "d": 4, "e": 4}, max_workers_per_station=2)
    current = today(a=("1", 1), b=("1", 1), c=("1", 2), d=("1", 2), e=("2", 1))
    solution = repaired(line, current, kept=["a"])
    assert seats(solution.balance) == seats(current) | {"b": ("2", 1)}


def test_a_valid_balance_comes_back_with_its_times():
    line, current = small_line({"a": 2, "b": 3}), today(a=("1", 1), b=("3", 1))
    for each, start, end in zip(current.assignments, (5, 1), (7, 4), strict=True):
        each.start, each.end = start, end
    assert repaired(line, current).balance == current


def test_a_worker_is_added_where_todays_cannot_do_the_work():
    line = small_line({"a": 6, "b": 6}, max_workers_per_station=2)
    solution = repaired(line, today(a=("1", 1), b=("1", 1)), kept=["b"])
    assert seats(solution.balance) == {"a": ("1", 2), "b": ("1", 1)}


def test_a_missing_task_gets_room_by_a_move_and_not_by_a_new_worker():
    line = small_line({"a": 4, "b": 4, "c": 6, "new": 6}, max_workers_per_station=2)
    solution = repaired(line, today(a=("1", 1), b=("1", 1), c=("2", 1)))
    assert (solution.workers, len(moves(solution))) == (2, 1)


def test_the_freed_worker_goes_though_another_would_take_fewer_moves():
    line = small_line({"a": 2, "b": 2, "c": 2, "d": 1, "e": 8})
    current = today(a=("1", 1), b=("1", 1), c=("1", 1), d=("2", 1), e=("3", 1))
    solution = repaired(line, current, freed=("1", 1))
    assert (solution.workers, set(moves(solution))) == (2, {"a", "b", "c"})


def test_a_colleague_who_takes_the_freed_workers_tasks_keeps_their_own_number():
    line = small_line({"a": 2, "b": 2, "c": 2}, max_workers_per_station=2)
    solution = repaired(line, today(a=("1", 1), b=("1", 1), c=("1", 2)), freed=("1", 1))
    assert set(seats(solution.balance).values()) == {("1", 2)}


def test_a_worker_whom_the_bound_needs_is_proven_not_to_be_freed():
    line = small_line({"a": 6, "b": 6})
    solution = repaired(line, today(a=("1", 1), b=("2", 1)), freed=("2", 1))
    assert (solution.status, solution.lower_bound) == (INFEASIBLE, 2)
    assert solution.explanation == "the line needs at least 2 workers"


def test_a_worker_with_a_kept_task_is_not_freed():
    line, current = small_line({"a": 2, "b": 2}), today(a=("1", 1), b=("2", 1))
    with pytest.raises(InputError, match='task "b" is to stay'):
        repaired(line, current, kept=["b"], freed=("2", 1))
    with pytest.raises(InputError, match='worker 2 of station "2" has no task'):
        repaired(line, current, freed=("2", 2))


def test_kept_tasks_that_cannot_hold_are_proven_so():
    line = small_line({"a": 2, "b": task(2, "a")})
    solution = repaired(line, today(a=("2", 1), b=("1", 1)), kept=["a", "b"])
    assert solution.status == INFEASIBLE
    assert "frozen" in solution.explanation


def test_without_a_proof_or_a_balance_the_overfull_station_is_named():
    """The two workers would do, but not with a apart from b, and so before all the others."""
    times = {"a": 4, "b": task(4, "a"), "c": task(4, "b"), "d": task(6, "c"), "e": 2}
    line = small_line(times, stations=[{"id": "S1"}, {"id": "S2"}], different_stations=["ab"])
    current = today(a=("S1", 1), **dict.fromkeys("bcde", ("S2", 1)))
    solution = repaired(line, current, time_limit=0.2)
    assert solution.status == UNKNOWN
    assert (
        solution.overfull_stations == [each.station for each in solution.near_miss.stations] != []
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_task_that_is_dropped_anywhere_is_repaired_on_a_line_with_any_rule(seed):
    lines, random = (random_line(each, most_tasks=6) for each in count(100 * seed)), Random(seed)
    solved = ((line, solve(line, threads=1, then=[]).balance) for line in lines)
    line, current = next(each for each in solved if len(each[1].assignments) > 1)
    dropped, onto = random.sample(list(current.assignments), 2)
    dropped.station, dropped.worker = onto.station, onto.worker
    assert repaired(line, current).workers
