"""Walks and setups, as a matrix or a list, on a sheet or in a file of their own."""

import pytest
from table_files import workbook

from taktline.model.valid_line import ValidLine
from taktline.model.weights import number

TASKS = "Task,Time (s),Zone\na,5,A\nb,6,B\nc,7,\n"
ROWS = [["Task", "Time (s)", "Zone"], ["a", 5, "A"], ["b", 6, "B"], ["c", 7]]
WALKS = {("A", "B"): 3, ("A", ""): 1.5, ("B", ""): 6}


def times(line, field="walks", returning=False):
    """As the rules see them, with the ways back."""
    pairs = getattr(ValidLine(line), field).items()
    return {pair: number(both[returning]) for pair, both in pairs if both[returning]}


def both_ways(walks):
    return walks | {pair[::-1]: time for pair, time in walks.items()}


@pytest.mark.parametrize(
    "content",
    [
        ",A,B,Line side\nA,0,3,1.5\nB,3,0,6\nLine side,1.5,6,0\n",
        "From \\ To (s),A,B,line-side\nA,-,3,1.5\nB,,-,6\nline-side,,,-\n",
        "Walks in Hall H\n\nZone;A;B;Bandrand\nA;x;;\nB;3;x;\nBandrand;1,5;6;x\n",
        ",A,B\nB,3,\nline side,1.5,6\n",
        ",A,B,none\nA,0,3,1.5\nB,0,0,6\nnone,0,0,0\n",
        "Walking times (min)\n,A,B,line side\nA,,0.05,0.025\nB,,,0.1\n",
        ",,To,,\n,,Zone A,Zone B,line side\nFrom,Zone A,,3,1.5\n,Zone B,,,6\n",
        ",A,B,line side,Total\nA,,3,1.5,4.5\nB,,,6,6\nline side,,,,0\nTotal,0,3,7.5,10.5\n",
        "From,To,Time\nA,B,3\nA,line side,1.5\n-,b,6 s\n",
        "Von;Nach;Wegzeit [min];Bemerkung\nA;B;0,05;\nA;Bandrand;0,025;Regal\nB;Bandrand;0,1;\n",
        "To,From,Distance (m),Time (s)\nB,A,4,3\nline side,A,2,1.5\nline side,B,8,6\n",
        ",A,B,line side,Remarks\nA,,3,1.5,checked\nB,,,6,\nSource,time study\n",
        "From To Time\nA B 3\nA - 1.5\nB - 6\n",
        "| | A | B | line side |\n|--|--|--|--|\n| A | - | 3 | 1.5 |\n| B | | - | 6 |\n",
        "A,B,3\nA,line side,1.5\nB,line side,6\n",
        "Van,Naar,Tijd\nA,B,3\nA,line side,1.5\nB,line side,6\nA,B,3\n",
    ],
)
def test_walks_are_read_as_planners_keep_them(planner, content):
    line = planner.read(TASKS, walks=planner.save(content, "w.csv"))
    assert times(line) == times(line, returning=True) == both_ways(WALKS)


def test_zones_may_be_numbers(planner):
    tasks = [["Task", "Time", "Zone"], ["a", 5, 1], ["b", 6, 2], ["c", 7, 3]]
    walks = [[None, 1, 2, 3], [1, None, 1, 1], [2, None, None, 1]]
    line = planner.read(workbook(Walking=walks, Sheet1=tasks))
    assert times(line) == both_ways({("1", "2"): 1, ("1", "3"): 1, ("2", "3"): 1})
    assert not any(task.predecessors for task in line.tasks)


def test_a_zone_that_is_called_line_side_stays_a_zone(planner):
    walks = planner.save("From,To,Time\nA,Line side,2\n", "w.csv")
    line = planner.read(TASKS.replace("B", "Line side"), walks=walks)
    assert times(line) == both_ways({("A", "Line side"): 2})


@pytest.mark.parametrize(
    ("corner", "forth", "back"), [("", 3, 0), ("From/To", 3, 0), ("To \\ From", 0, 3)]
)
def test_a_setup_holds_one_way(planner, corner, forth, back):
    line = planner.read(workbook(Tasks=ROWS, Setups=[[corner, "a", "b"], ["a", "-", 3], ["b", 0]]))
    found = times(line, "setups")
    assert (found.get(("a", "b"), 0), found.get(("b", "a"), 0)) == (forth, back)
    assert "A setup holds one way" in planner.notes


def test_a_way_back_may_differ(planner):
    walks = ",A,B,-\nA,,3,1\nB,0,,2\n-,1,2,\n"
    line = planner.read(TASKS, walks=planner.save(walks, "w.csv"))
    assert ValidLine(line).between("b", "a") == 0
    assert times(line)["A", "B"] == 3


