"""What a planner is told who gets no balance."""

import json
import threading
from random import Random

import pytest
from conflict_lines import with_only
from enumeration import fewest_workers
from later_rules import add_margin, add_people
from random_lines import random_line
from small_lines import small_line, task
from tiny_lines import LINES, TINY

import taktline
from benchmarks.planted_conflicts import KINDS, with_conflict
from taktline import Rule, SolveStatus, StopReason
from taktline.model.rules.machine_time import MachineTime
from taktline.model.rules.safety_margin import SafetyMargin
from taktline.solver.explain import tuning
from taktline.solver.solve import solve_with


@pytest.fixture(autouse=True)
def _unhurried(monkeypatch):
    """On a busy machine the explanation would settle for less."""
    for seconds in ("MOST_SECONDS", "NARROWING_SECONDS", "REMEDY_SECONDS"):
        monkeypatch.setattr(tuning, seconds, 200.0)


def infeasible(line, **options):
    solution = taktline.solve(line, threads=1, time_limit=200, **options)
    assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE, line.name
    return solution


def has_checked_balance(line):
    solution = solve_with(None, line, explains=False, threads=1, then=(), time_limit=200)
    return solution.HasField("balance") and taktline.check(line, solution).valid


def assert_is_minimal_conflict(line, rules):
    assert fewest_workers(with_only(line, rules)) is None, line.name
    for left_out in rules:
        rest = with_only(line, [rule for rule in rules if rule != left_out])
        assert has_checked_balance(rest), (line.name, left_out.message)


def test_a_tiny_conflict_is_infeasible_by_itself_and_needs_all_its_members():
    lines = [line for line, optimum in TINY if optimum is None]
    assert len(lines) == 95
    for line in lines[::4]:
        solution = infeasible(line)
        assert solution.HasField("conflict")
        assert_is_minimal_conflict(line, list(solution.conflict.rules))


def test_so_are_the_conflicts_of_lines_with_models_and_shared_zones():
    lines = [line for line in map(random_line, range(90)) if fewest_workers(line) is None]
    assert len(lines) > 20
    for line in lines:
        assert_is_minimal_conflict(line, list(infeasible(line).conflict.rules))


def later_line(seed):
    line, random = random_line(seed, 4), Random(seed)
    (add_people, add_margin)[seed % 3 == 0](line, random)
    line.tasks[0].machine_time, line.u_shaped = random.choice([0, 0, 6]), seed % 4 == 0
    line.max_copies = random.choice([1, 1, 2])
    return line


def test_conflicts_of_people_margins_and_machines_are_infeasible_by_themselves():
    lines = [line for line in map(later_line, range(40)) if fewest_workers(line) is None]
    assert len(lines) > 8
    for line in lines:
        solution = infeasible(line)
        assert solution.explanation, line.name
        assert all(rule.message for rule in solution.conflict.rules)
        for unnamed in (MachineTime, SafetyMargin):
            if all(rule.rule != unnamed.kind for rule in solution.conflict.rules):
                unnamed.leave_out(line)
        assert fewest_workers(line) is None, line.name


@pytest.fixture(scope="module")
def plant():
    return taktline.read_line(LINES / "plants" / "plant-100.json.xz")


@pytest.mark.parametrize("kind", KINDS)
def test_a_small_conflict_is_found_among_thousands_of_tasks(plant, kind):
    line = with_conflict(plant, kind, seed=0)
    rules = infeasible(line).conflict.rules
    assert 2 <= len(rules) <= 8
    alone, named = with_only(line, rules), {name for rule in rules for name in rule.tasks}
    for position in reversed(range(len(alone.tasks))):
        if alone.tasks[position].id not in named:
            del alone.tasks[position]
    proof = solve_with(None, alone, explains=False, engine="cp", threads=1)
    assert proof.status == SolveStatus.SOLVE_STATUS_INFEASIBLE


@pytest.mark.parametrize(("kind", "count"), [("lone-worker", 3), ("lone-walker", 4)])
def test_too_much_for_one_worker_of_a_large_floor_is_proven_without_a_search(kind, count):
    line = with_conflict(taktline.read_line(LINES / "floors" / "floor-100.json.xz"), kind, seed=0)
    solution = infeasible(line)
    assert len(solution.conflict.rules) == count
    assert not solution.engine_counts
    assert solution.explanation.endswith('and the cycle is 60; station "booth" has 1 place')


def stations(count, **tools):
    return [{"id": f"S{k}", "tools": tools.get(f"S{k}", [])} for k in range(1, count + 1)]


