"""Cycle times as people say them, and precedence from the order of the rows."""

import json
from datetime import time

import pytest
from table_files import graph, workbook

from taktline import read_line

TIMES = (0.4, 0.5, 0.3)
PLAIN = "id,time\na,30\nb,40\nc,35\n"


def table(header, times=TIMES):
    return f"id,{header}\n" + "".join(f"t{at},{each}\n" for at, each in enumerate(times))


def book(*setting, header="Time (s)", times=(30, 40, 35), more=()):
    tasks = [["id", header], *([f"t{at}", each] for at, each in enumerate(times))]
    return workbook(Tasks=tasks, Settings=[setting, *more])


SECONDS = {
    45: ["45s", "45 Sek.", " 45 SECONDS ", "0,75 min", "45 s/pc", "45 s per unit", "４５秒"],
    90: ["1:30", "0:01:30", "1:30 min", "1.5 min", "1m30s", "1 min 30 s", "1min30", "150 cmin"],
    54: [
        *("7.5h/500", "7,5 h / 500", "7:30h/500", "7:30:00/500", "7h30/500", "450 min / 500 pcs"),
        *("7 h 30 min / 500", "500/7.5h", "500 units in 7.5 hours", "27 000 s / 500", "1500 TMU"),
    ],
    48: ["75/h", "75 per hour", "75 pcs/hr", "75 an hour", "75 UPH", "75jph", "75 Stück pro Std."],
    22.5: ["7.5h/1,200", "7,5h/1.200", "7.5h/1 200"],
    67.5: ["1.125 min"],
    30: ["2/min"],
}


@pytest.mark.parametrize(
    ("text", "seconds"), [(text, seconds) for seconds in SECONDS for text in SECONDS[seconds]]
)
def test_a_takt_is_put_in_the_unit_of_the_table(planner, text, seconds):
    assert planner.read(table("Time (s)"), cycle_time=text).cycle_time == seconds
    assert planner.read(table("Time (min)"), cycle_time=text).cycle_time == seconds / 60
    assert f"is {seconds / 60:g} min." in planner.notes


@pytest.mark.parametrize(
    ("content", "keywords", "cycle"),
    [
        (table("time", ["0.4 min", "0.5 min"]), {}, 1.5),
        (table("Time (min)", ["0:24", "0:30"]), {}, 90),
        (table("Time (1/100 min)"), {}, 150),
        (table("Time (TMU)"), {}, 2500),
        (table("Time (h)"), {}, 0.025),
        (table("SMV"), {}, 1.5),
        (table("SMV (sec)"), {}, 90),
        (table("Operator's time"), {"time_unit": "min"}, 1.5),
        (table("time"), {"time_unit": "Minutes"}, 1.5),
        (book("time_unit", "minutes", header="time"), {}, 1.5),
        (book("cycle_time", "75/h", header="time", times=[(1, '0.0 "min"')]), {}, 1.5),
    ],
    ids=range(11),
)
def test_the_unit_may_stand_anywhere(planner, content, keywords, cycle):
    assert planner.read(content, cycle_time="90s", **keywords).cycle_time == cycle


def test_every_format_takes_a_takt(planner):
    line = {"time_unit": "min", "cycle_time": 9, "tasks": [{"id": "a", "duration": 0.5}]}
    assert planner.read(json.dumps(line), "t.json", cycle_time="45s").cycle_time == 0.75
    in2 = "2\n3\n4\n1,2\n-1,-1\n"
    assert planner.read(in2, "t.in2", cycle_time="600/h", time_unit="s").cycle_time == 6


def test_a_takt_without_a_unit_is_in_that_of_the_tasks(planner):
    assert planner.read(table("time"), cycle_time="480/600").cycle_time == 0.8
    assert '"480/600" is 0.8. That takes the working time' in planner.notes
    assert planner.read(table("time"), cycle_time="0,8").cycle_time == 0.8


def test_a_takt_is_never_rounded_up(planner):
    assert planner.read(table("Time (min)"), cycle_time="40s").cycle_time == 0.666666
    assert "0.666666 min, rounded down" in planner.notes
    # In floating point, 0.7 / 7 is just below 0.1.
    assert planner.read(table("time"), cycle_time="0.7/7").cycle_time == 0.1


@pytest.mark.parametrize(
    ("header", "text", "advice", "answer", "cycle"),
    [
        ("time", "45s", "--time-unit min", {"time_unit": "min"}, 0.75),
        ("time", "1:30", "--time-unit s", {"time_unit": "s"}, 90),
        ("time", "75/h", "--time-unit s", {"time_unit": "s"}, 48),
        ("Time (s)", "7:30/500", "7:30h", {"cycle_time": "7:30h/500"}, 54),
        ("Time (s)", "8h/1,200", "Write 1200 or 1,2.", {"cycle_time": "8h/1200"}, 24),
        ("Time (s)", "8h/1.200", "Write 1200 or 1.2.", {"decimal": "."}, 24000),
        ("Time (s)", "1,125min", "1,1250", {"cycle_time": "1,1250min"}, 67.5),
        ("Time (s)", "500 per shift", "7.5h/500", {"cycle_time": "7.5h/500"}, 54),
        ("Time (h)", "1:30", "1:30h", {"cycle_time": "1:30h"}, 1.5),
    ],
)
def test_a_question_has_an_answer_that_works(planner, header, text, advice, answer, cycle):
    assert advice in planner.fault(table(header), cycle_time=text)
    assert planner.read(table(header), **{"cycle_time": text} | answer).cycle_time == cycle


