"""Tables in the forms that planners keep: each is read rightly, or its advice is followed."""

import re
import shlex

import pytest
from table_files import graph, workbook

from taktline import InputError

ABCD = {"A": (5, []), "B": (7.5, ["A"]), "C": (4, ["A"]), "D": (9, ["B", "C"])}
NUMBERED = {"1": (5, []), "2": (7.5, ["1"]), "3": (4, ["1"]), "4": (9, ["2", "3"])}
UNLINKED = {name: (time, []) for name, (time, _) in ABCD.items()}
TIMES = "Task,Time\nA,5\nB,7.5\nC,4\nD,9\n"
ROWS = "A,5,\nB,7.5,A\nC,4,A\nD,9,B C\n"
SPACED = "A 5 -\nB 7.5 A\nC 4 A\nD 9 B, C\n"
BARS = "| A | 5 | - |\n| B | 7.5 | A |\n| C | 4 | A |\n| D | 9 | B, C |\n"
PLAN = [["Task", "Time"], ["A", 5], ["B", 7.5], ["C", 4], ["D", 9]]
FORM = [["Task", "Time", "Predecessors"], ["A", 5], ["B", 7.5, "A"], ["C", 4, "A"], ["D", 9, "B C"]]


def with_links(*cells, header="Predecessors", ids="ABCD"):
    rows = zip(ids, (5, 7.5, 4, 9), cells, strict=True)
    return f"Task\tTime\t{header}\n" + "".join(f"{a}\t{b}\t{c}\n" for a, b, c in rows)


def with_columns(header, *rows):
    return f"Task,{header}\n" + "".join(f"{a},{b}\n" for a, b in zip("ABCD", rows, strict=True))


def saved(content):
    return workbook(**content) if isinstance(content, dict) else content


