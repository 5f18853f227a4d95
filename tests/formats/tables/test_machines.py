"""A column of machines, and the limit on them."""

import pytest
from table_files import graph, workbook

from taktline import Line, read_line, write_line

PRESS = {"stations": 2, "station_tools": {"2": ["press"]}}


def machines(line):
    return [task.machine for task in line.tasks]


@pytest.mark.parametrize(
    "header", ["Machine", "Machine type", "M/C", "M/C Type", "Maschine", "Máquina", "Machine(s)"]
)
def test_the_column_has_many_headers(planner, header):
    line = planner.read(f"Task,{header},Time\na,5 thread O/L,1\nb,-,2\nc,SNLS,3\n")
    assert machines(line) == ["5 thread O/L", "", "SNLS"]


@pytest.mark.parametrize(
    ("content", "keywords", "machine", "tools"),
    [
        ("Machine\na,1,press", {"stations": 2}, "press", []),
        ("Machine\na,1,press", PRESS, "", ["press"]),
        ("Machine,Tools\na,1,lathe,press", PRESS, "lathe", ["press"]),
        ("Machine,Tools\na,1,press,", PRESS, "", ["press"]),
        ("Machine type\na,1,lathe", PRESS, "lathe", []),
        ("Machine\na,1,press", {"columns": {"machine": "Machine"}, **PRESS}, "press", []),
        ("Machine\na,1,press", {"columns": {"machine": ""}}, "", []),
        ("Machine no,Machine,Machine type\na,1,7,Juki,SNLS", {}, "SNLS", []),
        ("Machine\na,1,12", {}, "12", []),
    ],
)
def test_a_machine_is_a_tool_only_where_stations_list_tools(
    planner, content, keywords, machine, tools
):
    [task] = planner.read(f"Task,Time,{content}\n", **keywords).tasks
    assert (task.machine, task.tools) == (machine, tools)


@pytest.mark.parametrize(
    "columns",
    ["Machine time\na,1,4", "Machine (s)\na,1,4", "M/C\na,1,0.4", "Machine,Hand\na,1,4,2"],
)
def test_a_machine_s_time_is_no_machine(planner, columns):
    assert machines(planner.read(f"Task,Work,{columns}\n", columns={"duration": "Work"})) == [""]


@pytest.mark.parametrize(
    ("content", "fault"),
    [("M/C,M/C\na,1,x,y", "may each be the machine"), ("Machine\na,1,#N/A", "the error #N/A")],
)
def test_the_column_stops_the_read_only_under_a_limit(planner, content, fault):
    assert graph(planner.read(f"Task,Time,{content}\n")) == {"a": (1, [])}
    assert fault in planner.fault(f"Task,Time,{content}\n", max_machines=2)


def test_a_list_of_machines_below_the_table_is_no_task(planner):
    assert machines(planner.read("Op,Machine,SMV\n1,SNLS,0.4\n,Iron,\n")) == ["SNLS"]


def test_two_spellings_of_a_machine_are_pointed_out(planner):
    planner.read("Op,Machine,SMV\n1,SNLS,0.4\n2,snls,0.5\n")
    assert "count as two machines" in planner.notes


@pytest.mark.parametrize("name", ["Max machines", "Machines per operator", "Maschinen pro Werker"])
def test_the_limit_is_a_whole_number_among_the_settings(planner, name):
    tasks = [["Task", "Time"], ["a", 1]]
    assert planner.read(workbook(Tasks=tasks, Settings=[[name, 2]])).max_machines_per_worker == 2
    assert "whole number" in planner.fault(workbook(Tasks=tasks, Settings=[[name, 1.5]]))


def test_machines_are_written_and_read_back(planner):
    tasks = [
        {"id": name, "duration": 1, "machine": machine}
        for name, machine in zip("abc", ("1.5", "2", ""), strict=True)
    ]
    stations = [{"id": "1", "tools": ["press"]}]
    line = Line(cycle_time=9, max_machines_per_worker=1, tasks=tasks, stations=stations)
    write_line(line, "line.xlsx")
    assert read_line("line.xlsx") == line
    write_line(line, "line.csv")
    assert "max_machines_per_worker" in planner.notes
    assert "tasks[].machine" not in planner.notes
    assert read_line("line.csv", cycle_time=9).tasks == line.tasks
    write_line(line, "line.alb")
    assert "tasks[].machine" in planner.notes


def test_a_limit_without_a_column_is_pointed_out(planner):
    content = "Task,Time,Equipment\na,1,press\n"
    planner.read(content, max_machines=1)
    assert "--column machine=HEADER" in planner.notes
    line = planner.read(content, max_machines=1, columns={"machine": "Equipment"})
    assert (machines(line), "no effect" in planner.notes) == (["press"], False)
