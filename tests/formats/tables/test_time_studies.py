"""Deviations, readings, ratings, availability and the columns of a standard work sheet."""

import pytest

import taktline

READINGS = "Task,Obs 1,Obs 2,Obs 3,Obs 4,Obs 5\nA,9,10,11,10,10\nB,20,21,19,20,40\nC,5,6,5,4,5\n"
RATED = "Task,Observed time,Rating,Allowance\nA,10,110%,10%\nB,20,90,0.15\nC,7,,\n"
SHEET = "Operation,Manual,Machine,Walk\nturn,9,38,2\nmill,12,41,2\ndrill,,30,3\npack,9,,4\n"


def field(line, name):
    return [getattr(task, name) for task in line.tasks]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Std dev", "2 0.5"), ("\u03c3 (s)", "2 0.5"), ("Variance", "4 0.25"), ("SD (ms)", "2 .5")],
)
def test_a_column_of_deviations_or_variances_is_read(planner, header, cells):
    one, other = cells.split()
    line = planner.read(f"Task,Time (s),{header}\nA,10,{one}\nB,14,{other}\n")
    assert field(line, "deviation") == [2, 0.5]
    assert field(line, "duration")[0] == (10_000 if "ms" in header else 10)


@pytest.mark.parametrize("column", ["Variance\nA,10,2\nB,14,-1", "Deviation %\nA,10,2\nB,14,1"])
def test_a_difference_from_the_plan_is_no_deviation(planner, column):
    assert not any(t.HasField("deviation") for t in planner.read(f"Task,Time,{column}\n").tasks)


def test_readings_give_a_mean_a_deviation_and_a_note_on_the_far_one(planner):
    across = planner.read(READINGS, columns={"readings": "B:F"})
    assert "row 3: the reading 40 is far from the others" in planner.notes
    assert planner.notes.count("is far") == 1
    assert field(across, "duration") == [10, 24, 5]
    assert field(across, "deviation") == pytest.approx([0.5**0.5, 80.5**0.5, 0.5**0.5])
    rows = [row.split(",") for row in READINGS.splitlines()[1:]]
    log = "Task,Time\n" + "".join(f"{row[0]},{row[k]}\n" for k in range(1, 6) for row in rows)
    assert planner.read(log, columns={"repeats": "mean"}).tasks == across.tasks


def test_rating_and_allowance_are_offered_and_applied_only_when_asked_for(planner):
    assert field(planner.read(RATED), "duration") == [10, 20, 7]
    assert "--column rating=C --column allowance=D" in planner.notes
    line = planner.read(RATED, columns={"rating": "C", "allowance": "D"})
    assert field(line, "duration") == [12.1, 20.7, 7]


@pytest.mark.parametrize("takt", ["7.5h*0.85/382.5", "7.5h x 85% / 382.5", "7,5h/382,5*0,85"])
def test_a_takt_may_have_an_availability(planner, takt):
    assert planner.read("Task,Time (s)\nA,10\n", cycle_time=takt).cycle_time == 60
    assert "no availability" in planner.fault("Task,Time (s)\nA,10\n", cycle_time="7.5h*85/380")


def test_a_standard_work_sheet_is_one_workers_round(planner):
    line = planner.read(SHEET, cycle_time=53, in_order=True)
    assert field(line, "duration") == [9, 12, 0, 9]
    assert field(line, "machine_time") == [38, 41, 30, 0]
    starts = [each.start for each in taktline.solve(line).balance.assignments]
    assert starts == [0, 11, 25, 28]
    line.cycle_time = 52
    assert 'machine of task "mill" keeps a cycle of 53' in taktline.solve(line).explanation


def test_a_machine_beside_manual_alone_is_asked_about(planner):
    table = "Task,Manual time,Machine time\nA,9,38\nB,12,41\nC,3,17\n"
    assert "--column machine_time=C if the machine runs by itself" in planner.fault(table)


def test_a_machine_time_that_is_part_of_the_total_stays_so(planner):
    line = planner.read("Task,Manual,Auto,Total time\nA,9,3,12\nB,12,4,16\nC,3,7,10\n")
    assert (field(line, "duration"), any(field(line, "machine_time"))) == ([12, 16, 10], False)