SAME = {
    "spaced, unit": "Task Time (s) Predecessors\n" + SPACED,
    "spaced, bare unit": "Task Time in seconds Predecessors\n" + SPACED,
    "spaced, two words": "Task Task Time Immediate Predecessors\n" + SPACED,
    "spaced, all long": "Work Element Processing time [sec] Preceded by\n" + SPACED,
    "spaced, id": "Task ID Task time Immediate predecessor(s)\n" + SPACED,
    "spaced, capitals": "TASK TIME REQUIRED PREDECESSORS\n" + SPACED.replace(", ", " "),
    "spaced, no dash": "Task Time (min) Depends on\n" + SPACED.replace(" -", ""),
    "spaced, german": "Vorgang Dauer in Sek. direkte Vorgänger\n" + SPACED.replace("7.5", "7,5"),
    "spaced, italian": "Attività Tempo di ciclo Vincoli\n" + SPACED,
    "spaced, title": f"Door line, left\n\nTask Time (s) Predecessors\n{SPACED}Total 25.5\n",
    "spaced, links first": "Task Immediate predecessor Time (s)\nA - 5\nB A 7.5\nC A 4\nD B, C 9\n",
    "spaced, links apart": "Task Predecessors Time (s)\nA 5\nB A 7.5\nC A 4\nD B C 9\n",
    "spaced, described": "Task Description Time (s) Predecessors\n"
    "A Hang door 5 -\nB Fit glass 7.5 A\nC Fit 2 screws 4 A\nD Test 9 B, C\n",
    "spaced, side": "Task Time Side Predecessors\nA 5 L\nB 7.5 R A\nC 4 E A\nD 9 L B C\n",
    "spaced, units in cells": "Task Time Predecessors\nA 5 s -\nB 7.5 s A\nC 4 s A\nD 9 s B C\n",
    "spaced, comma": "Element Time, s Predecessor\n" + SPACED,
    "spaced, no header": SPACED,
    "aligned": "Task   Comes after   Name        Time (s)\n----   -----------   ----   ----\n"
    "A                    Hang door          5\nB      A             Fit glass        7.5\n"
    "C      A                                4\nD      B C           Test               9\n",
    "markdown": "| Task | Time (s) | Immediate predecessors |\n|---|--:|:-:|\n" + BARS,
    "markdown in prose": "The tasks of the line are these, in seconds:\n\n"
    f"| **Task** | **Time (s)** | **After** |\n| --- | --- | --- |\n{BARS}"
    "| **Total** | **25.5** | |\n\nThe cycle time is 60 s.\n",
    "grid": "+---+---+---+\n| Task | Task time | Pred |\n+===+===+===+\n" + BARS + "+---+---+\n",
    "box": "┌───┬───┐\n│ Task │ Time (s) │ Pred │\n├───┼───┤\n" + BARS.replace("|", "│"),
    "wiki": "||Task||Time (s)||Pred||\n" + BARS,
    "bars, no header": BARS,
    "bars, unknown header": "Attività | Durata (s) | Vincoli\n" + BARS.replace("\n| ", "\n")[2:],
    "bars and tabs": "Task\t| Time (s)\t| Pred\n" + ROWS.replace(",", "\t| "),
    "sideways": "Task,A,B,C,D\nTime (s),5,7.5,4,9\nPredecessors,-,A,A,B C\n",
    "sideways, total": "Door\n\n;A;B;C;D;Total\nVorgänger;;A;A;B,C;\nZeit;5;7,5;4;9;25,5\n",
    "sideways, spaced": "Task A B C D\nTask time (s) 5 7.5 4 9\nImmediate predecessors - A A B,C\n",
    "sideways, blocks": "Task,A,B\nTime,5,7.5\nPred,,A\n\nTask,C,D\nTime,4,9\nPred,A,B C\n",
    "sideways, italian": "Attività;A;B;C;D\nDurata;5;7,5;4;9\nVincoli;-;A;A;B,C\n",
    "sideways, workbook": {
        "Notes": [["Made by", "Kim"]],
        "Plan": [["Job", *"ABCD"], ["Time", 5, 7.5, 4, 9], ["Next", "B, C", "D", "D", "end"]],
    },
    "json lists": with_links("[]", '["A"]', '["A"]', '["B", "C"]'),
    "python lists": with_links("[]", "['A']", "('A',)", "{'B', 'C'}"),
    "bare lists": with_links("[ ]", "[A]", "(A)", "[B C]"),
    "unquoted lists": "Task,Time,Pred\nA,5,[]\nB,7.5,[A]\nC,4,[A]\nD,9,[B, C]\n",
    "and": with_links("None.", "A", "A", "B and C"),
    "ampersand": with_links("(none)", "A", "A", "B & C"),
    "plus": with_links("\u2014\u2014", "a", "a", "b+c"),
    "und": with_links("Start", "A", "A", "B und C"),
    "range": with_links("_", "A", "A", "B-C"),
    "end": with_links("B, and C", "D", "d", "END", header="Successors"),
    "italian": "Attività,Durata,Vincoli\n" + ROWS,
    "polish, reordered": "Czas [s];Poprzedniki;Zadanie\n5;brak;A\n7,5;A;B\n4;A;C\n9;B,C;D\n",
    "dutch, successors": "Taak,Tekst,Tijd,Opvolgers\nA,x,5,B C\nB,y,7.5,D\nC,z,4,D\nD,w,9,\n",
    "chinese, titled": "节拍,60\n工序,时间,紧前工序\n"
    + ROWS.replace("5,\n", "5,无\n") + "合计,25.5,\n",
    "turkish, with a unit": "Görev,Süre (s),Adet,Öncül\nA,5,2,\nB,7.5,1,A\nC,4,8,A\nD,9,1,B C\n",
    "figure above, no header": "Cycle time,60\n\n" + ROWS + "Total,25.5,\n",
    "following": "Task Time Immediate Following Tasks\nA 5 B, C\nB 7.5 D\nC 4 D\nD 9 -\n",
    "plurals": "Activities,Activity times,Immediately preceding activities\n" + ROWS,
    "seq": "Seq. No,Durations,Tasks that must precede\n" + ROWS,
    "preceded": "Work elements,Processing times (s),Must be preceded by\n" + ROWS,
    "must precede": with_links("B C", "D", "D", "", header="Must precede"),
    "figures above": "Takt time,60,Demand,400,Step,Door,Cycle time,55\nTask,Time,Pred\n" + ROWS,
    "block above": "Process,Takt time,Demand,Area\nDoor,60,400,B\n\nTask,Time,Pred\n" + ROWS,
    "footer": {
        "Plan": [*FORM, ["Total", 25.5], ["Remarks:"], ["Check torque", None, "daily"], [],
                 ["Prepared by", "Kim", "Approved by"], [None, "May", "2026"], ["Rev.", 3]]
    },
    "footer, figures": {"Plan": [*FORM, ["Total", 25.5], ["Line efficiency", 0.85], [], [None, 3]]},
    "footer, unnamed total": {"Plan": [*FORM, [None, 25.5], ["Engineer", "Manager"]]},
    "footer, lettered": {"Plan": [*FORM, ["Total", 25.5], ["A", None, "Wear gloves"]]},
    "footer, no total": {"Plan": [*FORM, [], ["Checked by", "Date"], ["Kim Lee", "2026-01-02"]]},
    "spare rows": {"Plan": [*FORM[:3], [None, 0], *FORM[3:], ["-", 0], [None, "#DIV/0!"]]},
    "spare rows of zeros": "Task,Time,Pred\n" + ROWS + "0,0.00,0\n0,0.00,0\nTotal,25.5,\n",
    "arrows": {"Plan": PLAN, "Precedence": [["A -> B"], ["A→C"], ["B, C --> D"]]},
    "chains": {"Plan": PLAN, "Links": [["Relation"], ["A > B > D"], ["D <- C <- A"]]},
    "pairs": {"Plan": PLAN, "Arcs": [["Arcs of the line"], ["(A,B)"], ["A-C"], ["B D"], ["c;d"]]},
    "pairs, later first": {
        "Plan": PLAN,
        "Precedence": [["Task, Predecessor"], ["B,A"], ["C,A"], ["D,B"], ["D,C"]],
    },
    "pairs, named": {
        "Plan": PLAN,
        "Precedence": [["Predecessor-Successor"], ["A-B"], ["A-C"], ["B-D"], ["C-D"]],
    },
    "pairs, numbered": {
        "Plan": PLAN,
        "Precedence": [["No", "Arc"], [1, "A,B"], [2, "A,C"], [3, "B,D"], [4, "C,D"]],
    },
    "arcs beside": "Task,Time,,From,To\nA,5,,C,D\nB,7.5,,A,B\nC,4,,B,D\nD,9,,A,C\n",
    "matrix with a corner": "From\\To,Time,A,B,C,D\nA,5,,x,x,\nB,7.5,,,,x\nC,4,,,,x\nD,9,,,,\n",
}  # fmt: skip


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_form_changes_nothing(planner, content):
    assert graph(planner.read(saved(content))) == ABCD


