"""The study of walking, and what the cases of any study may share on a line with floor rules."""

import csv

import pytest
from enumeration import fewest_workers
from floor_balance import small_floor
from small_lines import small_line, task, way

import taktline
from taktline import InputError, SolveStatus
from taktline.model.valid_line import ValidLine
from taktline.solver.studies.cases import case_line, study_cases
from taktline.solver.studies.study import question
from taktline.solver.studies.tightness import tightnesses

EXACT = {"engine": "cp", "threads": 1, "then": []}
# Two workers are full without walks. With them, `a` and `b` no longer fit one worker.
WALKED = small_line(
    {"a": task(5, zone="L"), "b": task(5, "a", zone="R"), "c": task(10, "b", zone="R")},
    walks=[way("LR", 2, return_time=1)],
    time_unit="s",
)
# One station holds both tasks only if it is built twice.
ONE_STATION = {"stations": [{"id": "S"}], "max_copies": 2}


def sound_workers(line, kind, values=()):
    """Each case's workers, after holding its balance, bound and status to enumeration."""
    result = taktline.study(line, kind, values, **EXACT)
    for case in result.cases:
        own, solution = case_line(ValidLine(line), result.kind, case).message, case.solution
        if fewest := fewest_workers(own):
            assert (solution.workers, solution.lower_bound) == (fewest, fewest)
            assert taktline.check(own, solution).valid
        else:
            assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
    return [case.solution.workers for case in result.cases]


def test_walking_costs_a_worker_and_ignoring_it_an_overrun(run, tmp_path):
    taktline.write_line(WALKED, tmp_path / "line.json")
    ran = run("study walking line.json --engine cp --output cost.csv --report cost.html")
    assert ran.exit_code == 0
    for text in (" ".join(ran.stdout.split()), (tmp_path / "cost.html").read_text("utf-8")):
        assert "With walking, the line takes 1 worker more." in text
        assert "1 of 2 workers would overrun the cycle of 10 s, by 3 s on average" in text
    rows = csv.DictReader((tmp_path / "cost.csv").read_text("utf-8-sig").splitlines())
    columns = ("walking", "workers", "walking_time", "overrunning_workers", "longest_overrun")
    assert [[row[name] for name in columns] for row in rows] == [
        ["off", "2", "3", "1", "3"],
        ["on", "3", "0", "0", "0"],
    ]


def test_overruns_and_strain_count_the_copies():
    tasks = {"a": task(15, ergonomic_score=8), "b": task(5)}
    line = small_line(tasks, setups=[way("ab", 1), way("ba", 1)], max_copies=2)
    ideal = taktline.study(line, "walking", **EXACT).cases[0]
    assert (ideal.walking_cost.overrunning_workers, ideal.walking_cost.mean_overrun) == (2, 2)
    assert ideal.highest_strain == 4


def test_a_longer_cycle_with_fewer_copies_is_no_looser():
    line = small_line({"a": 11, "b": 8}, **ONE_STATION)
    assert sound_workers(line, "cycle_time", [10, 12, 19]) == [2, 0, 1]


def test_a_line_without_its_setups_may_lose_the_copy_that_it_needs():
    line = small_line({"a": 10, "b": 8}, setups=[way("aa", 1)], **ONE_STATION)
    assert sound_workers(line, "walking") == [0, 2]


def test_joint_tasks_may_line_up_only_with_the_setups_inside_their_blocks():
    line = small_line(
        {"a": 2, "b": 2, "c": 3, "d": 2},
        adjacent=["ab", "cd"],
        simultaneous=["ac", "bd"],
        setups=[way("ab", 1)],
        max_workers_per_station=2,
    )
    assert sound_workers(line, "walking") == [0, 2]


@pytest.mark.parametrize(
    ("kind", "values"),
    [("rules", []), ("walking", []), ("ergonomic_limit", [5, 7, None]), ("cycle_time", [7, 8, 14])],
)
def test_every_kind_matches_enumeration_with_all_floor_rules(kind, values):
    assert any(sound_workers(small_floor(), kind, values))


@pytest.mark.parametrize(
    ("line", "asked"),
    [
        (WALKED, question("walking")),
        (small_floor(), question("walking")),
        (small_floor(), question("cycle_time", [10, 13])),
    ],
)
def test_cases_with_the_same_copies_still_learn_from_each_other(line, asked):
    valid = ValidLine(line)
    one, other = tightnesses(valid, asked.kind, study_cases(valid, asked))
    assert one.is_tighter_than(other) != other.is_tighter_than(one)


@pytest.mark.parametrize(
    ("line", "values", "cause"),
    [(WALKED, [1], "walking has none"), (small_line({"a": 1}), [], "no walks or setups")],
)
def test_a_study_of_walking_that_makes_no_sense_is_refused(line, values, cause):
    with pytest.raises(InputError, match=cause):
        taktline.study(line, "walking", values)
