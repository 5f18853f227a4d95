"""Lines in workbooks, and what Excel does to what is typed into them."""

from datetime import date, time, timedelta

import pytest
from table_files import graph, patched, workbook, zipped

from taktline import Line

HEADER = ["id", "duration", "predecessors"]
TASKS = [HEADER, [1, 0.5], [2, 4, 1], [3, 6, "1,2"]]
BARE = [row[:2] for row in TASKS]
MEANING = {"1": (0.5, []), "2": (4, ["1"]), "3": (6, ["1", "2"])}
ARCS = [[1, 2], [1, 3], [2, 3]]
ZONED = [["id", "time", "zone"], ["a", 1, 1], ["b", 1, 9]]
NOTES = [["Made by", "Kim"], ["Checked", "May"]]


def with_row(*row):
    return workbook(Plan=[*TASKS, row])


SAME = {
    "offset": lambda: workbook(Plan=[[], *([None, *row] for row in TASKS)]),
    "notes first": lambda: workbook(Notes=NOTES, Plan=TASKS),
    "remark beside": lambda: workbook(Plan=[*TASKS[:3], [*TASKS[3], None, "ask Kim"]]),
    "wrong size": lambda: patched(workbook(Plan=TASKS), b'ref="A1:C4"', b'ref="A1"'),
    "formula": lambda: patched(workbook(Plan=TASKS), b"<v>4</v>", b"<f>2*2</f><v>4</v>"),
    "unsaved total": lambda: with_row("Total", "=SUM(B2:B4)"),
    "spread": lambda: workbook(["C1:D1"], Plan=[*TASKS[:3], [3, 6, 1, 2]]),
    "from and to": lambda: workbook(Plan=BARE, Graph=[["From", "To"], *ARCS]),
    "arcs first": lambda: workbook(Graph=[["Von", "Nach"], *ARCS], Plan=BARE),
    "bare arcs": lambda: workbook(Plan=BARE, Precedence=ARCS),
    "pairs": lambda: workbook(Plan=BARE, Graph=[["Predecessor", "Successor"], *ARCS]),
    "lists": lambda: workbook(Plan=BARE, Graph=[["Task", "After"], [1], [2, 1], [3, "1;2"]]),
    "followers": lambda: workbook(Plan=BARE, Graph=[["Task", "Successor"], *ARCS]),
    "twice": lambda: workbook(Plan=TASKS, Graph=[["From", "To"], *ARCS]),
}


@pytest.mark.parametrize("make", SAME.values(), ids=SAME)
def test_the_layout_changes_nothing(planner, make):
    assert graph(planner.read(make())) == MEANING


@pytest.mark.parametrize(
    ("cell", "keywords", "seconds"),
    [
        ((time(0, 1, 30), "mm:ss"), {}, 90),
        ((time(0, 0, 7, 500_000), "mm:ss.0"), {}, 7.5),
        ((timedelta(seconds=90), "[h]:mm:ss"), {}, 90),
        ((time(0, 2), "mm:ss"), {}, 120),
        ((time(1, 30), "h:mm"), {"clock": "m:ss"}, 90),
        ((time(1, 30), "h:mm"), {"clock": "h:mm"}, 5400),
        ((12.5, '0.0 "s"'), {}, 12.5),
        ((12.5, "0.0\\ \\m\\i\\n"), {}, 12.5),
        ((1.234, "#,##0.000"), {"decimal": ","}, 1.234),
    ],
)
def test_a_time_is_read_by_its_format(planner, cell, keywords, seconds):
    assert planner.read(with_row(4, cell), **keywords).tasks[3].duration == seconds


def test_formats_make_ids_and_percentages(planner):
    rows = [[*HEADER, "share %"], [(7, "000"), 1, None, (0.3, "0%")], [1.5, 1, 7], ["x", 1, 1.5]]
    line = planner.read(workbook(Plan=rows))
    assert graph(line) == {"007": (1, []), "1.5": (1, ["007"]), "x": (1, ["1.5"])}
    assert line.tasks[0].proportion == 0.3


def test_a_merged_cell_holds_for_each_of_its_rows(planner):
    rows = [["id", "time", "zone"], ["a", 1, "front"], ["b", 1], ["c", 1]]
    line = planner.read(workbook(["C2:C3"], Plan=rows))
    assert [task.zone for task in line.tasks] == ["front", "front", ""]


def test_a_header_may_have_two_rows(planner):
    rows = [
        ["Task", "Time", None, "Predecessors"],
        [None, "City", "Van"],
        ["a", 1, 2],
        ["b", 3, 4, "a"],
    ]
    line = planner.read(workbook(["A1:A2", "B1:C1", "D1:D2"], Plan=rows), mix={"City": 1, "Van": 1})
    assert (line.tasks[1].model_durations["Van"], line.tasks[1].predecessors) == (4, ["a"])