@pytest.mark.parametrize(
    "text",
    [
        *("", "fast", "s", "-45s", "45 kg", "1:75", "8h/0", "0/h", "8h/30min", "1/2/3", "8h/"),
        *("30s 1min", "1 2", "1.2.3s", "½ min", "0s", "1e999s", "9" * 50 + "h", "9" * 5000 + "s"),
    ],
    ids=lambda text: text[:12],
)
def test_what_is_no_takt_is_one_fault_of_the_keyword(planner, text):
    assert planner.fault(table("Time (s)"), cycle_time=text).startswith("cycle_time: ")


@pytest.mark.parametrize("unit", ["weeks", "min", 60])
def test_a_unit_that_is_none_or_against_the_table_is_refused(planner, unit):
    assert planner.fault(table("Time (s)"), time_unit=unit).startswith("time_unit: ")


@pytest.mark.parametrize(
    ("setting", "seconds"),
    [
        (("Takt", 50), 50),
        (("Takt", "1.5 min"), 90),
        (("Takt", "7.5h/500"), 54),
        (("Takt", "75/h"), 48),
        (("Takt", "27000/500"), 54),
        (("Takt", (time(0, 1, 30), "mm:ss")), 90),
        (("Takt (min)", 1.5), 90),
        (("Takt (min)", "1:30"), 90),
        (("Takt (min)", "450/500"), 54),
        (("Takt (pcs/h)", 75), 48),
        (("Takt", 1.5, "min"), 90),
        (("Takt", 75, "pcs/h"), 48),
        (("Takt", 50, "ask Kim"), 50),
        (("Takt", (1.5, '0.0 "min"')), 90),
        (("Takt", (75, '0 "pcs/h"')), 48),
    ],
    ids=str,
)
def test_a_workbook_takes_a_takt_as_its_setting(planner, setting, seconds):
    assert planner.read(book(*setting)).cycle_time == seconds


def test_a_setting_alone_may_name_the_unit_of_a_workbook(planner):
    assert planner.read(book("Takt", "1:00", header="time")).cycle_time == 60
    assert "taken to be in s too" in planner.notes


@pytest.mark.parametrize(("takt", "seconds"), [("1.5 min", 90), ("75/h", 48)])
def test_a_setting_asks_for_a_unit_that_it_cannot_assume(planner, takt, seconds):
    content = book("Takt", takt, header="time")
    fault = planner.fault(content)
    assert '"Settings", row 1' in fault
    assert "--time-unit s" in fault
    assert planner.read(content, time_unit="s").cycle_time == seconds
    assert planner.read(content, cycle_time=50).cycle_time == 50


def test_a_cycle_with_room_for_all_work_gets_a_warning(planner):
    planner.read(PLAIN, cycle_time=105)
    assert "one worker has time for everything" in planner.notes
    planner.read(PLAIN, cycle_time=104)
    assert "one worker" not in planner.notes


def test_the_commands_take_a_takt_and_the_order_of_the_rows(planner, run):
    planner.save(PLAIN)
    asked = run("convert t.csv out.json --cycle-time 75/h")
    assert (asked.exit_code, asked.stderr.count("error: --cycle-time: ")) == (2, 1)
    assert run("convert t.csv out.json --cycle-time 75/h --time-unit s --in-order").exit_code == 0
    line = read_line("out.json")
    assert (line.cycle_time, line.time_unit, line.tasks[2].predecessors) == (48, "s", ["b"])


def test_a_second_file_of_arcs_is_for_the_line_alone(planner, run):
    planner.save(PLAIN)
    planner.save("from,to\na,b\n", "arcs.csv")
    planner.save("task,station,worker,start\nb,1,1,0\na,2,1,0\nc,3,1,0\n", "balance.csv")
    assert run("check t.csv balance.csv --cycle-time 60").exit_code == 0
    assert run("check t.csv balance.csv --cycle-time 60 --precedence arcs.csv").exit_code == 1


def test_a_second_file_of_arcs_is_not_dropped_beside_json(planner):
    line = json.dumps({"tasks": [{"id": "a", "duration": 1}]})
    assert "--precedence goes with a table" in planner.fault(line, "t.json", precedence="arcs.csv")


def test_each_row_may_follow_the_row_before(planner):
    planner.read(PLAIN)
    assert "--in-order" in planner.notes
    line = planner.read(PLAIN + "Total,105\n", in_order=True)
    assert graph(line) == {"a": (30, []), "b": (40, ["a"]), "c": (35, ["b"])}
    assert "--in-order" not in planner.notes


def test_the_order_of_the_rows_adds_to_precedence_that_agrees(planner):
    content = "id,time,pred\na,1,\nb,1,a\nc,1,a\n"
    planner.read(content)
    assert "--in-order" not in planner.notes
    line = planner.read(content, in_order=True)
    assert graph(line) == {"a": (1, []), "b": (1, ["a"]), "c": (1, ["a", "b"])}
    assert "the file's own precedence" in planner.notes


def test_the_order_of_the_rows_is_refused_against_precedence(planner):
    fault = planner.fault("id,time,pred\na,1,\nb,1,c\nc,1,a\n", in_order=True)
    assert 'row 3: task "b" follows "c", which comes later' in fault
