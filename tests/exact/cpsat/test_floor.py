"""CP-SAT on lines with walks, setups, copies, places and joint tasks."""

from itertools import combinations
from math import inf

import numpy as np
import pytest
from enumeration import fewest_workers
from floor_lines import floor_line
from ortools.sat.python.cp_model_helper import CpSolverStatus
from random_lines import compiled
from single_steps import check, compile_line
from small_lines import places, small_line, task, way

from taktline import Solution, SolveStatus, solve
from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.feasibility import can_place, culprits
from taktline.exact.cpsat.formulation import formulate
from taktline.exact.cpsat.lns import reoptimize
from taktline.exact.cpsat.parameters import parameters
from taktline.exact.cpsat.run import run
from taktline.exact.cpsat.search import search
from taktline.model.budget import Budget
from taktline.model.problem.windows import cut_window

ONE_STATION = [{"id": "S"}]
DETOUR = small_line(
    {"a": 3, "b": 1, "c": task(3, after="a")}, setups=[way("ac", 9)], stations=ONE_STATION
)
"""The one worker can get from "a" to "c" in time only by way of "b"."""
ROOM_FROM_A_LONG_TASK = small_line(
    {"a": 6, "b": 6, "c": 11}, max_copies=2, same_worker=["ab"], max_workers_per_station=2
)
"""One worker has the time for "a" and "b" only at the station that "c" doubles."""


def never():
    return False


def is_valid(line, names, plan):
    return check(line, Solution(balance=names.balance(plan))).valid


def workers_of(line):
    problem, names = compile_line(line)
    plan = search(problem, Budget()).plan
    assert plan is None or is_valid(line, names, plan)
    return plan and plan.workers


@pytest.fixture(scope="module")
def solved():
    """Random lines, each with its problem, its names and what CP-SAT makes of it."""
    lines = compiled(map(floor_line, range(80)))
    return [(*each, search(each[1], Budget())) for each in lines]


def test_the_model_agrees_with_enumeration(solved):
    for line, _, names, outcome in solved:
        optimum = fewest_workers(line)
        assert outcome.infeasible == (optimum is None), line.name
        if optimum:
            assert outcome.plan.workers == outcome.bound == optimum, line.name
            assert is_valid(line, names, outcome.plan), line.name


def test_a_window_can_be_searched_and_pasted_back(solved):
    for line, problem, names, (plan, *_) in solved:
        if plan:
            window = cut_window(problem, plan, np.unique(plan.station)[:2])
            part = reoptimize(window, False, 1, 0, Budget()).plan
            assert part.workers == window.plan.workers, line.name
            assert is_valid(line, names, window.pasted(part, plan)), line.name


def test_a_valid_plan_hints_every_variable_rightly(solved):
    held = parameters(workers=1, seed=0, work=inf, presolve=False)
    held.fix_variables_to_their_hinted_value = True
    for line, problem, _, (plan, *_) in solved:
        if plan:
            formulation = formulate(problem, plan, range(31), never, gather_idle=True)
            response = run(formulation, held, Budget(), on_plan=id)
            assert response.status == CpSolverStatus.OPTIMAL, line.name


def test_a_detour_counts_only_if_the_worker_takes_it():
    assert workers_of(DETOUR) == 1
    line = small_line(
        {"a": 3, "b": 1, "c": task(3, after="a")},
        setups=[way("ac", 9)],
        different_workers=["ab"],
        max_workers_per_station=2,
        same_worker=["ac"],
    )
    assert workers_of(line) is None


def test_the_way_back_may_be_a_detour_too():
    tasks = {"a": 3, "c": task(3, after="a")}
    assert workers_of(small_line(tasks, setups=[way("ca", 9)])) == 2
    assert workers_of(small_line({**tasks, "b": 1}, setups=[way("ca", 9)])) == 1


def test_tasks_of_no_time_are_done_in_some_order():
    """Each may follow one other at once, in a ring. But the last cannot get back to the first."""
    setups = [way(ends, 11) for ends in ("ba", "cb", "ac")]
    setups += [way(ends, 0, 11) for ends in ("ab", "bc", "ca")]
    assert workers_of(small_line(dict.fromkeys("abc", 0), setups=setups)) == 3


def test_tasks_of_no_time_may_be_listed_against_their_precedence():
    line = small_line({"a": 0, "b": task(0, after="a")}, setups=[way("ab", 11, 0)])
    assert workers_of(line) == 1


def test_only_partners_share_a_zone():
    """Two lifts of 6 in one zone take two stations, though each is done by two at once."""
    tasks = dict.fromkeys("abcd", task(6, zone="x"))
    line = small_line(tasks, simultaneous=["ab", "cd"], max_workers_per_station=4)
    assert workers_of(line) == 4
    line.stations.add(id="S")
    assert workers_of(line) is None


def test_a_later_place_may_be_manned_alone():
    line = small_line({"a": task(6, zone="y")}, places=places("x", "y"), max_workers_per_station=1)
    assert search(compile_line(line)[0], Budget()).plan.worker.tolist() == [1]


def test_levelling_counts_a_load_for_each_copy():
    """With "a" and "b" at two copies, all three people have 8. The sums alone, 16 and 8, would be
    more level with "b" beside "c"."""
    solution = solve(small_line({"a": 14, "b": 2, "c": 8}, max_copies=2), engine="cp", threads=1)
    station = {each.task: each.station for each in solution.balance.assignments}
    assert solution.workers == 3
    assert station["a"] == station["b"] != station["c"]


@pytest.mark.parametrize("line", [DETOUR, ROOM_FROM_A_LONG_TASK], ids=["detour", "copies"])
def test_blocks_are_not_refused_for_want_of_the_others(line):
    problem, _ = compile_line(line)
    for count in (2, 3):
        for blocks in combinations(range(3), count):
            assert can_place(problem, np.array(blocks), 1, Budget())


def test_no_part_of_a_line_with_a_balance_is_refused(solved):
    for line, problem, _, outcome in solved:
        blocks = np.arange(problem.blocks)
        assert can_place(problem, blocks, 1, Budget()) is (not outcome.infeasible), line.name
        if outcome.plan and problem.blocks > 2:
            assert can_place(problem, blocks[::2], 1, Budget()), line.name


def test_a_walk_that_no_detour_shortens_still_refutes_a_part():
    tasks = {"a": task(4, zone="x"), "b": task(4, zone="y"), "c": task(1, zone="x")}
    problem, names = compile_line(small_line(tasks, walks=[way("xy", 2)], same_worker=["ab"]))
    assert sorted(names.ids(culprits(problem, np.arange(3), 1, Budget()))) == ["a", "b"]


@pytest.mark.parametrize("limit", ["MOST_SIZE_OF_ROUNDS", "MOST_BLOCKS_IN_ROUNDS", "MOST_DETOURS"])
def test_a_model_that_is_too_large_gives_no_result_and_no_proof(monkeypatch, limit):
    problem, _ = compile_line(DETOUR)
    window = cut_window(problem, search(problem, Budget()).plan, range(1))
    monkeypatch.setattr(tuning, limit, 0)
    assert reoptimize(window, False, 1, 0, Budget()) == (None, False)
    assert solve(DETOUR, engine="cp").status == SolveStatus.SOLVE_STATUS_UNKNOWN
