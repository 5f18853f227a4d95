"""What a search that ends with no balance tells of the closest that it came."""

import json

import numpy as np
import pytest
from small_lines import small_line, task, today, way

import taktline
from taktline import Assignment, Balance, Rule, Solution, SolveStatus
from taktline.model.problem import Plan
from taktline.model.validation import validate
from taktline.solver.results.near_miss import judged_near_miss
from taktline.solver.search.incumbent import BrokenPlan, Incumbent

SHORT_SEARCH = {"engine": "heuristic", "threads": 1, "work_limit": 0.02}
ROOF_TASKS = {
    "a": task(6, zone="roof"),
    "b": task(7, zone="roof"),
    "c": task(9, after="ab"),
}
"""Without CP-SAT, nothing proves that one station's roof has no time for both "a" and "b"."""


def roof_line(**fields):
    return small_line(ROOF_TASKS, same_station=["ab"], max_workers_per_station=2, **fields)


def assigned(*rows):
    fields = ("task", "station", "worker", "start", "end")
    return Balance(assignments=[Assignment(**dict(zip(fields, row, strict=True))) for row in rows])


@pytest.mark.parametrize(
    ("stations", "keywords", "overfull"),
    [
        ([], {}, "1"),
        ([{"id": "S1"}, {"id": "S2"}], {}, "S1"),
        ([], {"current": today(a=2, b=2, c=3), "max_moves": 0}, "2"),
    ],
)
def test_the_near_miss_is_over_where_the_checker_says(stations, keywords, overfull):
    line = roof_line(stations=stations)
    solution = taktline.solve(line, **SHORT_SEARCH, **keywords)
    assert solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN
    assert not solution.HasField("balance")
    assert solution.workers == 0
    [station] = solution.near_miss.stations
    assert (station.station, station.excess_time, station.excess_strain) == (overfull, 3, 0)
    assert solution.overfull_stations == [overfull]
    as_balance = Balance(assignments=solution.near_miss.assignments)
    verdict = taktline.check(line, Solution(balance=as_balance))
    assert list(verdict.violations) == list(station.violations)
    assert verdict.workers == solution.near_miss.workers


def test_each_station_has_its_worst_excess_and_every_rule_that_it_breaks():
    line = small_line(
        {
            "a": task(4, zone="x", ergonomic_score=5),
            "b": task(5, zone="y", ergonomic_score=4.5),
            "c": 1,
            "d": 1,
            "e": 8,
            "f": 3,
            "g": 2,
        },
        ergonomic_limit=8,
        walks=[way("xy", 1)],
        different_workers=["cd"],
    )
    broken = assigned(
        *[("a", "1", 1, 0, 4), ("b", "1", 1, 5, 10), ("g", "2", 1, 0, 2)],
        *[("e", "3", 1, 0, 8), ("f", "3", 1, 8, 11), ("c", "3", 1, 11, 12), ("d", "3", 1, 12, 13)],
    )
    first, last = judged_near_miss(validate(line), broken).stations
    assert (first.station, first.excess_time, first.excess_strain) == ("1", 1, 1.5)
    assert {each.rule for each in first.violations} == {
        Rule.RULE_ERGONOMIC_LIMIT,
        Rule.RULE_TRANSITIONS,
    }
    assert (last.station, last.excess_time, last.excess_strain) == ("3", 3, 0)
    assert {each.rule for each in last.violations} == {
        Rule.RULE_CYCLE_TIME,
        Rule.RULE_DIFFERENT_WORKERS,
    }


def test_a_later_search_that_does_worse_does_not_replace_it():
    incumbent, plan = Incumbent(1, 5), Plan.simple(*np.zeros((3, 1), np.int64))
    for breakage in (9, 4, 7):
        incumbent.offer_broken(BrokenPlan(plan, breakage, [0]))
    assert incumbent.least_broken.breakage == 4


def test_there_is_none_beside_a_balance_or_a_proof():
    assert not taktline.solve(roof_line(cycle_time=13), **SHORT_SEARCH).HasField("near_miss")
    proof = taktline.solve(roof_line(cycle_time=6), **SHORT_SEARCH)
    assert proof.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    assert not proof.HasField("near_miss")


def test_it_comes_over_grpc(address):
    with taktline.Client(address) as client:
        solution = client.solve(roof_line(), **SHORT_SEARCH)
    assert solution.near_miss == taktline.solve(roof_line(), **SHORT_SEARCH).near_miss
    assert solution.near_miss.stations


def test_the_command_shows_it_and_never_takes_it_for_a_balance(run, tmp_path):
    taktline.write_line(roof_line(), tmp_path / "line.json")
    solve = "solve line.json --engine heuristic --threads 1 --work-limit 0.02"
    ran = run(f"{solve} --output miss.json")
    assert ran.exit_code == 1
    assert "The nearest miss is not a balance" in ran.stdout
    assert 'Station "1" is over by 3 in time:\n    cycle time: task' in ran.stdout
    saved = json.loads((tmp_path / "miss.json").read_text())
    assert "balance" not in saved
    assert {each["task"] for each in saved["near_miss"]["assignments"]} == set("abc")

    checked = run("check line.json miss.json --cycle-time 13")
    assert checked.exit_code == 1
    assert 'task "a" is not assigned' in checked.stdout
    assert run(f"{solve} --current miss.json").exit_code == 2
    assert run(f"{solve} --output miss.csv").exit_code == 1
    assert len((tmp_path / "miss.csv").read_text().splitlines()) == 1