LIFT_TOO_EARLY = small_line(
    {
        "OP30": task(1, eligible_stations=["S5"]),
        "OP40": {"duration": 1, "predecessors": ["OP30"], "tools": ["lift"]},
        "OP50": {"duration": 1, "predecessors": ["OP40"]},
    },
    stations=stations(5, S2=["lift"]),
)
STORIES = {
    'task "OP40" needs the tool "lift", which only station "S2" has; '
    'it follows "OP30", which may only be at station "S5"': LIFT_TOO_EARLY,
    'tasks "a" and "b" must share a worker; "a" and "b" take 6 + 4.5 = 10.5, and the cycle is 10': (
        small_line({"a": 6, "b": task(9, proportion=0.5), "c": 9}, same_worker=["ab"])
    ),
    'tasks "a" and "b" must be done back to back; '
    'no worker may carry a score above 5, and "a" and "b" score 3 + 3 = 6': small_line(
        dict.fromkeys("abc", task(1, ergonomic_score=3)), adjacent=["ab"], ergonomic_limit=5
    ),
    'tasks "a", "b" and "c" need different stations; the line has 2 stations': small_line(
        dict.fromkeys("abc", 1), different_stations=["abc"], stations=stations(2)
    ),
    'task "a" needs the tool "lift", which no station has': small_line(
        {"a": task(1, tools=["lift"])}, stations=stations(2)
    ),
}


@pytest.mark.parametrize("engine", ["hybrid", "cp", "ip"])
def test_a_conflict_is_told_in_the_lines_own_ids(engine):
    for story, line in STORIES.items():
        assert infeasible(line, engine=engine).explanation == story


def test_too_much_work_has_no_rules_but_figures():
    """Two workers need a cycle of 12, and at 10 no two tasks share a worker."""
    solution = infeasible(small_line(dict.fromkeys("abcd", 6), stations=stations(2)))
    assert solution.conflict == taktline.Conflict(
        capacity=taktline.Capacity(
            work=24,
            places=2,
            least_cycle_time=12,
            least_places=4,
            sufficient_cycle_time=12,
            sufficient_places=4,
        )
    )
    assert solution.explanation == (
        "the tasks take 24 in all, and need at least 4 workers at a cycle of 10, but the stations "
        "have places for 2. A cycle of 12 would do. "
        "At the present cycle, 4 places would do: 4 stations with 1 each"
    )


def test_the_cycle_that_would_do_keeps_every_rule():
    line = small_line({"a": 11, "b": task(4, "a"), "c": 1}, same_station=["ab"])
    assert infeasible(line).explanation == (
        'task "a" takes 11, but the cycle is 10. A cycle of 15 would do. '
        "With --max-copies 2, a station can be built up to 2 times side by side, "
        'which gives task "a" the time'
    )


def test_no_cycle_is_promised_where_none_would_do():
    tasks = dict.fromkeys("abc", task(1, ergonomic_score=4))
    solution = infeasible(small_line(tasks, ergonomic_limit=5, stations=stations(2)))
    assert [rule.rule for rule in solution.conflict.rules] == [Rule.RULE_ERGONOMIC_LIMIT]
    capacity = solution.conflict.capacity
    assert (capacity.least_places, capacity.sufficient_places) == (3, 3)
    assert not capacity.HasField("sufficient_cycle_time")
    assert "A longer cycle alone would not do" in solution.explanation


def test_unknown_names_the_overfull_station_and_what_to_try():
    """Without CP-SAT nothing proves that one zone has no time for both tasks."""
    tasks = dict.fromkeys("ab", task(6, zone="roof", tools=["lift"]))
    line = small_line(tasks, stations=stations(3, S2=["lift"]), max_workers_per_station=2)
    solution = taktline.solve(line, engine="heuristic", threads=1, work_limit=0.05)
    assert solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN
    assert solution.overfull_stations == ["S2"]
    assert (
        'station "S2" stayed overfull. Try the engine "hybrid", more time' in solution.explanation
    )
    assert 'more stations to choose from for tasks "a" and "b"' in solution.explanation


def test_a_cancelled_search_says_so(plant):
    cancel = threading.Event()
    cancel.set()
    solution = taktline.solve(plant, cancel=cancel)
    assert solution.stop_reason == StopReason.STOP_REASON_CANCELLED
    assert solution.explanation.startswith("the search was cancelled")


def test_the_command_lists_the_rules(command, tmp_path):
    taktline.write_line(LIFT_TOO_EARLY, tmp_path / "line.json")
    ran = command("solve", "line.json", "--engine", "cp", "--output", "why.json")
    assert ran.returncode == 1
    assert 'precedence: task "OP40" follows "OP30".' in ran.stdout
    saved = json.loads((tmp_path / "why.json").read_text())
    assert len(saved["conflict"]["rules"]) == 3