NUMBERS = {
    "lists": with_links("[]", "[1]", "[1.0]", "[2,3]", ids="1234"),
    "italian": "Fase;Durata;Vincoli\n1;5;0\n2;7,5;1\n3;4;1\n4;9;2,3\n",
    "spaced": "Task no. Task time Immediate predecessors\n1 5\n2 7.5 1\n3 4 1\n4 9 2 3\n",
    "spaced, station": "Task Time Station Predecessors\n1 5 1\n2 7.5 1 1\n3 4 2 1\n4 9 2 2 3\n",
    "sideways": "Task,1,2,3,4\nTime,5,7.5,4,9\nPredecessors,,1,1,2 3\n",
    "sideways, unknown": "Taak,1,2,3,4\nTijd,5,7.5,4,9\nVoorgangers,,1,1,2 3\n",
    "counts": "Task,Time,Pred,Number of successors,Following tasks\n"
    "1,5,,3,3\n2,7.5,1,1,1\n3,4,1,1,1\n4,9,2 3,0,0\n",
    "by row": "Name,Time,Predecessors\nFit,5,\nScrew,7.5,1\nFit,4,1\nScrew,9,2 3\n",
    "pairs as numbers": {
        "Plan": [PLAN[0], [1, 5], [2, 7.5], [3, 4], [4, 9]],
        "Precedence": [[1.2], [1.3], [2.4], [3.4], ["-1,-1"]],
    },
}


