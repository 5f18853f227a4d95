"""Columns of what the tasks use, and the stations' limits on it."""

import pytest

from taktline import InputError, Line, read_line, write_line

RACKS = {"station_limits": {"rack": 4}}


def uses(line):
    return [dict(task.uses) for task in line.tasks]


@pytest.mark.parametrize("header", ["rack", "Racks", "Rack (m)", "uses: rack", "Uses:rack"])
def test_a_column_with_a_limited_name_is_what_the_tasks_use(planner, header):
    line = planner.read(f"Task,{header},Time\na,1.5,7\nb,-,2\nc,,3\n", **RACKS)
    assert uses(line) == [{"rack": 1.5}, {}, {}]
    assert [task.duration for task in line.tasks] == [7, 2, 3]
    assert line.station_limits == {"rack": 4}


def test_a_limit_without_a_column_is_asked_about_and_the_advice_works(planner):
    content = "Task,Time,Shelf metres\na,7,2\nb,2,1\n"
    with pytest.raises(InputError, match="--column uses:rack=HEADER"):
        planner.read(content, **RACKS)
    line = planner.read(content, columns={"uses:rack": "Shelf metres"}, **RACKS)
    assert uses(line) == [{"rack": 2}, {"rack": 1}]


def test_a_use_that_is_no_number_is_refused_at_its_row(planner):
    with pytest.raises(InputError, match='row 3: column "Racks"'):
        planner.read("Task,Time,Racks\na,7,2\nb,2,two\n", **RACKS)


@pytest.mark.parametrize("limit", ["four", -1, None])
def test_a_limit_that_is_no_amount_is_refused_by_its_keyword(planner, limit):
    with pytest.raises(InputError, match=r"^station_limits: "):
        planner.read("Task,Time,Racks\na,7,2\n", station_limits={"rack": limit})


def test_a_workbook_keeps_names_that_resemble_each_other_or_a_header(tmp_path):
    names = ["rack", "Rack", "racks", "duration", " a: b ", "", "=1", "unused"]
    line = Line(
        cycle_time=10,
        station_limits=dict.fromkeys(names[:4], 9),
        stations=[{"id": "S1"}, {"id": "S2", "limits": dict.fromkeys(names[1:], 8.5)}],
        tasks=[
            {"id": "a", "duration": 1, "uses": {name: at for at, name in enumerate(names[:-1])}},
            {"id": "b", "duration": 2, "uses": {"RACK": 1}},
        ],
    )
    write_line(line, tmp_path / "line.xlsx")
    assert read_line(tmp_path / "line.xlsx") == line
