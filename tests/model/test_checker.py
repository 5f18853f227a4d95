import math
from random import Random

import pytest
from floor_lines import floor_line
from judgement import valid_workers
from random_balances import random_balance, slightly_changed
from single_steps import check
from small_lines import places, small_line, task, way

from taktline.model import checker
from taktline.model.checker import Checker
from taktline.model.errors import InputError
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Rule, Solution

PAIR = {"a": 2, "b": 3}
ORDERED = {"a": 2, "b": task(3, after="a")}
SIDES = {"a": task(2, zone="l"), "b": task(3, zone="r")}
STATIONS = [{"id": "1", "tools": ["lift"]}, {"id": "2"}, {"id": "3", "max_workers": 0}]
ONE_WORKER = "a 1 1 0 2, b 1 1 2 5"
TWO_WORKERS = "a 1 1 0 2, b 1 2 0 3"
TWO_STATIONS = "a 1 1 0 2, b 2 1 0 3"


def crews(tasks, **fields):
    return small_line(tasks, max_workers_per_station=2, **fields)


def solution(text, **claims):
    """From rows of task, station, worker, start and end."""
    made = Solution(**claims)
    for name, station, worker, start, end in map(str.split, text.split(",")):
        made.balance.assignments.add(
            task=name, station=station, worker=int(worker), start=float(start), end=float(end)
        )
    return made


def broken_rules(line, made):
    result = check(line, made)
    assert result.valid == (not result.violations)
    return [Rule.Name(each.rule).removeprefix("RULE_").lower() for each in result.violations]


