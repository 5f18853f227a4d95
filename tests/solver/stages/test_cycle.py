"""The shortest cycle for a given number of workers."""

import json
from collections import defaultdict

import pytest
from enumeration import fewest_workers
from project import LINES
from random_lines import random_line
from small_lines import small_line, task, today, way

from taktline import Balance, Solution, SolveStatus, check, read_line, solve
from taktline.model.compile import compile_line
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.solver.checking.retiming import Retimer
from taktline.solver.request.cycles import TightCycles
from taktline.solver.request.outdated import preferred_plan, repaired_plan
from taktline.solver.request.plan_timing import CycleFit


@pytest.mark.parametrize("seed", range(60))
def test_it_matches_enumeration(seed):
    line, workers = random_line(seed, most_tasks=6), 2 + seed % 3
    line.ClearField("cycle_time")
    solution = solve(line, workers=workers, threads=1, engine="cp" if seed % 4 == 0 else "hybrid")

    def fewest_at(cycle):
        line.cycle_time = cycle
        return fewest_workers(line) or workers + 1

    if solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE:
        assert fewest_at(1000) > workers
        return
    assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert solution.cycle_time_bound == solution.cycle_time
    assert solution.cycle_time == 1e-6 or fewest_at(solution.cycle_time - 1e-6) > workers
    assert fewest_at(solution.cycle_time) == solution.workers <= workers
    assert check(line, solution).valid


def test_every_update_is_valid_for_its_own_cycle_and_none_is_longer():
    line, updates = read_line(LINES / "bands" / "band-a2.json"), []
    solution = solve(line, workers=12, work_limit=1.5, threads=1, on_incumbent=updates.append)
    cycles = [each.cycle_time for each in (*updates, solution)]
    assert cycles == sorted(cycles, reverse=True)
    assert solution.cycle_time_bound <= solution.cycle_time <= 1.02 * solution.cycle_time_bound
    for each in (*updates, solution):
        line.cycle_time = each.cycle_time
        assert check(line, each).valid
        assert each.workers <= 12


@pytest.mark.parametrize(("moves", "cycle"), [(0, 10), (1, 6), (2, 5)])
def test_a_cap_on_moves_holds_for_the_cycle_too(moves, cycle):
    line = small_line({"a": 4, "b": 3, "c": 2, "d": 1})
    solution = solve(line, workers=2, current=today(a=1, b=1, c=1, d=1), max_moves=moves)
    assert (solution.cycle_time, solution.status) == (cycle, SolveStatus.SOLVE_STATUS_OPTIMAL)


def test_too_few_workers_for_the_rules_is_infeasible():
    solution = solve(small_line({"a": 1, "b": 1}, different_workers=["ab"]), workers=1)
    assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    assert "at most 1 worker" in solution.explanation


def shortest(line, workers, **keywords):
    """The proven cycle, once its balance has been checked."""
    solution = solve(line, workers=workers, engine="cp", threads=1, **keywords)
    assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert solution.cycle_time_bound == solution.cycle_time
    line.cycle_time = solution.cycle_time
    assert check(line, solution).valid
    return solution.cycle_time


def test_the_cycle_may_be_longer_than_all_the_tasks():
    line = small_line({"a": 1, "b": task(1, after="a")}, setups=[way("ab", 20), way("ba", 30)])
    assert shortest(line, 1) == 52


@pytest.mark.parametrize(
    ("cycle", "tight"), [(13, 13), (12.999999, 12.666667), (12.666666, 12.5), (12.333333, 12)]
)
def test_two_workers_and_whole_seconds_need_a_cycle_in_halves_or_thirds(cycle, tight):
    line = small_line({"a": 4, "b": 7}, setups=[way("ab", 2)], max_workers_per_station=2)
    assert TightCycles(ValidLine(line), 2).at_most(ticks(cycle)) == ticks(tight)


def test_copies_share_a_task_in_any_fraction():
    assert shortest(small_line({"a": 10}, max_copies=3), 3) == 3.333334


