"""Workbooks in the old format of Excel, and in OpenDocument."""

from pathlib import Path

import pytest
from table_files import graph, parts_of, zipped

SAVED = Path(__file__).parent / "saved"
"""LibreOffice saved one workbook there in both formats."""


def with_row(row):
    parts = parts_of((SAVED / "tasks.ods").read_bytes())
    end = b"</table:table-row>"
    content = parts["content.xml"].replace(end, end + row.encode(), 1)
    return zipped(parts | {"content.xml": content})


def cell(text, repeated=1):
    return (
        f'<table:table-cell office:value-type="string" table:number-columns-repeated="{repeated}">'
        f"<text:p>{text}</text:p></table:table-cell>"
    )


def row(cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{cells}</table:table-row>'


@pytest.mark.parametrize("name", ["tasks.xls", "tasks.ods"])
def test_times_formulas_shares_and_merged_cells_are_read(planner, name):
    line = planner.read((SAVED / name).read_bytes(), name)
    assert graph(line) == {"a": (75, []), "b": (7.5, ["a"]), "c": (90, ["a", "b"])}
    assert [task.zone for task in line.tasks] == ["front", "front", ""]
    assert line.tasks[0].proportion == 0.3
    assert 'sheet "Plan": read the saved values alone' in planner.notes


def test_a_formula_without_its_value_is_not_an_empty_cell(planner):
    cells = cell("d") + cell("0:09") + '<table:table-cell table:formula="of:=[.A2]"/>'
    assert "no saved value" in planner.fault(with_row(row(cells)))


def test_empty_cells_may_be_repeated_to_the_end_of_the_sheet(planner):
    empty = row('<table:table-cell table:number-columns-repeated="16384"/>', 1000)
    assert len(planner.read(with_row(empty)).tasks) == 3


@pytest.mark.parametrize(
    ("repeats", "expected"),
    [
        (row(cell("x", 1000), 90_000), "more than 10,000,000 cells"),
        (row(cell("x", 2000)), "more than 1,000 columns"),
        (row(cell("x" * 1000, 100), 2000), "more than 128 MiB"),
    ],
    ids=["cells", "columns", "text"],
)
def test_a_cell_that_is_repeated_past_a_limit_is_refused(planner, repeats, expected):
    assert expected in planner.fault(with_row(repeats))