CASES = [
    # The rule, a line, a valid balance, and one that breaks that rule alone.
    ("assignment", crews(PAIR), ONE_WORKER, "a 1 1 0 2"),
    ("assignment", crews(PAIR), ONE_WORKER, ONE_WORKER + ", a 2 1 0 2"),
    ("assignment", crews(PAIR), ONE_WORKER, ONE_WORKER + ", x 2 1 0 2"),
    ("assignment", crews(PAIR), ONE_WORKER, "a 1 1 0 2, b 1 1 2 4.999999"),
    ("assignment", crews(PAIR), "a 1 1 0 2, b 70 1 0 3", "a 1 1 0 2, b 01 1 2 5"),
    ("assignment", crews(PAIR, stations=STATIONS), TWO_STATIONS, "a 1 1 0 2, b 4 1 0 3"),
    ("cycle_time", crews({"a": 2}), "a 1 1 8 10", "a 1 1 8.000001 10.000001"),
    ("cycle_time", crews({"a": 2}), "a 1 1 0 2", "a 1 1 -1 1"),
    ("places", crews({"a": 2}), "a 1 2 0 2", "a 1 3 0 2"),
    ("places", crews({"a": 2}), "a 1 1 0 2", "a 1 0 0 2"),
    ("places", small_line(PAIR), ONE_WORKER, TWO_WORKERS),
    ("places", crews({"a": 0}, stations=STATIONS), "a 2 1 0 0", "a 3 1 0 0"),
    ("precedence", crews(ORDERED), "a 1 1 0 2, b 1 2 2 5", "a 1 1 0 2, b 1 2 1 4"),
    ("precedence", crews(ORDERED), "a 9 1 8 10, b 10 1 0 3", "a 10 1 0 2, b 9 1 5 8"),
    (
        "precedence",
        crews({"a": 0, "b": task(0, after="a")}),
        "a 1 1 4 4, b 1 1 4 4",
        "a 2 1 0 0, b 1 1 10 10",
    ),
    (
        "precedence",
        crews({**PAIR, "c": task(1, after="a")}, adjacent=["ab"]),
        ONE_WORKER + ", c 1 2 5 6",
        ONE_WORKER + ", c 1 2 2 3",
    ),
    (
        "precedence",
        crews({"a": 2, "b": task(3, after="c"), "c": 1}, adjacent=["ab"]),
        "a 1 1 1 3, b 1 1 3 6, c 1 2 0 1",
        ONE_WORKER + ", c 1 2 0 1",
    ),
    ("worker_overlap", crews(PAIR), TWO_WORKERS, "a 1 1 0 2, b 1 1 1.999999 4.999999"),
    (
        "zone_overlap",
        crews({"a": task(2, zone="x"), "b": task(3, zone="x")}),
        "a 1 1 0 2, b 1 2 2 5",
        TWO_WORKERS,
    ),
    (
        "zone_overlap",
        crews({"a": task(2, zone="x"), "b": 3, "c": task(1, zone="x")}, adjacent=["ab"]),
        ONE_WORKER + ", c 1 2 5 6",
        ONE_WORKER + ", c 1 2 3 4",
    ),
    (
        "ergonomic_limit",
        crews(
            {"a": task(2, ergonomic_score=5), "b": task(3, ergonomic_score=1)}, ergonomic_limit=5
        ),
        TWO_WORKERS,
        ONE_WORKER,
    ),
    ("tools", crews({"a": task(2, tools=["lift"])}, stations=STATIONS), "a 1 1 0 2", "a 2 1 0 2"),
    (
        "eligible_stations",
        crews({"a": task(2, eligible_stations=["2"])}, stations=STATIONS),
        "a 2 1 0 2",
        "a 1 1 0 2",
    ),
    ("adjacent", crews(PAIR, adjacent=["ab"]), ONE_WORKER, "a 1 1 0 2, b 1 1 3 6"),
    ("adjacent", crews(PAIR, adjacent=["ab"]), ONE_WORKER, "a 1 1 0 2, b 1 2 2 5"),
    ("adjacent", crews(PAIR, adjacent=["ab"]), ONE_WORKER, "a 1 1 3 5, b 1 1 0 3"),
    ("same_worker", crews(PAIR, same_worker=["ab"]), ONE_WORKER, TWO_WORKERS),
    ("same_worker", crews(PAIR, same_worker=["ab"]), ONE_WORKER, TWO_STATIONS),
    ("same_station", crews(PAIR, same_station=["ab"]), TWO_WORKERS, TWO_STATIONS),
    ("different_workers", crews(PAIR, different_workers=["ab"]), TWO_STATIONS, ONE_WORKER),
    ("different_stations", crews(PAIR, different_stations=["ab"]), TWO_STATIONS, TWO_WORKERS),
    (
        "incompatible_zones",
        crews({"a": task(2, zone="x"), "b": task(3, zone="y")}, incompatible_zones=["xyz"]),
        TWO_WORKERS,
        ONE_WORKER,
    ),
    (
        "machines",
        crews({"a": task(2, machine="x"), "b": task(3, machine="y")}, max_machines_per_worker=1),
        TWO_WORKERS,
        ONE_WORKER,
    ),
    ("transitions", crews(SIDES, walks=[way("rl", 1)]), "a 1 1 0 2, b 1 1 3 6", ONE_WORKER),
    # The way back may run into the next cycle, as far as the first task starts late.
    (
        "transitions",
        crews(SIDES, walks=[way("lr", 0, 4)]),
        "a 1 1 4 6, b 1 1 7 10",
        "a 1 1 3.999999 5.999999, b 1 1 7 10",
    ),
    (
        "transitions",
        crews({"a": 0, "b": 0}, setups=[way("ab", 1)]),
        "b 1 1 0 0, a 1 1 0 0",
        "a 1 1 0 0, b 1 1 0 0",
    ),
    (
        "transitions",
        crews({"a": 4, "b": 0}, setups=[way("ab", 0)]),
        "a 1 1 0 4, b 1 1 4 4",
        "a 1 1 0 4, b 1 1 2 2",
    ),
    (
        "transitions",
        crews({**PAIR, "c": 0}, adjacent=["ab"], setups=[way("ab", 1)]),
        "a 1 1 0 2, b 1 1 3 6, c 1 1 6 6",
        "a 1 1 0 2, b 1 1 3 6, c 1 1 2 2",
    ),
    (
        "adjacent",
        crews(PAIR, adjacent=["ab"], setups=[way("ab", 1)]),
        "a 1 1 0 2, b 1 1 3 6",
        "a 1 1 0 2, b 1 1 4 7",
    ),
    (
        "cycle_time",
        crews({"a": 15, "b": 3}, max_copies=3),
        "a 1 1 0 15, b 1 1 17 20",
        "a 1 1 0 15, b 1 1 18 21",
    ),
    (
        "station_limits",
        crews({"a": task(2, uses={"x": 1}), "b": task(3, uses={"x": 1})}, station_limits={"x": 1}),
        TWO_STATIONS,
        TWO_WORKERS,
    ),
    ("reach", small_line(SIDES, places=places("l", "r")), TWO_WORKERS, ONE_WORKER),
    (
        "places",
        crews({**PAIR, "c": 1}, places=places("", "", "")),
        "a 1 1 0 2, b 1 3 0 3, c 1 3 3 4",
        "a 1 1 0 2, b 1 3 0 3, c 1 2 3 4",
    ),
    ("simultaneous", crews(PAIR, simultaneous=["ab"]), TWO_WORKERS, "a 1 1 0 2, b 1 2 1 4"),
    ("simultaneous", crews(PAIR, simultaneous=["ab"]), TWO_WORKERS, TWO_STATIONS),
    (
        "simultaneous",
        crews({"a": 0, "b": 0}, simultaneous=["ab"]),
        "a 1 1 0 0, b 1 2 0 0",
        "a 1 1 0 0, b 1 1 0 0",
    ),
    (
        "zone_overlap",
        crews(
            {"a": task(2, zone="x"), "b": task(3, zone="x"), "c": task(1, zone="x")},
            simultaneous=["ab"],
        ),
        TWO_WORKERS + ", c 1 1 3 4",
        TWO_WORKERS + ", c 1 1 2 3",
    ),
]


