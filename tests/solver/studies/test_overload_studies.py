"""Studies of a line with orders. `sunroof_line` explains the figures."""

import csv

import pytest
from small_lines import small_line, task, today
from sunroof_line import sunroof_line

import taktline
from taktline import InputError, SolveStatus
from taktline.model.valid_line import ValidLine
from taktline.solver.studies.cases import case_line
from taktline.solver.studies.overload_results import OverloadResults
from taktline.solver.studies.runner import run_study
from taktline.solver.studies.study import question

QUICK = {"work_limit": 0.06, "threads": 1}
RIGID = sunroof_line(drift=0)
"""Each sunroof leaves 6 to a helper, or 2 if another worker does the trim."""


def figures(result):
    solutions = [case.solution for case in result.cases]
    return [(each.workers, each.extra_workers, each.sequence.overload) for each in solutions]


def assert_true_in_each_case(line, result):
    for case in result.cases:
        variant = case_line(ValidLine(line), result.kind, case).message
        assert taktline.check(variant, case.solution).violations == []


def studied_with(solve, kind, values, line=RIGID, **keywords):
    asked = question(kind, values)
    return run_study(ValidLine(line), asked, QUICK | keywords, solve=solve, parallel=1)


def test_extra_workers_take_the_place_of_helpers():
    result = taktline.study(RIGID, "extra_workers", [2, 0, 1], **QUICK)
    assert figures(result) == [(1, 0, 12), (2, 1, 4), (2, 1, 4)]
    assert [case.helpers for case in result.cases] == [0.3, 0.1, 0.1]
    assert {case.solution.status for case in result.cases} == {SolveStatus.SOLVE_STATUS_OPTIMAL}
    assert_true_in_each_case(RIGID, result)


def test_a_poor_search_shows_no_more_overload_than_a_tighter_case():
    def solve(line, extra_workers, **keywords):
        return taktline.solve(line, extra_workers=extra_workers % 2, **keywords)

    assert figures(studied_with(solve, "extra_workers", [0, 1, 2]))[2] == (2, 1, 4)


def test_extra_workers_count_from_the_fewest_that_any_case_found():
    """The first search misses the balance with one worker, so what it found is one extra."""

    def solve(line, extra_workers, **keywords):
        found = taktline.solve(line, extra_workers=1 - extra_workers, **keywords)
        found.extra_workers = 0
        return found

    assert figures(studied_with(solve, "extra_workers", [0, 1])) == [(1, 0, 12), (2, 1, 4)]


def test_a_count_that_a_search_only_passes_is_not_shown():
    results = OverloadResults(ValidLine(RIGID), question("extra_workers", [0, 1]))
    tight, loose = results.variants
    ended, passing = (taktline.solve(RIGID, extra_workers=n, **QUICK) for n in (1, 0))
    ended.extra_workers = passing.stop_reason = 0
    results.record(tight, ended)
    results.record(loose, passing)
    assert figures(results.result()) == [(2, 0, 4), (2, 0, 4)]


def test_a_resumed_sweep_keeps_what_it_had():
    earlier = taktline.study(RIGID, "extra_workers", [0, 1], **QUICK)
    earlier.cases[1].solution.ClearField("stop_reason")

    def solve(line, extra_workers, **keywords):
        return taktline.solve(line, **keywords)

    asked = question("extra_workers", [0, 1])
    result = run_study(ValidLine(RIGID), asked, QUICK, solve=solve, parallel=1, earlier=earlier)
    assert figures(result) == figures(earlier)


def test_more_drift_leaves_less_to_helpers():
    result = taktline.study(RIGID, "drift", [0, 3, 6], **QUICK)
    assert figures(result) == [(1, 0, 12), (1, 0, 6), (1, 0, 0)]
    assert_true_in_each_case(RIGID, result)


@pytest.mark.parametrize(("kind", "values"), [("drift", [0, 3]), ("cycle_time", [10, 13])])
def test_a_sequence_from_another_case_is_costed_in_its_new_one(kind, values):
    def solve(line, **keywords):
        if line == RIGID:
            return taktline.solve(line, **keywords)
        return taktline.Solution(cycle_time=line.cycle_time, status="SOLVE_STATUS_UNKNOWN")

    result = studied_with(solve, kind, values, then=["overload"])
    assert figures(result) == [(1, 0, 12), (1, 0, 6)]
    assert_true_in_each_case(RIGID, result)


def test_a_study_of_the_workers_spends_no_time_on_overload():
    cases = taktline.study(RIGID, "cycle_time", [6, 10], **QUICK).cases
    assert [(c.solution.workers, c.HasField("helpers")) for c in cases] == [(2, False), (1, False)]


def test_a_sweep_of_the_moves_shows_the_overload_that_each_saves():
    """Today one worker has both sunroof tasks. After a swap, each has 10 on every car."""
    tasks = dict.fromkeys("ab", task(10, when="sunroof"))
    tasks |= dict.fromkeys("cd", task(10, when="not sunroof"))
    line, current = small_line(tasks, orders=RIGID.orders), today(a=1, b=1, c=2, d=2)
    result = taktline.study(line, "max_moves", [0, None], current=current, **QUICK)
    assert figures(result) == [(2, 0, 40), (2, 0, 0)]


@pytest.mark.parametrize(
    ("line", "kind", "values", "keywords", "place"),
    [
        (small_line({"a": 1}), "extra_workers", [], {}, "kind"),
        (sunroof_line(stations=[{"id": "S", "drift": 1}]), "drift", [], {}, "kind"),
        (RIGID, "extra_workers", [0.5], {}, "values[0]"),
        (RIGID, "extra_workers", [1001], {}, "values[0]"),
        (RIGID, "drift", [None], {}, "values[0]"),
        (RIGID, "drift", [], {"then": ["level"]}, "then"),
        (RIGID, "rules", [], {"extra_workers": 1}, "extra_workers"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(line, kind, values, keywords, place):
    with pytest.raises(InputError) as refusal:
        taktline.study(line, kind, values, **keywords)
    assert [fault.place for fault in refusal.value.faults] == [place]


def test_the_command_shows_workers_against_helpers_from_a_server(run, address, tmp_path):
    taktline.write_line(RIGID, tmp_path / "line.json")
    ran = run(
        "study sweep line.json --over extra-workers --values 0,1 --work-limit 0.2 "
        f"--output sweep.csv --report sweep.html --server {address}"
    )
    assert [row.split()[-2:] for row in ran.stdout.splitlines()[:3]] == [
        ["Helpers", "Together"],
        ["0.30", "1.30"],
        ["0.10", "2.10"],
    ]
    assert "fewest with 0 extra workers: 1.30." in ran.stdout
    rows = csv.DictReader((tmp_path / "sweep.csv").read_text("utf-8-sig").splitlines())
    assert [(row["extra_workers"], row["overload"]) for row in rows] == [("0", "12"), ("1", "4")]
    page = (tmp_path / "sweep.html").read_text("utf-8")
    assert "<title>1: 2.10</title>" in page
    assert "<title>1: 0.10</title>" in page
