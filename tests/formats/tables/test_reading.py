"""The reading of a table is a value, also where the reader stops at a doubt."""

from table_files import graph, workbook
from table_forms import PLAN, ROWS, UNLINKED

from taktline.formats.lines import reading_of


def test_a_reading_says_what_each_row_and_column_is(planner):
    path = planner.save(f"Door\nTask,Time,Pred\n{ROWS}Total,25.5,\n")
    reading = reading_of(path, cycle_time=9)
    assert (reading.header, reading.task_rows) == (2, [3, 4, 5, 6])
    assert reading.skipped_rows == {1: "above the table", 7: "a total"}
    assert reading.columns == {"id": [0], "duration": [1], "predecessors": [2]}
    assert (reading.cells[6], reading.doubts) == ({0: "D", 1: "9", 2: "B C"}, [])
    assert len(reading.line.tasks) == 4


def test_a_doubt_about_the_sheet_is_answered_as_data(planner):
    path = planner.save(workbook(Old=PLAN[:3], New=PLAN))
    reading = reading_of(path, cycle_time=9)
    [doubt] = reading.doubts
    assert (reading.line, doubt.answers[1].flags) == (None, "--sheet tasks=New")
    reading = reading_of(path, **doubt.answers[1].added_to({"cycle_time": 9}))
    assert (graph(reading.line), reading.sheets) == (UNLINKED, {"Old": "", "New": "tasks"})