def test_a_planner_may_write_every_sheet_in_their_own_words(planner):
    content = workbook(
        Vorgänge=[["Nr", "City", "Zone", "Werkzeug"], [1, 5, "L", "lift"], [2, 6, "R"]],
        Einstellungen=[["Taktzeit (s)", "1:00"], ["Autor", "Kim"], ["Ergonomic limit", "7,5"]],
        Stationen=[["Station", "Plätze", "Werkzeuge"], ["S1", 2, "lift"], ["S2"]],
        Modelle=[["Modell", "Bedarf"], ["City", 50], ["Summe", 50]],
        Regeln=[["Regel", "Vorgänge"], ["Same station", 1, 2], ["shared zones", "L"]],
    )
    assert planner.read(content) == Line(
        cycle_time=60,
        ergonomic_limit=7.5,
        stations=[{"id": "S1", "max_workers": 2, "tools": ["lift"]}, {"id": "S2"}],
        models=[{"id": "City", "demand": 50}],
        tasks=[
            {"id": "1", "model_durations": {"City": 5}, "zone": "L", "tools": ["lift"]},
            {"id": "2", "model_durations": {"City": 6}, "zone": "R"},
        ],
        rules={"same_station": [{"tasks": ["1", "2"]}], "shared_zones": [{"zones": ["L"]}]},
    )
    assert 'sheet "Einstellungen", row 2: skipped "Autor"' in planner.notes


def test_the_user_may_name_the_sheets(planner):
    content = workbook(Old=TASKS[:2], New=BARE, Graph=[["x", "y"], *ARCS], Rules=NOTES)
    sheets = {"tasks": "new", "precedence": "Graph", "ignore": "Rules"}
    assert graph(planner.read(content, sheets=sheets, columns={"from": "x", "to": "y"})) == MEANING
    assert 'sheet "Old": ignored' in planner.notes


def test_a_rule_about_a_zone_without_tasks_is_pointed_out(planner):
    planner.read(workbook(Plan=ZONED, Rules=[["rule", "zones"], ["incompatible zones", "1; 8"]]))
    assert 'sheet "Rules", row 2: no task is in zone "8"' in planner.notes


def beside(**sheets):
    return workbook(Plan=TASKS, **sheets)


DOUBTS = [
    (lambda: with_row(4, 1, 1.2), ['sheet "Plan", row 5', "makes of the list 1,2"]),
    (lambda: with_row(4, 1, date(2026, 1, 2)), ["row 5", 'the date "2026-01-02"']),
    (lambda: with_row(date(2026, 1, 2), 1), ["row 5", "the date"]),
    (lambda: with_row(4, (date(2026, 5, 1), "d-mmm")), ["row 5", "the date"]),
    (lambda: with_row(4, (time(1, 30), "h:mm")), ["row 5", "--clock m:ss for 90 s"]),
    (lambda: with_row(4, (time(1, 30), "mm:ss")), ["row 5", "--clock"]),
    (lambda: with_row(4, (timedelta(hours=24.5), "[h]:mm:ss")), ["row 5", "--clock"]),
    (lambda: with_row(4, (0.5, "0%")), ["row 5", "not a number"]),
    (lambda: with_row(4, 1, "=A2"), ["row 5", "no saved value"]),
    (lambda: with_row(4, 1, "#REF!"), ["row 5", "the error #REF!"]),
    (lambda: with_row(4, True), ["row 5", "not a number"]),
    (
        lambda: patched(workbook(Plan=TASKS), b"<v>4</v>", b"<f>2*2</f><v>0</v>"),
        ["row 3", "no saved value"],
    ),
    (
        lambda: workbook(Plan=[HEADER, [100, 1], [110, 1], [120, 1, (100110, "#,##0")]]),
        ["row 4", "the list 100,110"],
    ),
    (
        lambda: workbook(Plan=[HEADER, ["1.1", 1], ["1.10", 1], ["2", 1, 1.1]]),
        ["row 4", '"1.1" or "1.10"'],
    ),
    (lambda: workbook(["B2:B3"], Plan=TASKS), ["row 3", "merged"]),
    (lambda: workbook(Left=TASKS, Right=TASKS), ['"Left" and "Right"', "--sheet"]),
    (lambda: workbook(Plan=BARE, Graph=[["x", "y"], *ARCS]), ["--sheet precedence=Graph"]),
    (
        lambda: workbook(Plan=BARE, Precedence=[["x", "y"], [1, 2], [3, 2]]),
        ["--column from=HEADER"],
    ),
    (lambda: beside(Links=[["From", "To"], [1, 9]]), ['"Links", row 2: task "1" precedes "9"']),
    (lambda: beside(Links=[["From", "To"], [9, 1]]), ['"Links", row 2: task "1" follows "9"']),
    (lambda: beside(Rules=[["rule", "tasks"], ["same_sation", "1 2"]]), ['"same_station"?']),
    (lambda: beside(Rules=[["rule", "tasks"], ["adjacent", "1 9"]]), ['"Rules", row 2: the group']),
    (lambda: beside(Rules=[["rule", "tasks"], [None, "1 2"]]), ["row 2: the group has no rule"]),
    (
        lambda: workbook(Plan=ZONED, Rules=[["rule", "zones"], ["incompatible zones", 1.9]]),
        ['"Rules", row 2', "the list 1,9"],
    ),
    (lambda: beside(Rules=NOTES), ["--sheet ignore=Rules"]),
    (lambda: beside(Settings=[["ergonomic limt", 5]]), ['"ergonomic_limit"?']),
    (lambda: beside(Settings=[["cycle time", 0]]), ['"Settings", row 1: the cycle time is 0']),
    (lambda: beside(Stations=[["id", "places"], ["S1", 1.5]]), ["row 2", "whole number"]),
    (lambda: zipped({"notes.txt": ""}), ["neither .xlsx nor .ods"]),
    (lambda: b"\xd0\xcf\x11\xe0", ["cannot be read as a workbook", "password"]),
]


@pytest.mark.parametrize(("make", "expected"), DOUBTS)
def test_a_doubt_is_one_fault_with_its_place_and_remedy(planner, make, expected):
    fault = planner.fault(make())
    assert [each for each in expected if each not in fault] == [], fault
