"""Tables with spaces or bars between the cells."""

import pytest
from table_files import graph
from table_forms import (
    ABCD,
    NUMBERED,
    ROWS,
    saved,
)

SPACED = "A 5 -\nB 7.5 A\nC 4 A\nD 9 B, C\n"
BARS = "| A | 5 | - |\n| B | 7.5 | A |\n| C | 4 | A |\n| D | 9 | B, C |\n"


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
    "spaced, station": "Task Time (s) Station Pred\nA 5 1\nB 7.5 1 A\nC 4 2 A\nD 9 3 B, C\n",
    "spaced, remarks": "Task Time Predecessors Remarks\nA 5 - with care\n"
    "B 7.5 A\nC 4 A\nD 9 B, C last\n",
    "spaced, figures in names": "Op No Description Dauer in Sek. Zone Predecessors\n"
    "A Test 5 1 none\nB Fit 2 screws 7.5 2 A\nC Test 4 3 A\nD Hang door 9 3 B, C\n",
    "aligned, station": "Task  Task Time  Station  Pred\nA     5          1        -\n"
    "B     7.5        3        A\nC     4          3        A\nD     9          2        B, C\n",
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
    "following": "Task Time Immediate Following Tasks\nA 5 B, C\nB 7.5 D\nC 4 D\nD 9 -\n",
}  # fmt: skip


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_form_changes_nothing(planner, content):
    assert graph(planner.read(saved(content))) == ABCD


NUMBERS = {
    "spaced": "Task no. Task time Immediate predecessors\n1 5\n2 7.5 1\n3 4 1\n4 9 2 3\n",
    "spaced, station": "Task Time Station Predecessors\n1 5 1\n2 7.5 1 1\n3 4 2 1\n4 9 2 2 3\n",
}  # fmt: skip


@pytest.mark.parametrize("content", NUMBERS.values(), ids=NUMBERS)
def test_numbers_as_ids_change_nothing(planner, content):
    assert graph(planner.read(saved(content))) == NUMBERED


@pytest.mark.parametrize("gap", [" ", "   "])
@pytest.mark.parametrize(("row", "fault"), [("C 4 Z", 'follows "Z"'), ("C four A", 'holds "four"')])
def test_a_slip_does_not_move_the_columns(planner, gap, row, fault):
    rows = f"A 5 -\nB 7.5 A\n{row}\nD 9 B,C\n".replace(" ", gap)
    assert fault in planner.fault(f"Task{gap}Time{gap}Immediate predecessors\n{rows}")
