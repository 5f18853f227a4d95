"""Solving from today's balance."""

import json
from random import Random

import numpy as np
import pytest
from best_answer import Request
from every_balance import crews_of, every_balance
from project import LINES
from random_lines import random_line
from small_lines import small_line, task, today

from taktline import Balance, InputError, Rule, Solution, SolveStatus, check, read_line, solve
from taktline.model.problem.names import Names
from taktline.solver.results.reporter import Reporter
from taktline.solver.search import tuning

INFEASIBLE = SolveStatus.SOLVE_STATUS_INFEASIBLE


def seats(solution):
    return {each.task: (each.station, each.worker) for each in solution.balance.assignments}


def scattered(line, random):
    """A balance with no regard for the rules, which lacks a task now and then."""
    stations = [station.id for station in line.stations] or ["1", "2", "3"]
    tasks = line.tasks[: len(line.tasks) - (random.random() < 0.3)]
    return today(**{each.id: (random.choice(stations), random.randint(1, 2)) for each in tasks})


@pytest.mark.parametrize("seed", range(60))
def test_workers_moves_and_changes_match_enumeration(seed):
    line, random = random_line(seed, most_tasks=5), Random(seed)
    current, cap = scattered(line, random), random.choice([None, 1, 2, 3])
    request = Request(line, {"current": current} | ({"max_moves": cap} if cap else {}))
    best = request.best()
    engine = ("hybrid", "cp", "ip")[seed % 3]
    solution = solve(line, current=current, max_moves=cap, threads=1, engine=engine)
    if best is None:
        assert solution.status == INFEASIBLE
        return
    changes = solution.rebalancing
    assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    assert request.rank(request.totals_of(solution.balance)) == best
    assert (len(changes.moves), len(changes.worker_changes)) == (best[1], best[3])


@pytest.mark.parametrize("seed", range(100, 140))
def test_frozen_parts_match_enumeration(seed):
    line, random = random_line(seed, most_tasks=5), Random(seed)
    if not (balances := list(every_balance(line, stations=4))):
        line, balances = small_line({"a": 6, "b": 6}), [{"1": [["a"]], "3": [["b"]]}]
    old = random.choice(balances)
    current = today(
        **{t: (at, n) for at, crew in old.items() for n, own in enumerate(crew, 1) for t in own}
    )
    station, pinned = random.choice(list(old)), random.choice(current.assignments)

    def holds(balance):
        same_crew = sorted(map(sorted, balance.get(station, []))) == sorted(
            map(sorted, old[station])
        )
        return same_crew and any(pinned.task in own for own in balance.get(pinned.station, []))

    frozen = {"frozen_stations": [station], "frozen_tasks": [pinned.task]}
    best = Request(line, {"current": current, "then": [], **frozen}).best()[:2]
    solution = solve(line, current=current, **frozen, threads=1)
    assert (solution.workers, len(solution.rebalancing.moves)) == best
    assert holds(crews_of(solution))
    for each in current.assignments:
        if each.station == station or each.task == pinned.task:
            assert seats(solution)[each.task] == (each.station, each.worker)


@pytest.mark.parametrize("engine", ["hybrid", "heuristic", "cp"])
def test_an_unchanged_line_gets_its_own_balance_back(engine):
    line = read_line(LINES / "bands" / "band-b2.json", cycle_time=66)
    best = solve(line, then=[])
    again = solve(line, current=best, engine=engine)
    assert again.balance == best.balance
    assert not (again.rebalancing.moves or again.rebalancing.broken_before)


def test_gaps_in_numbers_and_times_are_kept():
    line = small_line({"a": 6, "b": 6}, max_workers_per_station=3)
    current = today(a=(2, 3), b=(7, 2))
    for each, start in zip(current.assignments, (1.5, 4), strict=True):
        each.start, each.end = start, start + 6
    assert solve(line, current=current).balance == current


@pytest.mark.parametrize("seed", range(4))
def test_new_stations_follow_the_last_without_a_gap(seed):
    line = small_line(dict.fromkeys("abcdef", 6))
    solution = solve(line, current=today(a=1, b=1, c=2, d=2), seed=seed)
    assert {station for station, _ in seats(solution).values()} == set("123456")


def test_new_and_removed_tasks_are_no_moves_but_those_of_a_closed_station_are():
    stations = [{"id": "A"}, {"id": "B", "max_workers": 0}, {"id": "C"}]
    line = small_line({"a": 6, "b": 6, "new": 3, "c": 1}, stations=stations)
    current = today(a=("A", 1), b=("B", 1), gone=("A", 1), c=("torn down", 1))
    changes = solve(line, current=current).rebalancing
    assert (changes.added_tasks, changes.removed_tasks) == (["new"], ["gone"])
    assert {move.task for move in changes.moves} == {"b", "c"}
    assert {each.rule for each in changes.broken_before} == {Rule.RULE_PLACES, Rule.RULE_ASSIGNMENT}
    assert solve(line, current=current, max_moves=1).status == INFEASIBLE


def test_a_longer_task_breaks_its_station_and_is_repaired_within_the_cap():
    line = read_line(LINES / "plants" / "plant-100.json.xz")
    old = solve(line, work_limit=1, threads=1)
    for each in Random(0).sample([each for each in line.tasks if each.duration > 5], 4):
        each.duration *= 1.2
    updates = []
    options = {"work_limit": 2, "threads": 1, "on_incumbent": updates.append}
    new = solve(line, current=old, max_moves=20, **options)
    assert new.rebalancing.broken_before
    assert new.workers <= old.workers + 1
    before = seats(old)
    for solution in (*updates, new):
        assert check(line, solution).valid
        moved = {name for name, seat in seats(solution).items() if seat[0] != before[name][0]}
        assert moved == {move.task for move in solution.rebalancing.moves}
        assert len(moved) <= 20