@pytest.mark.parametrize("content", NUMBERS.values(), ids=NUMBERS)
def test_numbers_as_ids_change_nothing(planner, content):
    assert graph(planner.read(saved(content))) == NUMBERED


@pytest.mark.parametrize(
    ("ids", "cells", "expected"),
    [
        ("A B C D", ["A-C"], "A B C"),
        ("A C B D", ["A to C"], "A B C"),
        ("OP5 OP10 OP20 OP30", ["op5 \u2013 OP20, OP30"], "OP5 OP10 OP20 OP30"),
        ("cut sew iron", ["cut..iron"], "cut sew iron"),
        ("A B C A-C", ["A-C"], "A-C"),
        ("A B C D", ["A-B-D", "A-C"], "A C"),
        ("A B E", ["A e B"], "A B"),
        ("end x", ["end"], "end"),
        ("a A", ["A"], "A"),
    ],
)
def test_a_range_is_read_unless_it_is_an_id_or_a_list(planner, ids, cells, expected):
    rows = [f"{name};1;" for name in ids.split()] + [f"z{cell};1;{cell}" for cell in cells]
    line = planner.read("\n".join(["id;time;pred", *rows]))
    assert line.tasks[-1].predecessors == expected.split()
    assert ("a range such as" in planner.notes) == (len(expected.split()) > 2)


TIMED = {
    "standard": with_columns("Time,Rating,Std. time", "4,1,5", "6,1,7.5", "3,1,4", "8,1,9"),
    "smv": with_columns("Observed time,Normal time,SMV", "4,4,5", "6,7,7.5", "3,3,4", "8,8,9"),
    "short": with_columns("Time,Allowance,ST", "4,1,5", "6,1,7.5", "3,1,4", "8,1,9"),
    "spanish": with_columns("Tiempo,Tiempo estándar", "4,5", "6,7.5", "3,4", "8,9"),
    "normal": with_columns("Time,Rating,Basic time", "4,1,5", "6,1,7.5", "3,1,4", "8,1,9"),
    "readings": with_columns("1,2,3,Average", "4,5,6,5", "7,8,7.5,7.5", "3,3,6,4", "9,9,9,9"),
    "sum": with_columns("Manual time,Walk time,Total time", "4,1,5", "6,1.5,7.5", "4,,4", "8,1,9"),
    "same twice": with_columns("Time (s),SMV", "5,0.083", "7.5,0.125", "4,0.067", "9,0.15"),
    "machine's number": with_columns("Time,Machine", "5,11", "7.5,12", "4,11", "9,14"),
    "yes and no": with_columns("Time,Manual", "5,1", "7.5,0", "4,1", "9,1"),
    "figures above": "Takt,60\nDemand,400\n" + TIMES.replace("Task,", "Fase,Standard "),
    "distance": with_columns("Time,Walk (m)", "5,11", "7.5,12", "4,11", "9,14"),
    "least and most": with_columns("Time (s),Min,Max", "5,4,6", "7.5,7,8", "4,4,4", "9,8,9"),
    "pieces": with_columns("Time,Unit", "5,pcs", "7.5,m", "4,pcs", "9,set"),
    "machines": with_columns("Time,Equipment", "5,press", "7.5,", "4,by hand", "9,press"),
    "frequency": with_columns("Time,Frequency", "1.25,4", "2.5,3x", "4,1", "9,"),
}


