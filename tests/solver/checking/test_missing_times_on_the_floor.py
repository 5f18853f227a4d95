"""Checking a balance that leaves out times or workers, under rules 12 to 15."""

from random import Random

import pytest
from enumeration import Enumeration, partitions
from floor_lines import floor_line
from judgement import valid_workers
from project import LINES
from random_balances import random_balance
from small_lines import places, small_line, task, today, way

import taktline
from taktline import Rule, Solution, Verdict
from taktline.clients.cli.text.verdict import verdict_rows
from taktline.heuristics.station.annealing import StationAnnealing
from taktline.model.budget import Budget
from taktline.model.valid_line import ValidLine
from taktline.solver.checking.check import check_within
from taktline.solver.checking.work_reader import WorkReader

SEEDS = range(250)


def check(line, balance):
    result = taktline.check(line, Solution(balance=balance), time_limit=200)
    assert not result.valid or valid_workers(line, result.scheduled) == result.workers, line.name
    return result


def test_a_valid_balance_is_completed_and_keeps_what_it_gives():
    for seed in SEEDS:
        line, random = floor_line(seed), Random(seed)
        if not (balance := random_balance(line, random)):
            continue
        times, workers = random.choice([(1, 0), (1, 1), (0.6, 0.5), (0, 1)])
        if times == 1:
            balance.assignments.sort(key=lambda _, draw=random.random: draw())
        for each in balance.assignments:
            for field in ("start", "end") * (random.random() < times):
                each.ClearField(field)
            if random.random() < workers:
                each.ClearField("worker")
        result = check(line, balance)
        assert result.valid, (seed, result.violations)
        found = {each.task: each for each in result.scheduled.assignments}
        for given in balance.assignments:
            own = found[given.task]
            assert given.station == own.station
            assert given.worker in (0, own.worker)
            assert not given.HasField("start") or given.start == own.start, seed


def has_schedule(line, given):
    rules, room = Enumeration(line), Enumeration(line).places(None)
    blocks = tuple(rules.blocks)
    return rules.may_share_station(frozenset(given), frozenset(), None) and any(
        all(
            given[t] in (0, n) for n, own in zip(numbers, crew, strict=True) for b in own for t in b
        )
        for crew in partitions(blocks, room)
        if rules.is_crew(blocks, crew)
        for numbers in rules.numberings(crew, room)
    )


def test_one_station_has_a_schedule_exactly_when_enumeration_finds_one():
    verdicts = []
    for seed in SEEDS:
        line, random = floor_line(seed), Random(seed)
        line.ClearField("stations")
        line.cycle_time *= random.choice([1, 1.5, 2])
        line.max_workers_per_station = random.choice([2, 3])
        for each in line.tasks:
            del each.tools[:], each.eligible_stations[:]
        share = random.choice([0, 0.3, 1])
        given = {each.id: random.randint(1, 2) * (random.random() < share) for each in line.tasks}
        result = check(line, today(**{name: (1, worker) for name, worker in given.items()}))
        assert result.valid == has_schedule(line, given), seed
        assert result.lower_bound == result.workers * result.valid, seed
        assert not any("time limit" in each.message for each in result.violations), seed
        verdicts.append(result.valid)
    assert len(SEEDS) / 5 < sum(verdicts) < len(SEEDS) * 4 / 5


def test_tasks_of_no_time_are_listed_in_the_order_of_work():
    """Only the round of "b", "a", "c" is short enough, and the first two start together."""
    setups = [way(ends, 9) for ends in ("ab", "bc", "ca")] + [way("cb", 9, 0)]
    given = today(a=1, c=1, b=1)
    line = small_line({"a": 0, "b": 0, "c": 5}, setups=setups)
    result = check(line, given)
    assert [each.task for each in result.scheduled.assignments] == ["b", "c", "a"]
    assert list(verdict_rows(ValidLine(line), Solution(balance=given), result)) == [
        "note: filled in the start of 3 tasks and the worker of 3 tasks.",
        "valid: 1 worker",
    ]


def test_a_lone_worker_takes_the_place_that_reaches_the_work():
    line = small_line({"a": task(1, zone="r")}, places=places("l", "r"), max_workers_per_station=1)
    assert check(line, today(a=1)).scheduled.assignments[0].worker == 2


TWO = {"max_workers_per_station": 2}
SIDES = {"a": task(4, zone="l"), "b": task(4, zone="r")}


