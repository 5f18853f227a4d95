"""A search uses the time or work that it is given, or says truly why it did not."""

import numpy as np
import pytest
from project import LINES
from small_lines import small_line, task

from taktline import StopReason, read_line, solve
from taktline.model.compile import compile_line
from taktline.model.problem import Plan
from taktline.model.problem.windows import cut_window
from taktline.model.validation import validate
from taktline.solver import solve as solving
from taktline.solver.search.limits import UNUSED_SHARE, SolveLimits
from taktline.solver.search.window_work import WindowWork

WORK = 0.6
RING = small_line(dict.fromkeys("abcde", 1), different_workers=["ab", "bc", "cd", "de", "ea"])
"""A ring of five tasks that must be apart takes three workers, which only CP-SAT can prove."""


@pytest.fixture
def budgets(monkeypatch):
    """The budget of each solve, from which the work that it did can be read."""
    seen = []

    def limits(options, cancel):
        seen.append((made := SolveLimits(options, cancel)).budget)
        return made

    monkeypatch.setattr(solving, "SolveLimits", limits)
    return seen


@pytest.mark.parametrize(
    "keywords",
    [
        {"current": True},
        {"current": True, "max_moves": 1},
        {"then": ["stations"]},
        {"then": ["strain", "level"], "extra_workers": 1},
    ],
    ids=str,
)
def test_what_the_later_aims_leave_goes_back_to_the_workers(budgets, keywords):
    if "current" in keywords:
        keywords = keywords | {"current": solve(RING)}
    solution = solve(RING, engine="heuristic", threads=1, work_limit=WORK, **keywords)
    assert (solution.workers - solution.extra_workers, solution.lower_bound) == (3, 2)
    assert solution.stop_reason == StopReason.STOP_REASON_WORK_LIMIT
    assert budgets[-1].work >= (1 - UNUSED_SHARE) * WORK


def test_it_goes_back_to_the_cycle_too_and_no_bound_falls(budgets):
    line, heard = read_line(LINES / "floors" / "floor-12.json.xz"), []
    keywords = {"workers": 23, "then": ["stations"], "on_incumbent": heard.append}
    solution = solve(line, engine="heuristic", threads=1, work_limit=0.8, **keywords)
    assert solution.stop_reason == StopReason.STOP_REASON_WORK_LIMIT
    assert budgets[-1].work >= (1 - UNUSED_SHARE) * 0.8
    bounds = [each.cycle_time_bound for each in (*heard, solution)]
    assert bounds == sorted(bounds)


def test_an_aim_that_runs_into_the_limit_says_so_though_the_workers_were_proven():
    line = read_line(LINES / "bands" / "band-c4.json")
    solution = solve(line, then=["strain"], extra_workers=2, threads=1, work_limit=WORK)
    assert solution.workers - solution.extra_workers == solution.lower_bound < solution.workers
    assert solution.stop_reason == StopReason.STOP_REASON_WORK_LIMIT


def test_a_search_that_is_done_with_work_to_spare_names_no_limit():
    """One worker would do, and a second halves the load."""
    solution = solve(small_line({"a": 4, "b": 4}), extra_workers=1, work_limit=100)
    assert (solution.workers, solution.stop_reason) == (2, StopReason.STOP_REASON_EXHAUSTED)


def test_the_work_of_a_window_stays_finite_however_often_it_comes_round():
    problem, _ = compile_line(validate(small_line({"a": task(1)}, stations=[{"id": "S"}])))
    window, work = cut_window(problem, Plan.filled(1, 0), range(1)), WindowWork(2)
    with np.errstate(all="raise"):
        allotted = [work.allot(window) for _ in range(3000)]
        assert work.preference(np.array([0])).argmax() == 0
    assert allotted == sorted(allotted)
    assert allotted[-1] <= 10