@pytest.mark.parametrize(("rule", "line", "valid", "broken"), CASES, ids=[c[0] for c in CASES])
def test_a_broken_rule_is_named(rule, line, valid, broken):
    assert broken_rules(line, solution(valid)) == []
    assert broken_rules(line, solution(broken)) == [rule]


def test_every_rule_has_a_broken_balance():
    below = ("copies", "people", "legs", "machine_time", "safety_margin")
    tested = {f"RULE_{rule.upper()}" for rule in (*below, *(case[0] for case in CASES))}
    assert set(Rule.keys()) - tested == {"RULE_UNSPECIFIED", "RULE_CLAIMS", "RULE_SEQUENCE"}


def test_a_long_task_needs_a_station_that_may_have_its_copies():
    line = crews({"a": 15, "b": 3}, stations=[{"id": "1"}, {"id": "2", "max_copies": 2}])
    assert broken_rules(line, solution("a 2 1 0 15, b 2 2 0 3", workers=4)) == []
    assert broken_rules(line, solution("a 1 1 0 15, b 2 2 0 3")) == ["cycle_time", "copies"]


def test_a_task_must_fit_with_its_own_return_even_where_a_detour_is_shorter():
    line = crews({"a": 7, "b": 1}, setups=[{"origin": "a", "destination": "a", "time": 4}])
    assert broken_rules(line, solution("a 1 1 0 7, b 1 1 7 8")) == ["copies"]


def test_it_agrees_with_enumeration_on_the_floor():
    verdicts = []
    for seed in range(200):
        line, random = floor_line(seed), Random(seed)
        valid = random_balance(line, random)
        for balance in (
            [valid, *(slightly_changed(valid, random) for _ in range(5))] if valid else ()
        ):
            result = check(line, Solution(balance=balance))
            assert (result.workers if result.valid else None) == valid_workers(line, balance), seed
            verdicts.append(result.valid)
    assert min(verdicts.count(True), verdicts.count(False)) > 200


def test_claims_are_checked_when_they_are_made():
    line = crews(PAIR)
    assert broken_rules(line, solution(TWO_WORKERS, workers=2, cycle_time=10)) == []
    for claim in ({"workers": 1}, {"cycle_time": 11}, {"cycle_time": math.nan}):
        assert broken_rules(line, solution(TWO_WORKERS, **claim)) == ["claims"]


def test_comparisons_are_exact_and_weighted():
    line = small_line({"a": 0.1, "b": task(0.8, proportion=0.25)}, cycle_time=0.3)
    assert broken_rules(line, solution("a 1 1 0 0.1, b 1 1 0.1 0.3")) == []


def test_a_task_of_no_length_overlaps_nothing():
    line = crews({"a": task(4, zone="x"), "b": task(0, zone="x")})
    assert broken_rules(line, solution("a 1 1 0 4, b 1 1 2 2")) == []


def test_every_overlapping_pair_is_named():
    made = solution("a S 2 0 9, b S 2 1 3, c S 2 2 4, d S 2 5 6")
    result = check(crews({"a": 9, "b": 2, "c": 2, "d": 1}, stations=[{"id": "S"}]), made)
    assert ["".join(each.tasks) for each in result.violations] == ["ab", "ac", "bc", "ad"]
    assert {(each.station, each.worker) for each in result.violations} == {("S", 2)}
    assert result.violations[0].message == (
        'worker 2 of station "S" does "a" and "b" at the same time.'
    )


