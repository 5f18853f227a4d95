"""The shortest cycle for a given number of workers."""

import json

import pytest
from enumeration import fewest_workers
from project import LINES
from random_lines import random_line
from small_lines import small_line, today

from taktline import SolveStatus, check, read_line, solve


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


def test_the_command_needs_no_cycle_time(command, tmp_path):
    tasks = [{"id": name, "duration": 2.5} for name in "abc"]
    (tmp_path / "line.json").write_text(json.dumps({"tasks": tasks}))
    shown = command("solve", "line.json", "--workers", 2, "--output", "out.json").stdout
    assert "cycle 5 with 2 workers, optimal." in shown
    assert command("check", "line.json", "out.json").returncode == 0
