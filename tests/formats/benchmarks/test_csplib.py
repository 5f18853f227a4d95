"""The car-sequencing files of CSPLib."""

import pytest
from table_files import graph

from taktline import Line

SAMPLE = "6 2 3\n1 2\n2 3\n0 1 1 0\n1 3 0 0\n2 2 1 1\n"
MEANING = Line(
    orders=[
        {"id": "0", "quantity": 1, "options": ["option1"]},
        {"id": "1", "quantity": 3},
        {"id": "2", "quantity": 2, "options": ["option1", "option2"]},
    ],
    spacing=[
        {"when": "option1", "at_most": 1, "out_of": 2},
        {"when": "option2", "at_most": 2, "out_of": 3},
    ],
)


@pytest.mark.parametrize("name", ["cars.txt", "cars.csv", "cars"])
@pytest.mark.parametrize(
    "content",
    [
        SAMPLE,
        SAMPLE.replace("\n", " \r\n\r\n").replace(" ", "\t").encode("utf-16"),
        f"# Problem 6/2 (Régin)\n%\n{SAMPLE}".encode("latin-1"),
    ],
    ids=["plain", "windows", "comments"],
)
def test_the_content_tells_the_format(planner, content, name):
    assert planner.read(content, name) == MEANING
    assert not planner.notes


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("6 2 3", "7 2 3", "row 1: the file announces 7 cars, but its classes have 6"),
        ("6 2 3", "6 2", "row 1: expected the numbers of cars, options and classes"),
        ("6 2 3", "6 2 999999", "row 1: there are more than 100,000 classes"),
        ("2 2 1 1\n", "", "row 1: the file announces 3 classes, but has 2"),
        (SAMPLE[14:], "", "row 1: the file announces 3 classes, but has 0"),
        ("\n1 2\n", "\n1\n", "row 2: expected the most cars in a run for each of 2 options"),
        ("\n2 3\n", "\n2 x\n", "row 3: expected the length of the run"),
        ("\n2 3\n", "\n2 0\n", "row 3: the run of spacing rule 2 is 0 long"),
        ("1 3 0 0", "1 3 0", "row 5: expected a class, its count, and 0 or 1"),
        ("1 3 0 0", "1 3 0 2", "row 5: expected a class"),
        ("1 3 0 0", "0 3 0 0", 'row 5: an earlier order has the id "0" too'),
    ],
)
def test_damage_is_one_fault_that_names_its_row(planner, old, new, expected):
    assert expected in planner.fault(SAMPLE.replace(old, new), "cars.txt")


def test_a_collection_of_problems_is_called_that(planner):
    """As in CSPLib's data.txt, which opens with prose, and leaves out some problems' rules."""
    without_rules = SAMPLE.replace("1 2\n2 3\n", "")
    content = f"These are hard, so take care.\n# A\n{without_rules}\n# B\n{SAMPLE}{SAMPLE}"
    assert "row 9: the file holds 3 problems" in planner.fault(content, "data.txt")
    assert "row 2: expected the most cars" in planner.fault(without_rules, "data.txt")
    assert planner.read(f"This one is hard.\n{SAMPLE}", "data.txt") == MEANING


@pytest.mark.parametrize("rows", ["1 3 0\n2 1 1\n3 1 1\n", "1 1 0\n2 1 1\n3 1 1\n4 1 1\n"])
def test_tasks_in_bare_numbers_are_still_tasks(planner, rows):
    assert graph(planner.read(rows, "tasks.txt"))["3"] == (1, ["1"])
