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


def test_what_the_cells_decided_can_be_overruled(planner):
    path = planner.save("Task,Time,Share,Owner\nA,2,0.2,Kim\nB,5,0.5,Kim\nC,3,0.3,May\n")
    keywords = {"cycle_time": 9, "columns": {"ignore": "Owner"}}
    [assumption] = reading_of(path, **keywords).assumptions
    reading = reading_of(path, **assumption.answers[0].added_to(keywords))
    assert (assumption.columns, reading.line.tasks[0].proportion) == ([2], 0.2)


def test_an_answer_adds_to_the_rows_that_the_user_has_left_out(planner):
    path = planner.save("Task,Time\nOld,1\nCut,2\nFit,5\nTest,4\nAll,11\n")
    keywords = {"cycle_time": 9, "columns": {"skip_rows": "2"}}
    [doubt] = reading_of(path, **keywords).doubts
    assert reading_of(path, **doubt.answers[0].added_to(keywords)).task_rows == [3, 4, 5]
    assert "numbers of rows" in planner.fault("Task,Time\na,1\n", columns={"skip_rows": "x"})


def test_a_doubt_about_the_sheet_is_answered_as_data(planner):
    path = planner.save(workbook(Old=PLAN[:3], New=PLAN))
    reading = reading_of(path, cycle_time=9)
    [doubt] = reading.doubts
    assert (reading.line, doubt.answers[1].flags) == (None, "--sheet tasks=New")
    reading = reading_of(path, **doubt.answers[1].added_to({"cycle_time": 9}))
    assert (graph(reading.line), reading.sheets) == (UNLINKED, {"Old": "", "New": "tasks"})