@pytest.mark.parametrize(
    ("line", "workers", "rule", "why"),
    [
        (
            small_line(SIDES, walks=[way("lr", 1.5)]),
            (1, 1),
            Rule.RULE_TRANSITIONS,
            'worker 1 has tasks "a" and "b"; with walks and setups, the shortest round takes 11, '
            "but the cycle is 10",
        ),
        (
            small_line({"a": 15, "b": 6}, max_copies=2),
            (1, 1),
            Rule.RULE_CYCLE_TIME,
            "a load of 21, but 2 cycles are 20",
        ),
        (
            small_line(
                dict.fromkeys("ab", task(6, zone="l")), places=places("l", "r"), shared_zones=["l"]
            ),
            (0, 0),
            Rule.RULE_CYCLE_TIME,
            "among the places that reach it, the shortest schedule takes 12",
        ),
        (
            small_line(SIDES, places=places("l", "r"), max_workers_per_station=1),
            (0, 0),
            Rule.RULE_REACH,
            "no way to share its tasks among 1 worker, at places that reach them",
        ),
        (
            small_line({"a": 1, "b": task(1, "a")}, simultaneous=["ab"], **TWO),
            (1, 2),
            Rule.RULE_SIMULTANEOUS,
            'no order of the work lets those of tasks "a" and "b" start together that must',
        ),
        (
            small_line({"a": 1, "b": 1}, simultaneous=["ab"]),
            (0, 0),
            Rule.RULE_SIMULTANEOUS,
            "but share worker 1",
        ),
        (
            small_line({"a": 1, "b": 8, "c": task(3, "a"), "d": 5}, simultaneous=["bc"], **TWO),
            (1, 1, 2, 1),
            Rule.RULE_CYCLE_TIME,
            "a load of 14",
        ),
        (
            small_line({"a": 3, "b": 8, "c": task(3, "a")}, simultaneous=["bc"], **TWO),
            (2, 1, 2),
            Rule.RULE_CYCLE_TIME,
            "zones and simultaneous tasks, the shortest schedule takes 11",
        ),
    ],
)
def test_a_station_without_a_schedule_says_why(line, workers, rule, why):
    seats = {each.id: (1, worker) for each, worker in zip(line.tasks, workers, strict=True)}
    (violation,) = check(line, today(**seats)).violations
    assert (violation.rule, violation.station) == (rule, "1")
    assert why in violation.message


def test_a_search_that_is_cut_short_claims_no_proof():
    line, stopped = small_line(SIDES, walks=[way("lr", 1.5)]), Budget(interrupted=lambda: True)
    solution = Solution(balance=today(a=1, b=1))
    result = check_within(line, solution, stopped)
    assert (result.verdict, result.valid) == (Verdict.VERDICT_UNDECIDED, False)
    assert (result.violations, result.undecided_stations) == ([], ["1"])
    assert taktline.check(line, solution).verdict == Verdict.VERDICT_INVALID


def test_a_valid_balance_is_never_invalid_for_want_of_time():
    verdicts = set()
    for seed in SEEDS:
        line = floor_line(seed)
        if balance := random_balance(line, Random(seed)):
            for each in balance.assignments:
                for field in ("start", "end", "worker")[: 2 + seed % 2]:
                    each.ClearField(field)
            verdicts.add(check_within(line, Solution(balance=balance), Budget(deadline=0)).verdict)
    assert verdicts == {Verdict.VERDICT_VALID, Verdict.VERDICT_UNDECIDED}


def test_a_count_is_at_most_unless_it_is_proven():
    """Two workers are needed for the walks, but the load alone would fit one."""
    line = small_line(SIDES, walks=[way("lr", 1.5)], **TWO)
    given = Solution(balance=today(a=1, b=1))
    hasty, sure = check_within(line, given, Budget(deadline=0)), taktline.check(line, given)
    for result, bound, verdict in ((hasty, 1, "at most 2 workers"), (sure, 2, "2 workers")):
        assert (result.workers, result.lower_bound) == (2, bound)
        assert list(verdict_rows(ValidLine(line), given, result))[-1] == f"valid: {verdict}"


@pytest.fixture(scope="module")
def full_floor():
    """A floor with full stations, its workers, and its balance with only tasks and stations."""
    line = taktline.read_line(LINES / "floors" / "floor-12.json.xz")
    solution = taktline.solve(line, threads=1, work_limit=0.5, engine="heuristic", then=())
    stations = {each.task: each.station for each in solution.balance.assignments}
    return line, solution.workers, today(**dict(sorted(stations.items())))


def test_each_station_gets_its_fewest_workers(full_floor):
    line, workers, given = full_floor
    result = check(line, given)
    assert result.lower_bound == result.workers <= workers
    solution = taktline.solve(line, current=given, max_moves=0, threads=1, work_limit=1, then=())
    assert solution.workers == result.workers


def test_a_valid_start_is_not_lost_for_want_of_time(full_floor):
    line, _, given = full_floor
    solution = taktline.solve(line, current=given, max_moves=0, time_limit=0.001)
    assert valid_workers(line, solution.balance) == solution.workers > 0
    assert not solution.rebalancing.moves


def test_annealing_finds_the_schedules_of_small_stations_under_every_rule():
    found = []
    for seed in SEEDS:
        line = floor_line(seed)
        balance, reader = random_balance(line, Random(seed)), WorkReader(ValidLine(line))
        if balance:
            station = balance.assignments[0].station
            own = [each for each in balance.assignments if each.station == station]
            for each in own:
                each.worker *= seed % 2
            work = reader.read(station, own).unpinned()
            order = list(range(len(work.blocks)))
            found.append(bool(StationAnnealing(work).search(work, order, 1e-3, Budget())))
    assert sum(found) > 0.9 * len(found) > 50
