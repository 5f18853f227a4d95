"""A sequence in a table, out and in."""

import csv
from pathlib import Path

import openpyxl
import pytest
from table_files import workbook

from taktline import InputError, Line, Solution, read_solution, write_solution

LINE = Line(
    cycle_time=10,
    drift=2,
    tasks=[{"id": "a", "duration": 5}, {"id": "roof", "duration": 8, "when": "sunroof"}],
    orders=[
        {"id": "V1", "model": "City", "options": ["sunroof"], "labels": {"note": "=1+1"}},
        {"id": "007", "model": "Van", "options": ["sunroof"]},
        {"id": "base car", "quantity": 2},
    ],
    spacing=[{"when": "sunroof", "at_most": 1, "out_of": 2}],
)
LAUNCHES = ["007", "V1", "base car", "base car"]
BALANCE = {
    "assignments": [
        {"task": "a", "station": "1", "worker": 1, "start": 0, "end": 5},
        {"task": "roof", "station": "1", "worker": 1, "start": 5, "end": 9},
    ]
}
SOLVED = Solution(cycle_time=10, balance=BALANCE, sequence={"orders": LAUNCHES, "overload": 4})


def test_a_launch_list_gives_each_workpiece_its_costs(planner):
    """A sunroof takes 13 where 12 may be used, and the second one starts 2 late."""
    write_solution(SOLVED, "s.csv", LINE, launch_list=True)
    assert list(csv.reader(Path("s.csv").read_text().splitlines()))[:3] == [
        ["position", "order", "model", "options", "label: note", "spacing_faults", "overload"],
        ["1", "007", "Van", "sunroof", "", "0", "1"],
        ["2", "V1", "City", "sunroof", "'=1+1", "1", "3"],
    ]
    assert read_solution("s.csv", LINE) == Solution(sequence={"orders": LAUNCHES})
    assert read_solution("s.csv") == Solution(sequence={"orders": LAUNCHES})


def test_a_workbook_holds_both_and_csv_the_balance(planner):
    write_solution(SOLVED, "s.xlsx", LINE)
    write_solution(SOLVED, "s.csv", LINE)
    assert openpyxl.load_workbook("s.xlsx").sheetnames == [
        "Tasks",
        "Workers",
        "Sequence",
        "Summary",
    ]
    expected = Solution(cycle_time=10, balance=BALANCE)
    assert read_solution("s.csv", LINE) == expected
    expected.sequence.orders.extend(LAUNCHES)
    assert read_solution("s.xlsx", LINE) == expected


@pytest.mark.parametrize(
    "content",
    [
        "007\nV1\nbase car\nbase car\n",
        "7\nV1\nbase car\nbase car\n",
        "Order No\n007\nV1\nbase car\nbase car\n",
        "Monday\n007\nV1\nbase car\nbase car\n",
        "1,007\n2,V1\n3,base car\n4,base car\n",
        "Week 12\nSeq;VIN;Qty\n10;007;1\n20;V1;1\n30;base car;2\nTotal;;4\n",
        "Pos  Auftrag\n  1  007\n  2  V1\n  3  base car\n  4  base car\n",
        "| Slot | Wóz |\n|--|--|\n| 1 | 007 |\n| 2 | V1 |\n| 3 | base car |\n| 4 | base car |\n",
        workbook(Monday=[[7], ["V1"], ["base car"], ["base car"]]),
    ],
    ids=range(9),
)
def test_a_planners_list_is_read(planner, content):
    assert read_solution(planner.save(content), LINE) == Solution(sequence={"orders": LAUNCHES})


def test_ids_that_are_numbers_are_a_sequence_alone_and_a_balance_in_pairs(planner):
    line = Line(tasks=[{"id": n, "duration": 1} for n in "12"], orders=[{"id": n} for n in "12"])
    assert read_solution(planner.save("2\n1\n"), line).sequence.orders == ["2", "1"]
    assert len(read_solution(planner.save("1,1\n2,1\n"), line).balance.assignments) == 2


def test_a_misspelt_order_is_kept_for_the_check_to_name(planner):
    read = read_solution(planner.save("VIN\nV1\nV7\n"), LINE)
    assert read.sequence.orders == ["V1", "V7"]


def test_a_list_with_only_its_header_is_not_taken_for_a_balance(planner):
    with pytest.raises(InputError, match="the launch list has no orders"):
        read_solution(planner.save("Position,Order\n"), LINE)


def test_positions_against_the_rows_are_asked_about(planner):
    path = planner.save("position,order\n2,V1\n1,007\n")
    with pytest.raises(InputError, match=r"row 3: .* --column position=A"):
        read_solution(path, LINE)
    assert read_solution(path, LINE, columns={"position": "A"}).sequence.orders == ["007", "V1"]
    assert read_solution(path, LINE, columns={"position": ""}).sequence.orders == ["V1", "007"]
