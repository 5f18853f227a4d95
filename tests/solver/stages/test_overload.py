"""The aim of the least overload, and extra workers."""

from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from order_books import add_order_book
from random_lines import random_line, simple_line

from taktline import Balance, InputError, Line, Solution, SolveStatus, check, solve
from taktline.model.aims.overload import OVERLOAD
from taktline.model.aims.workers import WORKERS
from taktline.model.compile import compile_line
from taktline.model.problem import Problem
from taktline.model.sequences.block_times import BlockTimes
from taktline.model.valid_line import ValidLine
from taktline.solver.engines import tuning
from taktline.solver.engines.overload import OverloadMeasure
from taktline.solver.stages.aims import share_of_time

QUICK = {"threads": 1, "work_limit": 0.5}


def offsetting_line(**fields):
    """Four workers. Each needs no helper with the tasks of one option, and of its absence."""
    options = "abcd"
    tasks = [
        {"id": when, "duration": 60, "when": when}
        for form in ("{}", "not {}")
        for when in map(form.format, options)
    ]
    orders = [
        {"id": str(number), "options": [o for bit, o in enumerate(options) if number >> bit & 1]}
        for number in range(16)
    ]
    return Line(cycle_time=60, drift=10, tasks=tasks, orders=orders, **fields)


def in_listed_order(line):
    rows = enumerate(line.tasks)
    return Balance(assignments=[{"task": t.id, "station": str(1 + n // 2)} for n, t in rows])


def test_a_line_with_orders_is_balanced_for_them_unless_told_otherwise():
    line, updates = offsetting_line(), []
    found = solve(line, start=in_listed_order(line), on_incumbent=updates.append, **QUICK)
    assert (found.workers, found.sequence.overload, found.sequence.proven) == (4, 0, True)
    assert found.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert all(check(line, each).valid for each in (*updates, found))
    assert not solve(line, then=["level"], **QUICK).HasField("sequence")


@pytest.mark.parametrize(("cap", "moves", "cured"), [(None, 0, 0), (1, 0, 0), (2, 2, 2), (8, 4, 4)])
def test_overload_uses_the_moves_that_a_cap_allows_and_none_without_one(cap, moves, cured):
    line = offsetting_line()
    found = solve(line, current=in_listed_order(line), max_moves=cap, **QUICK)
    tasks = {}
    for each in found.balance.assignments:
        tasks.setdefault(each.station, set()).add(each.task.removeprefix("not "))
    assert sum(len(options) == 1 for options in tasks.values()) == cured
    assert moves <= len(found.rebalancing.moves) <= (cap or 0)


def test_frozen_tasks_stay_whatever_the_overload():
    line = offsetting_line()
    current = in_listed_order(line)
    found = solve(line, current=current, max_moves=8, frozen_stations=["1"], **QUICK)
    assert {each.task for each in found.balance.assignments if each.station == "1"} == {"a", "b"}
    assert found.sequence.overload > 0


def test_the_expected_overload_counts_the_deviations():
    def expected(deviation):
        task = {"id": "a", "duration": 58, "deviation": deviation}
        line = ValidLine(Line(cycle_time=60, drift=5, tasks=[task], orders=[{"id": "1"}]))
        problem, names = compile_line(line)
        plan = problem.plan(*np.zeros((3, 1), np.int64))
        return OverloadMeasure(line, BlockTimes(line, names))(plan)

    assert 0 == expected(0) < expected(4) < expected(8)


def from_full_workers(one, other):
    """Solves from two workers with no idle time, who have these (condition, time) for tasks."""
    crews = {"1": one, "2": other}
    rows = [(f"{when} {time}", at, when, time) for at, own in crews.items() for when, time in own]
    books = {"ab": 4, "a": 4, "b": 12, "": 12}
    line = Line(
        cycle_time=60,
        tasks=[{"id": name, "duration": time, "when": when} for name, _, when, time in rows],
        orders=[{"id": f"car {o}", "options": list(o), "quantity": n} for o, n in books.items()],
    )
    start = Balance(assignments=[{"task": name, "station": at} for name, at, *_ in rows])
    assert check(line, Solution(balance=start)).sequence.listed_overload > 0
    found = solve(line, start=start, **QUICK)
    assert found.workers == 2
    return found.sequence.overload


def test_full_workers_exchange_one_task_for_two_where_no_swap_fits(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_LENIENT_IDLE", -1)
    one, other = [("a", 60), ("b", 50), ("not b", 40)], [("not a", 60), ("b", 10), ("not b", 20)]
    assert from_full_workers(one, other) == 0


def test_full_workers_run_over_for_a_while_where_no_exchange_fits(monkeypatch):
    one = [("a", 60), ("b", 22.2), ("b", 27.8), ("not b", 14.6), ("not b", 25.4)]
    other = [("not a", 60), ("b", 4.02), ("b", 5.98), ("not b", 20)]
    assert from_full_workers(one, other) == 0
    monkeypatch.setattr(tuning, "MOST_LENIENT_IDLE", -1)
    assert from_full_workers(one, other) > 0


@pytest.mark.parametrize("seed", range(12))
def test_annealing_for_overload_keeps_every_rule_on_lines_too_large_to_enumerate(seed, monkeypatch):
    """A plan that breaks precedence would be dropped in silence, so each one is looked at."""
    in_order, is_in_order = [], Problem.admits

    def noting(problem, plan):
        in_order.append(is_in_order(problem, plan))
        return in_order[-1]

    monkeypatch.setattr(Problem, "admits", noting)
    if seed % 4 < 2:
        monkeypatch.setattr(tuning, "MOST_LENIENT_IDLE", 1)
        monkeypatch.setattr(tuning, "LEAST_LENIENT_WORK_PER_BLOCK", 0)
    random, found = Random(seed), Solution()
    while len(found.balance.assignments) < 12:
        line = (random_line, simple_line)[seed % 2](random.getrandbits(32), 24)
        add_order_book(line, random)
        found = solve(line, engine="heuristic", threads=1, work_limit=0.1)
    checked = check(line, found)
    assert checked.valid
    assert found.sequence.overload == checked.sequence.overload
    assert all(in_order)


@pytest.mark.parametrize(("limit", "for_workers"), [(10, 5), (120, 60), (200, 60), (400, 100)])
def test_overload_gets_more_of_a_long_limit(limit, for_workers):
    request = SimpleNamespace(goal=SimpleNamespace(aims=[WORKERS, OVERLOAD]))
    assert limit * (1 - share_of_time(request, limit)) == pytest.approx(for_workers)


def two_options_line():
    """One worker on average, who cannot cope with a car that has both options."""
    tasks = [{"id": name, "duration": 60, "when": name} for name in "ab"]
    orders = [{"id": "full", "options": ["a", "b"], "quantity": 5}, {"id": "base", "quantity": 5}]
    return Line(cycle_time=60, tasks=tasks, orders=orders)


@pytest.mark.parametrize(("allowed", "workers", "overload"), [(0, 1, 300), (1, 2, 0), (3, 2, 0)])
def test_extra_workers_are_added_as_far_as_they_help(allowed, workers, overload):
    found = solve(two_options_line(), extra_workers=allowed, **QUICK)
    assert (found.workers, found.sequence.overload) == (workers, overload)
    assert (found.extra_workers, found.lower_bound) == (workers - 1, 1)
    assert (found.status == SolveStatus.SOLVE_STATUS_OPTIMAL) == (workers == 1)


def test_extra_workers_level_the_loads_of_a_line_without_orders():
    line = Line(cycle_time=10, tasks=[{"id": str(n), "duration": 3} for n in range(6)])
    found = solve(line, extra_workers=1, **QUICK)
    assert (found.workers, max(each.end for each in found.balance.assignments)) == (3, 6)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"extra_workers": -1}, "extra_workers: must be a whole number from 0"),
        ({"extra_workers": 1, "workers": 2}, "Give a larger crew"),
        ({"extra_workers": 1, "then": []}, "needs a second aim"),
        ({"then": ["overload"]}, "overload needs a line with orders"),
    ],
)
def test_options_that_cannot_work_are_refused(keywords, words):
    with pytest.raises(InputError, match=words):
        solve(Line(cycle_time=10, tasks=[{"id": "a", "duration": 3}]), **keywords)
