"""Tables that run sideways, or have figures above them."""

import pytest
from table_files import graph
from table_forms import (
    ABCD,
    NUMBERED,
    ROWS,
    saved,
)

SAME = {
    "sideways": "Task,A,B,C,D\nTime (s),5,7.5,4,9\nPredecessors,-,A,A,B C\n",
    "sideways, total": "Door\n\n;A;B;C;D;Total\nVorgänger;;A;A;B,C;\nZeit;5;7,5;4;9;25,5\n",
    "sideways, spaced": "Task A B C D\nTask time (s) 5 7.5 4 9\nImmediate predecessors - A A B,C\n",
    "sideways, blocks": "Task,A,B\nTime,5,7.5\nPred,,A\n\nTask,C,D\nTime,4,9\nPred,A,B C\n",
    "sideways, italian": "Attività;A;B;C;D\nDurata;5;7,5;4;9\nVincoli;-;A;A;B,C\n",
    "sideways, workbook": {
        "Notes": [["Made by", "Kim"]],
        "Plan": [["Job", *"ABCD"], ["Time", 5, 7.5, 4, 9], ["Next", "B, C", "D", "D", "end"]],
    },
    "figure above, no header": "Cycle time,60\n\n" + ROWS + "Total,25.5,\n",
    "figures above": "Takt time,60,Demand,400,Step,Door,Cycle time,55\nTask,Time,Pred\n" + ROWS,
    "block above": "Process,Takt time,Demand,Area\nDoor,60,400,B\n\nTask,Time,Pred\n" + ROWS,
}  # fmt: skip


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_form_changes_nothing(planner, content):
    assert graph(planner.read(saved(content))) == ABCD


NUMBERS = {
    "sideways": "Task,1,2,3,4\nTime,5,7.5,4,9\nPredecessors,,1,1,2 3\n",
    "sideways, unknown": "Taak,1,2,3,4\nTijd,5,7.5,4,9\nVoorgangers,,1,1,2 3\n",
}  # fmt: skip


@pytest.mark.parametrize("content", NUMBERS.values(), ids=NUMBERS)
def test_numbers_as_ids_change_nothing(planner, content):
    assert graph(planner.read(saved(content))) == NUMBERED


def test_tasks_that_run_across_may_be_named_as_headers_are(planner):
    assert graph(planner.read("Job,n,s,t\nTime,1,2,3\n")) == {
        "n": (1, []),
        "s": (2, []),
        "t": (3, []),
    }