@pytest.mark.parametrize(
    "content",
    [
        "From task,To task,Setup time,Return time\na,b,3,5\nb,a,2,\nb,b,,1\n",
        "Setups\n,a,b\na,,3\nb,2,\n\nReturn times\n,a,b\na,,5\nb,,1\n",
    ],
)
def test_return_times_stand_beside_or_below(planner, content):
    line = planner.read(TASKS, setups=planner.save(content, "s.csv"))
    assert times(line, "setups") == {("a", "b"): 3, ("b", "a"): 2}
    assert times(line, "setups", returning=True) == {("a", "b"): 5, ("b", "a"): 2, ("b", "b"): 1}


@pytest.mark.parametrize(
    ("role", "content", "expected"),
    [
        ("walks", ",A,B\nA,,3\nB,far,0\n", 'row 3: the walk from "B" to "A" holds "far"'),
        ("walks", "From,To,Time\nA,B,-3\n", 'row 2: the walk from "A" to "B" is -3'),
        ("walks", "From,To,Time\nA,B,3\nA,B,4\n", 'row 3: the walk from "A" to "B" is given tw'),
        ("walks", "From,To,Time\nA,B,3\n,A,4\n", "row 3: the row must say from where"),
        ("walks", "From,To,Time\nA,B,3\nB,A,\n", "row 3: the row has no time"),
        ("walks", "From,To,Time\nA,B,1,5\n", "row 2: the row is longer than the header"),
        ("walks", ",A,B\nA,,1,5\nB,2,\n", 'row 2: "5" is in column D, which has no name'),
        ("walks", "Walk (m),A,B\nA,,3\nB,3,\n", "it holds distances"),
        ("walks", "From,To,Distance\nA,B,3\n", "it holds distances"),
        ("walks", "From,To,Time\nX,Y,3\n", "too few of its names are zones"),
        ("walks", "To/From,A,B\nA,,3\nB,4,\n", "the times differ by direction"),
        ("walks", ",A,B\nA,,3\nB,3,\n,A,B\nA,,4\n", "row 4: a second matrix needs the title"),
        ("walks", "A\nB\n", "neither a list under From, To and Time, nor a matrix"),
        ("setups", "From,To,Time\na,b,1\na,d,2\nd,a,2\n", 'row 3: the setup names "d"'),
    ],
)
def test_a_slip_names_its_file_and_its_cause(planner, role, content, expected):
    fault = planner.fault(TASKS, **{role: planner.save(content, "second.csv")})
    assert fault.startswith("second.csv")
    assert expected in fault


def test_a_unit_is_not_guessed(planner):
    walks, tasks = planner.save("From,To,Time (s)\nA,B,3\n", "w.csv"), TASKS.replace(" (s)", "")
    assert "Give --time-unit s" in planner.fault(tasks, walks=walks)
    assert times(planner.read(tasks, walks=walks, time_unit="min"))["A", "B"] == 0.05


def test_a_slip_in_a_zone_gets_a_note(planner):
    planner.read(TASKS, walks=planner.save("From,To,Time\nA,Bb,3\nA,-,1\n", "w.csv"))
    assert 'no task is in zone "Bb"' in planner.notes
    assert 'no walk names zone "B"' in planner.notes
    planner.read(TASKS, walks=planner.save("From,To,Time\nA,B,3\nA,-,1\n", "w.csv"))
    assert 'such as "B" and "line side", takes no time' in planner.notes


@pytest.mark.parametrize(
    ("name", "rows", "note"),
    [
        ("Setups", [["From", "To", "Time"], ["City", "Trail", 600]], "too few of its names"),
        ("Setups", [["Machine", "Remark"], ["press", "slow"]], "neither a list"),
        ("Walks", [["Distance", "A", "B"], ["A", None, 3], ["B", 3]], "it holds distances"),
        ("Sheet2", [[None, "A", "B"], ["A", None, 3], ["B", 3]], '--sheet "walks=Sheet2"'),
        ("Places", [["Name", "Zone"], ["Canteen", "North"]], "it has no task's zone"),
        ("Places", [["Hall", "Gate"], ["North", "G7"]], "ignored"),
    ],
)
def test_a_sheet_that_may_mean_something_else_changes_nothing(planner, name, rows, note):
    plain = planner.read(workbook(Tasks=ROWS))
    assert planner.read(workbook(Tasks=ROWS, **{name: rows})) == plain
    assert note in planner.notes


def test_any_sheet_may_be_named(planner):
    book = workbook(Tasks=ROWS, Sheet2=[[None, "A", "B"], ["A", None, 3], ["B", 3]])
    assert times(planner.read(book, sheets={"walks": "Sheet2"})) == both_ways({("A", "B"): 3})


def test_a_second_file_goes_only_with_a_table(planner):
    line = '{"tasks": [{"id": "a", "duration": 1}]}'
    assert "--walks goes with a table" in planner.fault(line, "t.json", walks="w.csv")