@pytest.mark.parametrize("content", TIMED.values(), ids=TIMED)
def test_the_right_time_is_taken(planner, content):
    assert graph(planner.read(content)) == UNLINKED


def followed(planner, content, choice=0, **keywords):
    """Reads again with flags from the refusal: of each sentence, the first or `choice` run."""
    message = planner.fault(saved(content), **keywords)
    columns = {}
    for sentence in re.split(r"(?<=\.) (?=[A-Z])", message):
        runs = re.findall(r"(?:--(?:column|total-volume) [\w=-]+ ?)+", sentence)
        words = shlex.split(runs[min(choice, len(runs) - 1)]) if runs else []
        for flag, value in zip(words[::2], words[1::2], strict=True):
            if flag == "--total-volume":
                keywords["total_volume"] = float(value)
            else:
                columns.setdefault(value.partition("=")[0], []).append(value.partition("=")[2])
    return message, planner.read(saved(content), **keywords | {"columns": columns})


MATRIX = ["0,1,1,0", "0,0,0,1", "0,0,0,1", "0,0,0,0"]
BESIDE = [f"{time},{marks}" for (time, _), marks in zip(ABCD.values(), MATRIX, strict=True)]
GRID = [[None, *"ABCD"], ["A"], ["B", "x"], ["C", "X"], ["D", None, "x", "x"]]
PARTS = ["4,1", "6,1.5", "4,", "-,9"]
ADVICE = [
    (with_columns("Time,A,B,C,D", *BESIDE), "matrix", 0, ABCD),
    (with_columns("Time,A,B,C,D", *BESIDE), "matrix", 2, UNLINKED),
    (with_columns("Time,T1,T2,T3,T4", *BESIDE), "matrix", 0, ABCD),
    (with_columns("Time,B,C,D", "5,1,1,", "7.5,,,1", "4,,,1", "9,,,") + "Total,25.5,1,1,2",
     "matrix", 0, ABCD),
    ("Task,Time,1,2,3,4\n" + "".join(f"{at},{row}\n" for at, row in enumerate(BESIDE, 1)),
     "matrix", 0, NUMBERED),
    ("".join(f"{at},{row}\n" for at, row in enumerate(BESIDE, 1)), "matrix", 0, NUMBERED),
    (with_columns("Time,Predecessors,,,\n,,A,B,C,D", *BESIDE), "matrix", 0, ABCD),
    (",,A,B,C,D\n" + with_columns("Time,,,,", *BESIDE), "matrix", 0, ABCD),
    (with_columns("Time,T1,T2,T3,T4", *BESIDE) + "Total,25.5\n", "matrix", 0, ABCD),
    ({"Plan": PLAN, "Sheet2": GRID}, "matrix", 1, ABCD),
    ({"Plan": PLAN, "Precedence": [row.split(",") for row in MATRIX]}, "matrix", 0, ABCD),
    (with_columns("Machine time,Handling", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Work time,Walk", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Time (s),Walk (s)", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Handzeit,Maschinenzeit", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Manual (s),Machine (s)", *PARTS), "add", 2, UNLINKED),
    (with_columns("Process time,Load/unload", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Manual time,Auto", *PARTS), "a part", 0, UNLINKED),
    (with_columns("Time,", "Hand,Machine", *PARTS[:3]).replace("A,H", ",H"), "a part", 0,
     {"B": (5, []), "C": (7.5, []), "D": (4, [])}),
    (with_columns("Time,Machine time", "5,20", "7.5,0", "4,3", "9,0"), "alone", 1, UNLINKED),
    (with_columns("Time,Unit", "5,s", "0.125,min", "4,Sec.", "9,s"), "one unit", 0, UNLINKED),
    (with_columns("Zeit,", "5,s", "0.125,Min", "4,s", "9,s"), "one unit", 0, UNLINKED),
    (with_columns("Min,Sec", "0,5", "0.1,1.5", ",4", "0,9"), "one unit", 0, UNLINKED),
    (with_columns("Time (min),Seconds", "0,5", "0.125,", ",4", "0,9"), "one unit", 0, UNLINKED),
    ("A,5,0.7\nB,7.5,1.2\nC,4,2\nD,9,0.4\n", "no header", 0, UNLINKED),
    ("A 5 L\nB 7.5 R\nC 4 E\nD 9 L\n", "no header", 0, UNLINKED),
    ("A,Hang,5,\nB,Fit,7.5,left\nC,Fit,4,right\nD,Test,9,\n", "no header", 0, UNLINKED),
    ("1,5,2\n2,7.5,1\n3,4,1\n4,9,3\n", "no header", 0,
     {n: (t, []) for n, (t, _) in NUMBERED.items()}),
    ("A,5,L,\nB,7.5,R,A\nC,4,L,A\nD,9,R,B C\n", "no header", 0, ABCD),
    ("1 5\n2 7.5 1\n3 4 1\n4 9 2 3\n", "no header", 0, NUMBERED),
    ("Fase,Durata,Pezzi,Vincoli\nD,9,2,B C\nA,5,1,\nB,7.5,3,A\nC,4,1,A\n", "Vincoli", 0, ABCD),
    (with_links("", "A", "A", "B C", header="Not with"), "Not with", 2, UNLINKED),
    ("Task,Time,Pred\n" + ROWS + "Total,25.5,\nBench height,90,\n", "last_row", 0, ABCD),
    (with_columns("Time,Freq,Standard time", "1,4,5", "3,2,7.5", "3,1,4", "8,1,9"),
     "includes", 1, UNLINKED),
    (with_columns("Time,Frequency", "5,100", "7.5,30", "4,100", "9,50"), "shares", 1, UNLINKED),
]  # fmt: skip


@pytest.mark.parametrize(("content", "word", "choice", "expected"), ADVICE)
def test_advice_works_when_it_is_followed(planner, content, word, choice, expected):
    message, line = followed(planner, content, choice)
    assert word in message
    assert graph(line) == expected


@pytest.mark.parametrize(
    ("content", "columns", "unit"),
    [
        (with_columns("Time,Unit", "5,min", "7.5,min", "4,minutes", "9,min"), {}, "min"),
        (TIMES.replace("Time\n", "Time\n,[min]\n"), {}, "min"),
        (with_columns("Min,Sec", "0,5", "0.1,1.5", ",4", "0,9"), {"duration": ["B", "C"]}, "s"),
    ],
)
def test_the_unit_of_the_times_is_passed_on(planner, content, columns, unit):
    line = planner.read(content, columns=columns, cycle_time="2min")
    assert (graph(line), line.cycle_time) == (UNLINKED, {"min": 2, "s": 120}[unit])


def test_a_row_that_equals_the_sum_above_is_a_task_where_no_row_has_a_name(planner):
    line = planner.read("Station,Time\n1,4\n1,5\n1,9\nTotal,18\n2,3\n")
    assert [task.duration for task in line.tasks] == [4, 5, 9, 3]


def test_tasks_that_run_across_may_be_named_as_headers_are(planner):
    assert graph(planner.read("Job,n,s,t\nTime,1,2,3\n")) == {
        "n": (1, []),
        "s": (2, []),
        "t": (3, []),
    }


def test_columns_that_are_added_are_added_exactly_and_in_the_total_too(planner):
    content = "Task,Sew,Turn\na,0.1,0.2\nb,1,\nTotal,1.1,0.2\n"
    line = planner.read(content, columns={"duration": ["Sew", "Turn", "B"]})
    assert graph(line) == {"a": (0.3, []), "b": (1, [])}
    assert '"Sew" + "Turn" as duration' in planner.notes
    assert "Name one" in planner.fault(content, columns={"zone": ["Sew", "Turn"]})


def test_a_frequency_is_a_count_or_a_share(planner):
    often, seldom = planner.read("Task,Time,Frequency,Ergo\na,0.1,3,2\nb,8,1/4,2\n").tasks
    assert (often.duration, often.ergonomic_score, often.HasField("proportion")) == (0.3, 6, False)
    assert (seldom.duration, seldom.ergonomic_score, seldom.proportion) == (8, 2, 0.25)
    assert planner.read("Task,Time,Frequency %\na,8,4\n").tasks[0].proportion == 0.04


def test_a_machine_is_a_tool_only_where_stations_list_tools(planner):
    content = "Task,Time,Machine\na,1,press\n"
    assert planner.read(content, stations=2).tasks[0].tools == []
    assert planner.read(content.replace("Machine", "Resource"), stations=2).tasks[0].tools == []
    assert '"Resource" is left out' in planner.notes
    line = planner.read(content, stations=2, station_tools={"2": ["press"]})
    assert line.tasks[0].tools == ["press"]


@pytest.mark.parametrize(
    ("content", "keywords"),
    [
        ("Station,Element,Time\n1,Fetch,5\n1,Screw,7\nTotal,,12\n2,Fetch,4\n", {}),
        ("No,Description,Time\n1,Fetch,5\n2,Screw,7\n1,Fetch,4\n", {}),
        ("Op,Description,Time\n10,Fetch,5\n,Screw,7\n,Fetch,4\n".replace("10", ""), {}),
        ("Operator,What,Time,Predecessors\nKim,Fetch,5,-\nKim,Screw,7,-\nMay,Fetch,4,-\n", {}),
        ("Postazione;Attività;Durata\n1;Fetch;5\n1;Screw;7\n2;Fetch;4\n", {}),
        ("id,Name,Time\nx,Fetch,5\nx,Screw,7\ny,Fetch,4\n", {"columns": {"id": ""}}),
    ],
)
def test_rows_without_usable_ids_are_numbered(planner, content, keywords):
    tasks = [(t.id, t.description, t.duration) for t in planner.read(content, **keywords).tasks]
    assert tasks == [("1", "Fetch", 5), ("2", "Screw", 7), ("3", "Fetch", 4)]
    assert "numbered from 1" in planner.notes


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            with_columns("Time,Setup time", "5,1", "7.5,1", "4,2", "9,1"),
            '"Setup time" are not used',
        ),
        (with_links("B C", "D", "D", "", header="After"), "--column successors=C"),
        (with_links("", "A", "X", "B Y", header="Vincoli"), '"Vincoli" looks like precedence'),
        (with_columns("Time,Rating", "5,90%", "7.5,1", "4,1", "9,1"), 'without "Rating"'),
        (with_columns("Time,Pred,Also", "5,,", "7,A,", "4,A,B", "9,B,C"), '"Also" looks like prec'),
        (
            with_columns("Time,Do before", "5,", "7,paint", "4,", "9,"),
            '"Do before" looks like prec',
        ),
        (
            with_columns("Time,Pred,A,B", "5,,0,1", "7,A,0,0", "4,,0,0", "9,,0,0"),
            "precedence matrix",
        ),
    ],
)
def test_an_unused_column_of_times_or_precedence_is_pointed_out(planner, content, expected):
    planner.read(content)
    assert expected in planner.notes


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (with_links("", "A", "A", "B and X"), 'row 5: task "D" follows "X"'),
        (with_links("", "A", "A", "['B', 'X']"), 'row 5: task "D" follows "X"'),
        (with_links("", "A", "A", "A-X"), 'follows "A-X"'),
        ("id,time,pred\nab,1,\nAB,1,\nc,1,Ab\n", 'follows "Ab"'),
        ("A,5,\nB,7,A\nC,4,A\nD,9,X\n", 'row 4: task "D" follows "X"'),
        ("Task,A,B,C,D\nTime,5,x,4,9\n", 'column C: column "Time" holds "x"'),
        ("Task,Time\nP1,5\nP2,7\nTotal,12\nP3,\n", 'task "P3" has no duration'),
        ("Task,Name,Time\nP1,Fit,5\n,Screw,0\nP3,Test,1\n", "row 3: this task has no id"),
        ("Task,Time,Pred\nFit,5,\nFit,7,\nTest,4,Fit\n", "Rename one"),
        ("Task,Time\n1,4\n2,5\nArcs\n1,2\n", "Rename one"),
        (with_columns("Time,Standard time", "4,5", "6,#REF!", "3,4", "8,9"), "the error #REF!"),
        ({"Plan": [["Task", "Time", "SMV"], ["A", 5, "=B2*1.1"]]}, "no saved value"),
        ("Fase;Durata;Vincoli\nA;5;-\nB;7;A\nC;4;X\n", 'task "C" follows "X"'),
        ("Task,Cost\nA,5\nB,7\n", "no column is known for the duration"),
        (with_columns("Time,Unit", "5,", "0.1,min", "4,", "9,"), "row 2"),
        ({"Plan": PLAN, "Precedence": [["A;B"], ["A;B;C"]]}, 'row 2: "A;B;C" is not a pair'),
        ({"Plan": PLAN, "Precedence": [["A;X"], ["A;B"]]}, 'row 1: task "A" precedes "X"'),
    ],
)
def test_a_slip_is_still_a_fault(planner, content, expected):
    assert expected in planner.fault(saved(content))


