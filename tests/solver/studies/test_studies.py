"""Sweeps, and the study of the rules."""

import csv
import math
import threading

import pytest
from enumeration import fewest_workers
from random_lines import random_line
from small_lines import small_line, task

import taktline
from taktline import Balance, InputError, Line
from taktline.clients.cli.text.study import study_rows
from taktline.clients.python.reports import write_study_report
from taktline.model.valid_line import ValidLine
from taktline.solver.studies.runner import run_study
from taktline.solver.studies.study import question

STRAINED = small_line(dict.fromkeys("abcd", task(2, ergonomic_score=5)), ergonomic_limit=10)


def workers(result):
    return [case.solution.workers for case in result.cases]


def changed(line, **fields):
    variant = Line()
    variant.CopyFrom(line)
    variant.MergeFrom(Line(**fields))
    return variant


def test_a_sweep_is_in_rising_order_and_may_have_infeasible_cases():
    result = taktline.study(STRAINED, "ergonomic_limit", [None, 10, 4, 5, 10])
    assert [case.value for case in result.cases] == [4, 5, 10, math.inf]
    assert workers(result) == [0, 4, 2, 1]
    assert [case.highest_strain for case in result.cases] == [0, 5, 10, 20]


@pytest.mark.parametrize("seed", range(8))
def test_a_sweep_of_the_cycle_matches_enumeration(seed):
    line = random_line(seed, most_tasks=5)
    cycles = [line.cycle_time * factor for factor in (0.75, 1, 2)]
    result = taktline.study(line, "cycle_time", cycles, threads=2)
    assert workers(result) == [
        fewest_workers(changed(line, cycle_time=cycle)) or 0 for cycle in cycles
    ]


def test_a_sweep_of_the_moves_shows_what_each_buys():
    line = small_line(dict.fromkeys("abc", 3))
    apart = [{"task": name, "station": str(at)} for at, name in enumerate("abc", 1)]
    result = taktline.study(line, "max_moves", [0, 1, 2], current=Balance(assignments=apart))
    assert workers(result) == [3, 2, 1]
    assert [len(case.solution.rebalancing.moves) for case in result.cases] == [0, 1, 2]


def test_a_looser_case_has_no_more_workers_however_short_the_search(endless_file):
    line = taktline.read_line(endless_file)
    cycles = [1000 + step / 2 for step in range(6)]
    result = taktline.study(line, "cycle_time", cycles, work_limit=0.6, threads=2)
    assert workers(result) == sorted(workers(result), reverse=True)
    for case in result.cases:
        assert taktline.check(changed(line, cycle_time=case.value), case.solution).valid


def test_the_rules_cost_workers_and_their_absence_violations():
    """`a` and `b` fill a cycle each in one zone; `c`, `d` and `e` are short."""
    tasks = dict.fromkeys("ab", task(10, zone="roof"))
    tasks |= dict.fromkeys("cde", task(1, ergonomic_score=4))
    line = small_line(
        tasks,
        ergonomic_limit=8,
        different_workers=["cde"],
        stations=[{"id": "S1", "max_workers": 5}],
    )
    cases = taktline.study(line, "rules").cases
    assert len({(case.ergonomics, case.zones, case.assignment) for case in cases}) == 8
    assert [case.solution.workers for case in cases if case.zones] == [0] * 4
    assert {
        (case.ergonomics, case.assignment): (
            case.solution.workers,
            case.highest_strain,
            case.ergonomics_violations,
            case.zone_violations,
            case.assignment_violations,
        )
        for case in cases
        if not case.zones
    } == {
        (False, False): (3, 12, 1, 1, 3),
        (True, False): (4, 8, 0, 1, 1),
        (False, True): (5, 4, 0, 1, 0),
        (True, True): (5, 4, 0, 1, 0),
    }


def test_a_cancelled_study_gives_what_there_is():
    cancel = threading.Event()
    cancel.set()
    assert workers(taktline.study(STRAINED, "cycle_time", [5, 10], cancel=cancel)) == [0, 0]