@pytest.mark.parametrize("keyword", ["current", "start"])
def test_a_valid_start_survives_the_shortest_search(endless_file, keyword):
    line = read_line(endless_file)
    good = solve(line, work_limit=0.5, threads=1)
    assert solve(line, **{keyword: good}, work_limit=1e-6).workers == good.workers


@pytest.mark.parametrize("keyword", ["current", "start"])
def test_a_valid_start_is_checked_however_late_that_is(monkeypatch, keyword):
    line = read_line(LINES / "plants" / "plant-100.json.xz")
    good = solve(line, work_limit=0.2, threads=1)
    monkeypatch.setattr(tuning, "GRACE", 0)
    assert solve(line, **{keyword: good}, time_limit=1e-3).workers == good.workers


def test_a_start_with_gaps_in_its_numbers_and_no_times_needs_no_search():
    line = small_line({"a": 6, "b": 6, "c": 6}, max_workers_per_station=9)
    start = today(a=(10, 7), b=(10, 9), c=(20, 8))
    assert solve(line, start=start, work_limit=1e-9, engine="cp").workers == 3


@pytest.mark.parametrize("engine", ["hybrid", "heuristic", "cp", "ip"])
def test_a_simple_line_keeps_its_freezes(engine):
    """Frozen, a and b have a worker each, and c fits beside neither."""
    line, current = small_line({"a": 3, "b": 3, "c": 8}), today(a=1, b=2, c=3)
    solution = solve(line, current=current, frozen_tasks=["a", "b"], engine=engine, work_limit=0.1)
    assert (solution.workers, len(solution.rebalancing.moves)) == (3, 0)


@pytest.mark.parametrize("engine", ["hybrid", "heuristic", "cp", "ip"])
def test_a_freeze_on_a_simple_line_gives_no_false_proof(engine):
    """p and d fill the first station, and c joins b."""
    line = small_line({"p": 8, "b": task(3, "p"), "c": 7, "d": 2})
    current = today(p=1, b=2, c=3, d=4)
    assert solve(line, current=current, frozen_tasks=["b"], engine=engine).workers == 2


@pytest.mark.parametrize("engine", ["hybrid", "heuristic", "cp", "ip"])
def test_a_start_that_breaks_a_freeze_does_not_lift_it(engine):
    line = small_line({"a": 3, "b": 3}, max_workers_per_station=2)
    current, start = today(a=(1, 1), b=(1, 2)), today(a=(1, 1), b=(1, 1))
    solution = solve(line, current=current, start=start, frozen_tasks=["a", "b"], engine=engine)
    assert seats(solution) == {"a": ("1", 1), "b": ("1", 2)}


@pytest.mark.parametrize(
    ("options", "breach"),
    [
        ({"frozen_tasks": ["b"]}, 'task "b" is frozen'),
        ({"frozen_stations": ["2"]}, 'station "2" is frozen, but takes task "a"'),
        ({"max_moves": 1}, "2 tasks move, but the cap is 1"),
        ({"workers": 1}, "2 workers, but the crew is 1"),
    ],
)
def test_the_last_check_is_of_the_request(monkeypatch, options, breach):
    """Whatever the engines found, a and b are made to change places on the way out."""
    line = small_line({"a": 6, "b": 6})
    swapped = check(line, Solution(balance=today(a=2, b=1))).scheduled
    monkeypatch.setattr(Names, "balance", lambda names, plan: swapped)
    monkeypatch.setattr(Reporter, "is_valid", lambda reporter, plan: True)
    monkeypatch.setattr(Reporter, "checked", _claiming_two(Reporter.checked))
    with pytest.raises(AssertionError, match=breach):
        solve(line, current=today(a=1, b=2), engine="cp", **options)


def _claiming_two(checked):
    def claim(reporter, find):
        plan = find.plan._replace(station=np.arange(2))
        return checked(reporter, find._replace(plan=plan, rank=find.rank._replace(workers=2)))

    return claim


def test_a_freeze_that_cannot_hold_says_so():
    line = small_line({"a": 1, "b": task(1, "a")})
    solution = solve(line, current=today(a=2, b=1), frozen_tasks=["a", "b"])
    assert solution.status == INFEASIBLE
    assert "frozen" in solution.explanation


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_moves": 1}, "needs a current balance"),
        ({"current": today(a=1), "max_moves": -1}, "0 or more"),
        ({"current": today(a="Trim")}, "--stations"),
        ({"current": today(x=1)}, "none of the line's tasks"),
        ({"current": today(a=1), "frozen_tasks": ["A"]}, 'Did you mean "a"'),
        ({"current": today(a=1), "frozen_tasks": ["b"]}, "no place in the current"),
        ({"current": today(a=1), "frozen_stations": ["S1"]}, "not a station"),
        ({"current": Balance(assignments=[*today(a=1).assignments] * 2)}, "more than once"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(small_line({"a": 1, "b": 1}), **options)


def test_the_command_lists_what_broke_and_what_moves(command, tmp_path):
    tasks = [{"id": name, "duration": time} for name, time in (("a", 6), ("b", 5), ("c", 5))]
    (tmp_path / "line.json").write_text(json.dumps({"cycle_time": 10, "tasks": tasks}))
    (tmp_path / "today.csv").write_text("task,station\na,1\nb,1\nc,2\n")
    shown = command("solve", "line.json", "--from", "today.csv", "--freeze-task", "a").stdout
    assert "The current balance has 1 violation:" in shown
    assert "  b: station 1 -> station 2, worker 1\n" in shown
    assert "1 move, 0 changes of worker." in shown
