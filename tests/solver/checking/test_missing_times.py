"""Checking a balance that leaves out start times, or workers too."""

from itertools import product
from random import Random

import pytest
from enumeration import Enumeration
from random_lines import random_line
from small_lines import small_line, task
from tiny_lines import LINES

import taktline
from taktline import Assignment, Balance, Rule, Solution


def seated(**seats):
    """Each task has its station and its worker, of which 0 is none."""
    rows = [
        Assignment(task=name, station=str(station), worker=worker)
        for name, (station, worker) in seats.items()
    ]
    return Solution(balance=Balance(assignments=rows))


def check(line, solution):
    result = taktline.check(line, solution, time_limit=200)
    if result.valid:
        assert taktline.check(line, Solution(balance=result.scheduled)).valid
    return result


@pytest.mark.parametrize("left_out", [("start", "end"), ("start", "end", "worker")])
def test_a_full_line_is_scheduled_again(left_out):
    line = taktline.read_line(LINES / "bands" / "band-b2.json")
    solution = taktline.solve(line, threads=1, work_limit=2, then=())
    for assignment, field in product(solution.balance.assignments, left_out):
        assignment.ClearField(field)
    result = check(line, solution)
    assert result.valid
    for given, found in zip(
        solution.balance.assignments, result.scheduled.assignments, strict=True
    ):
        assert (given.task, given.station) == (found.task, found.station)
        assert given.worker in (0, found.worker)


def test_a_start_that_is_given_stays():
    solution = seated(a=(1, 1), b=(1, 1))
    solution.balance.assignments[0].start = 5
    result = check(small_line({"a": 4, "b": 4}), solution)
    assert [each.start for each in result.scheduled.assignments] == [5, 0]


@pytest.mark.parametrize(
    ("tasks", "seats", "rule", "why"),
    [
        (
            {"a": 6, "b": 6},
            {"a": (1, 1), "b": (1, 1)},
            Rule.RULE_CYCLE_TIME,
            'worker 1 has tasks "a" and "b", a load of 12, but the cycle is 10',
        ),
        (
            {"a": 6, "b": task(6, "a")},
            {"a": (1, 1), "b": (1, 2)},
            Rule.RULE_PRECEDENCE,
            'tasks "a" and "b" follow one another, for 12',
        ),
        (
            dict.fromkeys("ab", task(6, zone="roof")),
            {"a": (1, 1), "b": (1, 2)},
            Rule.RULE_ZONE_OVERLAP,
            'hold zone "roof" in turn, for 12',
        ),
        (
            {"a": 4, "b": task(4, "a"), "c": task(4, "a")},
            {"a": (1, 1), "b": (1, 2), "c": (1, 2)},
            Rule.RULE_CYCLE_TIME,
            "with the waits for predecessors and zones, the shortest schedule takes 12",
        ),
        (
            dict.fromkeys("abc", 6),
            dict.fromkeys("abc", (1, 0)),
            Rule.RULE_CYCLE_TIME,
            "however it is shared, the shortest schedule takes 12",
        ),
    ],
)
def test_a_station_without_a_schedule_says_why(tasks, seats, rule, why):
    line = small_line(tasks, max_workers_per_station=2)
    (violation,) = check(line, seated(**seats)).violations
    assert (violation.rule, violation.station) == (rule, "1")
    assert why in violation.message


def test_one_station_has_a_schedule_exactly_when_enumeration_finds_one():
    verdicts = []
    for seed in range(300):
        line, random = random_line(seed, most_tasks=5), Random(seed)
        line.ClearField("stations")
        line.max_workers_per_station = random.choice([2, 3])
        for each in line.tasks:
            del each.tools[:], each.eligible_stations[:]
        everything, names = Enumeration(line), frozenset(each.id for each in line.tasks)
        crews = everything.crews(tuple(everything.blocks), (), "")
        crew = min((workers for _, workers, _, _ in crews), default=4)
        possible = everything.may_share_station(names, frozenset(), None) and crew <= 3
        result = check(line, seated(**dict.fromkeys(sorted(names), (1, 0))))
        assert result.valid == possible, line.name
        assert not possible or result.workers == result.lower_bound == crew, line.name
        verdicts.append(possible)
    assert 50 < sum(verdicts) < 250