@pytest.mark.parametrize(
    ("kind", "values", "keywords"),
    [
        ("speed", [], {}),
        ("cycle_time", [0], {}),
        ("cycle_time", ["60"], {}),
        ("max_moves", [1], {}),
        ("rules", [1], {}),
        ("station_limit", [1], {}),
        ("cycle_time", [1], {"limited": "rack"}),
        ("rules", [], {"workers": 2}),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(kind, values, keywords):
    with pytest.raises(InputError):
        taktline.study(STRAINED, kind, values, **keywords)


def test_the_command_prints_saves_and_draws(run, tmp_path):
    taktline.write_line(STRAINED, tmp_path / "line.json")
    ran = run(
        "study sweep line.json --over ergonomic-limit --values 5:10:5,none "
        "--output sweep.csv --report sweep.html"
    )
    assert ran.exit_code == 0
    expected = [["5", "4"], ["10", "2"], ["none", "1"]]
    assert [row.split()[:2] for row in ran.stdout.splitlines()[1:4]] == expected
    rows = csv.DictReader((tmp_path / "sweep.csv").read_text("utf-8-sig").splitlines())
    assert [[row["ergonomic_limit"], row["workers"]] for row in rows] == expected
    assert "<svg" in (tmp_path / "sweep.html").read_text()


RACKED = small_line(
    dict.fromkeys("abcd", task(2, uses={"rack": 1.5, "power": 1})), station_limits={"rack": 3}
)


def test_a_sweep_of_a_station_limit_shows_what_each_rack_saves(run, address, tmp_path):
    """The usual values are whole tasks' worth of racks, since those between ask the same."""
    result = taktline.study(RACKED, "station_limit", limited="rack")
    assert [case.value for case in result.cases] == [1.5, 3, 4.5, math.inf]
    assert [result.cases[at].highest_use for at in (0, 1, 3)] == [1.5, 3, 6]
    assert workers(result) == [4, 2, 2, 1]
    assert workers(taktline.study(RACKED, "station_limit", [1, 9], limited="power")) == [4, 2]
    own = changed(RACKED, stations=[{"id": name, "limits": {"rack": 1.5}} for name in "WXYZ"])
    assert workers(taktline.study(own, "station_limit", [3, None], limited="rack")) == [2, 1]
    taktline.write_line(RACKED, tmp_path / "line.json")
    sweep = "study sweep line.json --over station-limit --values 1,3 --report racks.html"
    assert 'is of: "power" or "rack"' in run(sweep).stderr
    rows = run(f"{sweep} --limited rack --server {address}").stdout.splitlines()
    assert [row.split()[:2] for row in rows[:3]] == [["Station", "limit"], ["1", "-"], ["3", "2"]]
    assert "The line as it stands." in (tmp_path / "racks.html").read_text("utf-8")


def test_a_short_study_starts_every_case_from_one_long_search(endless_file):
    line, calls = taktline.read_line(endless_file), []

    def solve(variant, **keywords):
        calls.append((keywords["work_limit"], keywords["start"]))
        return taktline.solve(variant, **keywords)

    asked, limits = question("cycle_time", [1000, 1001, 1002, 1003]), {"work_limit": 0.1}
    result = run_study(ValidLine(line), asked, limits | {"threads": 1}, solve=solve, parallel=2)
    assert [work for work, _ in calls] == pytest.approx([0.04, 0.02, 0.02, 0.02])
    first = result.cases[0].solution.balance
    assert [start for _, start in calls[:3]] == [None, first, first]


@pytest.mark.parametrize(
    ("fields", "unsettled"),
    [
        ({"found_after": {"seconds": 9}}, True),
        ({"found_after": {"seconds": 2}}, False),
        ({"found_after": {"seconds": 9}, "lower_bound": 2}, False),
        ({"balance": None, "workers": 0, "status": "SOLVE_STATUS_UNKNOWN"}, True),
    ],
)
def test_a_case_that_was_still_improving_is_marked(fields, unsettled, tmp_path):
    found = taktline.solve(STRAINED, threads=1)
    cut_off = {"balance": found.balance, "workers": 2, "lower_bound": 1, "elapsed": {"seconds": 10}}
    cut_off |= {"stop_reason": "STOP_REASON_WORK_LIMIT", **fields}
    result = run_study(
        ValidLine(STRAINED),
        question("cycle_time", [10]),
        {"work_limit": 1},
        solve=lambda *_, **__: taktline.Solution(**cut_off),
        parallel=1,
    )
    assert result.cases[0].unsettled == unsettled
    write_study_report(STRAINED, result, tmp_path / "study.html")
    for text in ("\n".join(study_rows(STRAINED, result)), (tmp_path / "study.html").read_text()):
        assert ("Unsettled" in text) == ("too short for 1 unsettled case" in text) == unsettled
