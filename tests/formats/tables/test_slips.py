"""However loosely a table is read, a slip is a fault and an unused column gets a note."""

import pytest
from table_forms import (
    PLAN,
    saved,
    with_columns,
    with_links,
)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            with_columns("Time,Setup time", "5,1", "7.5,1", "4,2", "9,1"),
            '"Setup time" are not used',
        ),
        (with_links("B C", "D", "D", "", header="After"), "--column successors=C"),
        (with_links("", "A", "X", "B Y", header="Vincoli"), '"Vincoli" looks like precedence'),
        (with_columns("Time,Rating", "5,90%", "7.5,1", "4,1", "9,1"), 'without "Rating"'),
        (with_columns("Time,Pred,Also", "5,,", "7,A,", "4,A,B", "9,B,C"), '"Also" looks like prec'),
        (
            with_columns("Time,Do before", "5,", "7,paint", "4,", "9,"),
            '"Do before" looks like prec',
        ),
        (
            with_columns("Time,Pred,A,B", "5,,0,1", "7,A,0,0", "4,,0,0", "9,,0,0"),
            "precedence matrix",
        ),
    ],
)
def test_an_unused_column_of_times_or_precedence_is_pointed_out(planner, content, expected):
    planner.read(content)
    assert expected in planner.notes


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (with_links("", "A", "A", "B and X"), 'row 5: task "D" follows "X"'),
        (with_links("", "A", "A", "['B', 'X']"), 'row 5: task "D" follows "X"'),
        (with_links("", "A", "A", "A-X"), 'follows "A-X"'),
        ("id,time,pred\nab,1,\nAB,1,\nc,1,Ab\n", 'follows "Ab"'),
        ("A,5,\nB,7,A\nC,4,A\nD,9,X\n", 'row 4: task "D" follows "X"'),
        ("Task,A,B,C,D\nTime,5,x,4,9\n", 'column C: column "Time" holds "x"'),
        ("Task,Time\nP1,5\nP2,7\nTotal,12\nP3,\n", 'task "P3" has no duration'),
        ("Task,Name,Time\nP1,Fit,5\n,Screw,0\nP3,Test,1\n", "row 3: this task has no id"),
        ("Task,Time,Pred\nFit,5,\nFit,7,\nTest,4,Fit\n", "Rename one"),
        ("Task,Time\n1,4\n2,5\nArcs\n1,2\n", "Rename one"),
        (with_columns("Time,Standard time", "4,5", "6,#REF!", "3,4", "8,9"), "the error #REF!"),
        ({"Plan": [["Task", "Time", "SMV"], ["A", 5, "=B2*1.1"]]}, "no saved value"),
        ("Fase;Durata;Vincoli\nA;5;-\nB;7;A\nC;4;X\n", 'task "C" follows "X"'),
        (with_links("Frame", "A", "A", "B C"), 'task "A" follows "Frame"'),
        ("Task,Cost\nA,5\nB,7\n", "no column is known for the duration"),
        (with_columns("Time,Unit", "5,", "0.1,min", "4,", "9,"), "row 2"),
        ({"Plan": PLAN, "Precedence": [["A;B"], ["A;B;C"]]}, 'row 2: "A;B;C" is not a pair'),
        ({"Plan": PLAN, "Precedence": [["A;X"], ["A;B"]]}, 'row 1: task "A" precedes "X"'),
    ],
)
def test_a_slip_is_still_a_fault(planner, content, expected):
    assert expected in planner.fault(saved(content))
