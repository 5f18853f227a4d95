"""What a planner is told who gets no balance under rules 12 to 15."""

import re
from functools import partial

import pytest
from best_answer import Request
from conflict_lines import with_only
from enumeration import fewest_workers
from floor_lines import floor_line
from small_lines import places, small_line, task, way

import taktline
from taktline import Line
from taktline.model.budget import Budget
from taktline.model.validation import validate
from taktline.solver.explain import tuning
from taktline.solver.explain.conflict import explain_conflict
from taktline.solver.solve import solve_with

SEEDS = range(80)
BY_CP = partial(solve_with, None, explains=False, engine="cp", threads=1)


@pytest.fixture(autouse=True)
def _unhurried(monkeypatch):
    """On a busy machine the explanation would settle for less."""
    for seconds in ("MOST_SECONDS", "NARROWING_SECONDS", "REMEDY_SECONDS"):
        monkeypatch.setattr(tuning, seconds, 200.0)


def explained(line):
    assert fewest_workers(line) is None
    return explain_conflict(validate(line), (), "", Budget(), BY_CP)


def changed(line, **fields):
    copy = Line()
    copy.CopyFrom(line)
    copy.MergeFrom(Line(**fields))
    return copy


def test_each_conflict_is_infeasible_by_itself_and_all_that_it_says_is_true():
    lines = [(seed, line) for seed in SEEDS if fewest_workers(line := floor_line(seed)) is None]
    assert len(lines) > 15
    for seed, line in lines:
        conflict, explanation = explained(line)
        rules = list(conflict.rules)
        assert fewest_workers(with_only(line, rules)) is None, seed
        for left_out in rules:
            rest = [rule for rule in rules if rule != left_out]
            assert fewest_workers(with_only(line, rest)), seed
        if conflict.HasField("capacity"):
            assert_true_figures(line, conflict.capacity, seed)
        if cure := re.search(r"With --max-copies (\d+), .* the time(.*)", explanation):
            cured = fewest_workers(changed(line, max_copies=int(cure[1])))
            assert bool(cured) == (not cure[2]), seed


def assert_true_figures(line, capacity, seed):
    shortest = Request(line, {"workers": 99}).shortest_cycle()
    assert not shortest or capacity.least_cycle_time <= shortest / 1e6, seed
    assert capacity.sufficient_cycle_time == (shortest or 0) / 1e6, seed
    if capacity.sufficient_places:
        assert max(capacity.places + 1, capacity.least_places) <= capacity.sufficient_places, seed


ONE_STATION = [{"id": "S"}]
SIDES = {"a": task(4, zone="l"), "b": task(4, zone="r")}


@pytest.mark.parametrize(
    ("line", "story"),
    [
        (
            small_line(SIDES, walks=[way("lr", 2)], same_worker=["ab"]),
            'tasks "a" and "b" must share a worker; a worker needs time for the walks between '
            'tasks, and back to the first; "a" and "b" take 4 + 4 = 8, and the cycle is 10',
        ),
        (
            small_line(
                {"a": 1, "b": 1}, simultaneous=["ab"], places=places(""), max_workers_per_station=3
            ),
            'tasks "a" and "b" must start together, each with a worker of its own; '
            "no station has more than 1 place",
        ),
        (
            small_line(SIDES, places=places("l", "l")),
            "each worker reaches only the zones of their place, "
            'and task "b" is in "r", which no place reaches',
        ),
        (
            small_line(
                {"a": 12, "b": task(15, ergonomic_score=13)}, ergonomic_limit=6, max_copies=2
            ),
            'no worker may carry a score above 6, and task "b" scores 13',
        ),
    ],
)
def test_a_conflict_is_told_in_the_lines_own_ids(line, story):
    assert explained(line)[1] == story


@pytest.mark.parametrize(
    ("tasks", "fields"),
    [
        # "a" and "b" share a worker only by way of "c".
        ({"a": 4, "b": task(4, "a"), "c": 0}, {"setups": [way("ab", 5)], "same_worker": ["ab"]}),
        # ... only at the double station of "c".
        ({"a": 6, "b": 6, "c": 11}, {"max_copies": 2, "same_worker": ["ab"]}),
        # They share a station only because, as partners, they may share their zone.
        (dict.fromkeys("ab", task(6, zone="x")), {"simultaneous": ["ab"], "same_station": ["ab"]}),
    ],
)
def test_what_other_tasks_or_rules_make_possible_is_no_conflict(tasks, fields):
    line = small_line(tasks, max_workers_per_station=2, **fields)
    assert fewest_workers(line)
    line.tasks.extend(small_line({"y": 0, "z": 0}).tasks)
    for rule in (line.rules.different_workers, line.rules.same_worker):
        rule.add(tasks="yz")
    conflict, _ = explain_conflict(validate(line), ["a", "b"], "", Budget(), BY_CP)
    assert [rule.tasks for rule in conflict.rules] == [["y", "z"]] * 2


LONG = {"a": 15, "b": task(25, "a"), "c": 3}


@pytest.mark.parametrize(
    ("line", "copies"),
    [
        (small_line(LONG), 3),
        (small_line(LONG, max_copies=2), 3),
        (small_line(LONG, stations=[{"id": "S"}, {"id": "T"}]), 3),
        (small_line(LONG, stations=[{"id": "R", "max_copies": 1}, {"id": "S"}, {"id": "T"}]), 3),
        (small_line({"a": 6, "b": 6}, adjacent=["ab"]), 2),
        (small_line({"a": 9}, setups=[way("aa", 2)]), 2),
    ],
)
def test_the_flag_that_a_long_task_is_explained_with_cures_it(line, copies, tmp_path):
    explanation = explained(line)[1]
    assert f"With --max-copies {copies}, " in explanation
    assert explanation.endswith("the time")
    assert f"--max-copies {copies} " in BY_CP(line).explanation
    taktline.write_line(line, tmp_path / "line.json")
    assert BY_CP(taktline.read_line(tmp_path / "line.json", max_copies=copies)).workers


def test_a_stations_own_limit_on_copies_is_named_since_the_flag_leaves_it():
    stations = [{"id": "S", "max_copies": 1}, {"id": "T"}]
    line = small_line({"a": task(15, eligible_stations=["S"])}, stations=stations, max_copies=2)
    assert 'With a max_copies of 2 at station "S", ' in explained(line)[1]


def test_no_more_copies_are_advised_than_a_line_may_have():
    line = small_line({"a": 1001})
    assert "copies" not in explained(line)[1] + BY_CP(line).explanation


def test_a_shorter_cycle_may_be_the_one_that_would_do():
    """At 9, the 10 makes the station double, and 18 holds both tasks. So does 7.5."""
    capacity = explained(small_line({"a": 10, "b": 5}, stations=ONE_STATION, max_copies=2))[
        0
    ].capacity
    assert (capacity.least_cycle_time, capacity.sufficient_cycle_time) == (7.5, 7.5)
    assert (capacity.places, capacity.sufficient_places) == (1, 2)
