"""The `.IN2` format."""

import pytest
from table_files import graph

SAMPLE = "3\n4\n5\n6\n1,3\n2,3\n-1,-1\n"
MEANING = {"1": (4, []), "2": (5, []), "3": (6, ["1", "2"])}


@pytest.mark.parametrize("name", ["LINE.IN2", "line.txt"])
def test_the_published_form_is_read(planner, name):
    content = f"{SAMPLE}\n\nMüller (1960, p. 385)\x1a".replace("\n", "\r\n").encode("cp437")
    assert graph(planner.read(content, name)) == MEANING
    assert not planner.notes


def test_a_missing_end_mark_is_pointed_out(planner):
    assert graph(planner.read(SAMPLE.removesuffix("-1,-1\n"), "line.in2")) == MEANING
    assert "do not end with -1,-1" in planner.notes


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("3\n4", "4\n4", "row 1: the file announces 4 tasks, but has 3 times"),
        ("3\n4", "three\n4", "row 1: expected the number of tasks"),
        ("3\n4", "999999999\n4", "row 1: there are more than 500,000 tasks"),
        ("5", "five", "row 3: expected the time of task 2"),
        ("2,3", "2,9", 'row 6: task "2" precedes "9"'),
        ("-1,-1", "-1,-1\n1,2", "row 8: this arc comes after the end mark"),
    ],
)
def test_a_slip_is_one_fault_that_names_its_row(planner, old, new, expected):
    assert expected in planner.fault(SAMPLE.replace(old, new), "line.in2")