@pytest.mark.parametrize(
    "arcs",
    [
        "From,To\nA,B\nA,C\nB,D\nC,D\n",
        "A;B\nA;C\nB;D\nC;D\n",
        "A B\nA C\nB D\nC D\n",
        "Successor\tPredecessor\nB\tA\nC\tA\nD\tB\nD\tC\n",
        "Task,Predecessors\nA,-\nB,A\nC,A\nD,B & C\n",
        "From task To task\nA B\nA C\nB D\nC D\n",
        "A -> B\nA -> C\nB, C -> D\n",
        "(A, B)\n(A, C)\n(B, D)\n(C, D)\n",
        "A-B\nA-C\nB-D\nC-D\n",
        "From/To,A,B,C,D\n" + "".join(f"{a},{b}\n" for a, b in zip("ABCD", MATRIX, strict=True)),
        {"Notes": [["Kim"]], "Graph": [["Von", "Nach"], ["A", "B C"], ["B C", "D"]]},
    ],
)
def test_the_arcs_may_be_in_a_second_file(planner, arcs):
    path = planner.save(saved(arcs), "arcs.dat")
    assert graph(planner.read(TIMES, precedence=path)) == ABCD


@pytest.mark.parametrize(
    ("arcs", "expected"),
    [
        ("From,To\nA,X\n", 'arcs.csv, row 2: task "A" precedes "X"'),
        ("From,To\nX,A\n", 'arcs.csv, row 2: task "A" follows "X"'),
        ("From,To\nA,#REF!\n", "arcs.csv, row 2: column"),
        ("i,j\nA,B\n", "arcs.csv, row 1: which column comes before which?"),
        ("\n", "arcs.csv: the file is empty."),
    ],
)
def test_a_fault_in_the_second_file_names_that_file(planner, arcs, expected):
    assert planner.fault(TIMES, precedence=planner.save(arcs, "arcs.csv")).startswith(expected)


def test_a_second_file_that_is_missing_is_named(planner):
    with pytest.raises(InputError, match=r"^gone\.csv: the file cannot be read"):
        planner.read(TIMES, precedence="gone.csv")