def test_a_cycle_may_fit_though_a_longer_one_does_not():
    """Only two copies can bear the strain, and from a cycle of 10 on the task gets just one."""
    line = small_line({"a": task(10, ergonomic_score=8)}, max_copies=2, ergonomic_limit=5)
    assert shortest(line, 2) == 5
    assert solve(line, workers=1, engine="cp").status == SolveStatus.SOLVE_STATUS_INFEASIBLE


def test_no_cycle_is_claimed_at_which_the_copies_differ():
    """Two copies would hold both tasks at a cycle of 7, but are only built for a shorter one."""
    line = small_line({"a": 7, "b": 7}, max_copies=2, same_worker=["ab"])
    assert shortest(line, 2) == 14


def test_a_station_that_may_not_be_copied_is_no_site_for_a_long_task():
    stations = [{"id": "S1", "max_copies": 2}, {"id": "S2"}]
    assert shortest(small_line({"a": 4, "b": task(12, after="a")}, stations=stations), 3) == 8


@pytest.mark.parametrize("given", ["start", "current"])
@pytest.mark.parametrize("timed", [True, False])
def test_a_balance_for_the_lines_own_cycle_is_an_answer_at_once(given, timed):
    """It needs the two copies of its own cycle for the strain, and 15 + 1 for its round."""
    tasks = {"a": task(15, ergonomic_score=8)}
    line = small_line(tasks, max_copies=2, ergonomic_limit=5, setups=[way("aa", 1)])
    times = {"start": 0, "end": 15} if timed else {}
    balance = Balance(assignments=[{"task": "a", "station": "1", "worker": 1, **times}])
    solution = solve(line, workers=2, engine="cp", work_limit=1e-9, **{given: balance})
    assert (solution.cycle_time, solution.workers) == (8, 2)
    assert not solution.rebalancing.broken_before


def test_the_command_needs_no_cycle_time(command, tmp_path):
    tasks = [{"id": name, "duration": 2.5} for name in "abc"]
    (tmp_path / "line.json").write_text(json.dumps({"tasks": tasks}))
    shown = command("solve", "line.json", "--workers", 2, "--output", "out.json").stdout
    assert "cycle 5 with 2 workers, optimal." in shown
    assert command("check", "line.json", "out.json").returncode == 0


def test_a_round_that_begins_late_does_not_hold_the_cycle_up():
    """Worker 2 waits for "a" until 6 and walks 1 each way, so all fits 8 if "b" begins at 1.

    The given starts, with "b" only as late as a cycle of 8.7 asks, would need that cycle.
    """
    tasks = {"a": 6, "b": task(2, zone="l"), "c": task(2, "a", zone="r")}
    line = ValidLine(small_line(tasks, walks=[way("lr", 1)], max_workers_per_station=2))
    problem, names = compile_line(line, 100_000)
    given = today(a=(1, 1), b=(1, 2), c=(1, 2))
    for each, start in zip(given.assignments, (0, 0.3, 6), strict=True):
        each.start = start
    plan = repaired_plan(problem, preferred_plan(given, problem, names))
    cycle, fitted = CycleFit(problem, plan)(range(60, 101))
    assert cycle == 80
    assert check(line.with_cycle(8).message, Solution(balance=names.balance(fitted))).valid


@pytest.mark.parametrize("then", [(), ("level",)])
def test_the_cycle_is_the_shortest_that_its_own_balance_allows(then):
    line = read_line(LINES / "floors" / "floor-12.json.xz")
    solution = solve(line, workers=26, work_limit=0.6, threads=1, engine="heuristic", then=then)
    stations = defaultdict(list)
    for each in solution.balance.assignments:
        stations[each.station].append(each)
    shorter = ValidLine(line).with_cycle(solution.cycle_time - 1e-6)
    retimed = [a for at, own in stations.items() for a in Retimer(shorter).timed(at, own)]
    assert not check(shorter.message, Solution(balance=Balance(assignments=retimed))).valid
