"""Footers, unused rows, and rows without ids."""

import pytest
from table_files import graph
from table_forms import (
    ABCD,
    NUMBERED,
    ROWS,
    followed,
    saved,
)

FORM = [["Task", "Time", "Predecessors"], ["A", 5], ["B", 7.5, "A"], ["C", 4, "A"], ["D", 9, "B C"]]


SAME = {
    "footer": {
        "Plan": [*FORM, ["Total", 25.5], ["Remarks:"], ["Check torque", None, "daily"], [],
                 ["Prepared by", "Kim", "Approved by"], [None, "May", "2026"], ["Rev.", 3]]
    },
    "footer, figures": {"Plan": [*FORM, ["Total", 25.5], ["Line efficiency", 0.85], [], [None, 3]]},
    "footer, unnamed total": {"Plan": [*FORM, [None, 25.5], ["Engineer", "Manager"]]},
    "footer, lettered": {"Plan": [*FORM, ["Total", 25.5], ["A", None, "Wear gloves"]]},
    "footer, no total": {"Plan": [*FORM, [], ["Checked by", "Date"], ["Kim Lee", "2026-01-02"]]},
    "spare rows": {"Plan": [*FORM[:3], [None, 0], *FORM[3:], ["-", 0], [None, "#DIV/0!"]]},
    "spare rows of zeros": "Task,Time,Pred\n" + ROWS + "0,0.00,0\n0,0.00,0\nTotal,25.5,\n",
}  # fmt: skip


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_form_changes_nothing(planner, content):
    assert graph(planner.read(saved(content))) == ABCD


NUMBERS = {
    "by row": "Name,Time,Predecessors\nFit,5,\nScrew,7.5,1\nFit,4,1\nScrew,9,2 3\n",
}  # fmt: skip


@pytest.mark.parametrize("content", NUMBERS.values(), ids=NUMBERS)
def test_numbers_as_ids_change_nothing(planner, content):
    assert graph(planner.read(saved(content))) == NUMBERED


ADVICE = [
    ("Task,Time,Pred\n" + ROWS + "Total,25.5,\nBench height,90,\n", "last_row", 0, ABCD),
]  # fmt: skip


@pytest.mark.parametrize(("content", "word", "choice", "expected"), ADVICE)
def test_advice_works_when_it_is_followed(planner, content, word, choice, expected):
    message, line = followed(planner, content, choice)
    assert word in message
    assert graph(line) == expected


def test_a_row_that_equals_the_sum_above_is_a_task_where_no_row_has_a_name(planner):
    line = planner.read("Station,Time\n1,4\n1,5\n1,9\nTotal,18\n2,3\n")
    assert [task.duration for task in line.tasks] == [4, 5, 9, 3]


@pytest.mark.parametrize(
    ("content", "keywords"),
    [
        ("Station,Element,Time\n1,Fetch,5\n1,Screw,7\nTotal,,12\n2,Fetch,4\n", {}),
        ("No,Description,Time\n1,Fetch,5\n2,Screw,7\n1,Fetch,4\n", {}),
        ("Op,Description,Time\n10,Fetch,5\n,Screw,7\n,Fetch,4\n".replace("10", ""), {}),
        ("Operator,What,Time,Predecessors\nKim,Fetch,5,-\nKim,Screw,7,-\nMay,Fetch,4,-\n", {}),
        ("Postazione;Attività;Durata\n1;Fetch;5\n1;Screw;7\n2;Fetch;4\n", {}),
        ("id,Name,Time\nx,Fetch,5\nx,Screw,7\ny,Fetch,4\n", {"columns": {"id": ""}}),
    ],
)
def test_rows_without_usable_ids_are_numbered(planner, content, keywords):
    tasks = [(t.id, t.description, t.duration) for t in planner.read(content, **keywords).tasks]
    assert tasks == [("1", "Fetch", 5), ("2", "Screw", 7), ("3", "Fetch", 4)]
    assert "numbered from 1" in planner.notes