def test_a_flood_of_violations_is_cut_short_and_says_so(monkeypatch):
    monkeypatch.setattr(checker, "MOST_PER_RULE", 2)
    result = check(crews(dict.fromkeys("abc", 1)), solution("a 1 1 0 1, b 1 1 0 1, c 1 1 0 1"))
    assert "only the first 2" in result.violations[-1].message


def test_a_missing_task_does_not_hide_the_other_violations():
    line = crews({**ORDERED, "c": task(1, after="b")}, adjacent=["bc"], same_worker=["abc"])
    found = broken_rules(line, solution(TWO_WORKERS))
    assert found == ["assignment", "precedence", "same_worker"]


@pytest.mark.parametrize("field", ["start", "end"])
@pytest.mark.parametrize("time", [None, math.nan, math.inf, -math.inf, 1e308])
def test_an_absurd_time_is_a_violation(field, time):
    made = solution(ONE_WORKER)
    made.balance.assignments[1].ClearField(field)
    if time is not None:
        setattr(made.balance.assignments[1], field, time)
    assert broken_rules(crews(ORDERED, adjacent=["ab"]), made) == ["assignment"]


def test_no_balance_is_not_a_valid_one():
    assert broken_rules(crews(PAIR), Solution()) == ["assignment", "assignment"]


def test_a_checker_remembers_nothing_of_a_solution():
    reused = Checker(ValidLine(crews(ORDERED)))
    results = [reused.check(solution(text)) for text in (TWO_WORKERS, ONE_WORKER)]
    assert [(result.valid, result.workers) for result in results] == [(False, 2), (True, 1)]


def test_a_malformed_line_is_an_error():
    with pytest.raises(InputError):
        check(small_line({"a": -1}), Solution())


def test_a_chain_that_is_split_holds_its_zone_at_both_stations():
    line = crews(dict.fromkeys("abc", task(2, zone="roof")), adjacent=["ab"])
    made = solution("a 1 1 0 2, b 2 1 2 4, c 2 2 2 4")
    assert broken_rules(line, made) == ["zone_overlap", "adjacent"]


def with_people(text, *teams):
    made = solution(text)
    for each, team in zip(made.balance.assignments, teams, strict=True):
        each.people.extend(team)
    return made


@pytest.mark.parametrize(
    ("teams", "words"),
    [
        (("X", "X"), "cannot be worker 1"),
        (("Y", "X"), 'lacks the skill "weld"'),
        (("X", "Z"), "is absent"),
        (("X", ""), "has nobody"),
        (("X", "Q"), "not among the people"),
    ],
)
def test_each_worker_is_one_person_who_is_present_and_able(teams, words):
    people = [{"id": "X", "skills": {"weld": 1}}, {"id": "Y"}, {"id": "Z", "absent": True}]
    line = crews({"a": task(2, skill="weld"), "b": 3}, people=people)
    assert broken_rules(line, with_people(TWO_STATIONS, "X", "Y")) == []
    [violation] = check(line, with_people(TWO_STATIONS, *teams)).violations
    assert violation.rule == Rule.RULE_PEOPLE
    assert words in violation.message


def test_the_way_back_of_a_u_comes_after_the_way_out():
    made = solution("a 2 1 0 2, b 1 1 0 3")
    assert broken_rules(crews(ORDERED, u_shaped=True), made) == ["precedence"]
    made.balance.assignments[1].return_leg = True
    assert broken_rules(crews(ORDERED, u_shaped=True), made) == []
    assert "legs" in broken_rules(crews(ORDERED), made)


def test_a_machine_and_a_margin_fit_to_the_millionth():
    for excess in (0, 1e-6):
        running = crews({"a": task(2, machine_time=8 + excess), "b": 3})
        varying = crews(
            {"a": task(2, deviation=3 + excess), "b": task(3, deviation=4)}, safety_deviations=1
        )
        assert ("machine_time" in broken_rules(running, solution(ONE_WORKER))) == bool(excess)
        assert broken_rules(varying, solution(ONE_WORKER)) == ["safety_margin"] * bool(excess)
