"""Time studies, times in parts, units and frequencies."""

import pytest
from table_files import graph
from table_forms import (
    TIMES,
    UNLINKED,
    followed,
    with_columns,
)

PARTS = ["4,1", "6,1.5", "4,", "-,9"]


ADVICE = [
    (with_columns("Machine time,Handling", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Work time,Walk", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Time (s),Walk (s)", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Handzeit,Maschinenzeit", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Manual (s),Machine (s)", *PARTS), "add", 0, UNLINKED),
    (with_columns("Process time,Load/unload", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Manual time,Machine", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Time,", "Hand,Machine", *PARTS[:3]).replace("A,H", ",H"), "a part", 0,
     {"B": (5, []), "C": (7.5, []), "D": (4, [])}),
    (with_columns("Time,Machine time", "5,20", "7.5,0", "4,3", "9,0"), "alone", 1, UNLINKED),
    (with_columns("Time,Unit", "5,s", "0.125,min", "4,Sec.", "9,s"), "one unit", 0, UNLINKED),
    (with_columns("Zeit,", "5,s", "0.125,Min", "4,s", "9,s"), "one unit", 0, UNLINKED),
    (with_columns("Min,Sec", "0,5", "0.1,1.5", ",4", "0,9"), "one unit", 0, UNLINKED),
    (with_columns("Time (min),Seconds", "0,5", "0.125,", ",4", "0,9"), "one unit", 0, UNLINKED),
    (with_columns("Time,Freq,Standard time", "1,4,5", "3,2,7.5", "3,1,4", "8,1,9"),
     "includes", 1, UNLINKED),
    (with_columns("Time,Frequency", "5,100", "7.5,30", "4,100", "9,50"), "shares", 1, UNLINKED),
]  # fmt: skip


@pytest.mark.parametrize(("content", "word", "choice", "expected"), ADVICE)
def test_advice_works_when_it_is_followed(planner, content, word, choice, expected):
    message, line = followed(planner, content, choice)
    assert word in message
    assert graph(line) == expected


TIMED = {
    "standard": with_columns("Time,Rating,Std. time", "4,1,5", "6,1,7.5", "3,1,4", "8,1,9"),
    "smv": with_columns("Observed time,Normal time,SMV", "4,4,5", "6,7,7.5", "3,3,4", "8,8,9"),
    "short": with_columns("Time,Allowance,ST", "4,1,5", "6,1,7.5", "3,1,4", "8,1,9"),
    "spanish": with_columns("Tiempo,Tiempo estándar", "4,5", "6,7.5", "3,4", "8,9"),
    "normal": with_columns("Time,Rating,Basic time", "4,1,5", "6,1,7.5", "3,1,4", "8,1,9"),
    "readings": with_columns("1,2,3,Average", "4,5,6,5", "7,8,7.5,7.5", "3,3,6,4", "9,9,9,9"),
    "sum": with_columns("Manual time,Walk time,Total time", "4,1,5", "6,1.5,7.5", "4,,4", "8,1,9"),
    "same twice": with_columns("Time (s),SMV", "5,0.083", "7.5,0.125", "4,0.067", "9,0.15"),
    "machine's number": with_columns("Time,Machine", "5,11", "7.5,12", "4,11", "9,14"),
    "yes and no": with_columns("Time,Manual", "5,1", "7.5,0", "4,1", "9,1"),
    "figures above": "Takt,60\nDemand,400\n" + TIMES.replace("Task,", "Fase,Standard "),
    "distance": with_columns("Time,Walk (m)", "5,11", "7.5,12", "4,11", "9,14"),
    "least and most": with_columns("Time (s),Min,Max", "5,4,6", "7.5,7,8", "4,4,4", "9,8,9"),
    "pieces": with_columns("Time,Unit", "5,pcs", "7.5,m", "4,pcs", "9,set"),
    "machines": with_columns("Time,Equipment", "5,press", "7.5,", "4,by hand", "9,press"),
    "frequency": with_columns("Time,Frequency", "1.25,4", "2.5,3x", "4,1", "9,"),
}


@pytest.mark.parametrize("content", TIMED.values(), ids=TIMED)
def test_the_right_time_is_taken(planner, content):
    assert graph(planner.read(content)) == UNLINKED


@pytest.mark.parametrize(
    ("content", "columns", "unit"),
    [
        (with_columns("Time,Unit", "5,min", "7.5,min", "4,minutes", "9,min"), {}, "min"),
        (TIMES.replace("Time\n", "Time\n,[min]\n"), {}, "min"),
        (with_columns("Min,Sec", "0,5", "0.1,1.5", ",4", "0,9"), {"duration": ["B", "C"]}, "s"),
    ],
)
def test_the_unit_of_the_times_is_passed_on(planner, content, columns, unit):
    line = planner.read(content, columns=columns, cycle_time="2min")
    assert (graph(line), line.cycle_time) == (UNLINKED, {"min": 2, "s": 120}[unit])


def test_columns_that_are_added_are_added_exactly_and_in_the_total_too(planner):
    content = "Task,Sew,Turn\na,0.1,0.2\nb,1,\nTotal,1.1,0.2\n"
    line = planner.read(content, columns={"duration": ["Sew", "Turn", "B"]})
    assert graph(line) == {"a": (0.3, []), "b": (1, [])}
    assert '"Sew" + "Turn" as duration' in planner.notes
    assert "Name one" in planner.fault(content, columns={"zone": ["Sew", "Turn"]})


def test_a_frequency_is_a_count_or_a_share(planner):
    often, seldom = planner.read("Task,Time,Frequency,Ergo\na,0.1,3,2\nb,8,1/4,2\n").tasks
    assert (often.duration, often.ergonomic_score, often.HasField("proportion")) == (0.3, 6, False)
    assert (seldom.duration, seldom.ergonomic_score, seldom.proportion) == (8, 2, 0.25)
    assert planner.read("Task,Time,Frequency %\na,8,4\n").tasks[0].proportion == 0.04
