"""Precedence as lists, ranges and matrices, on a sheet or in a second file."""

import pytest
from table_files import graph
from table_forms import (
    ABCD,
    NUMBERED,
    PLAN,
    TIMES,
    UNLINKED,
    followed,
    saved,
    with_columns,
    with_links,
)

from taktline import InputError

MATRIX = ["0,1,1,0", "0,0,0,1", "0,0,0,1", "0,0,0,0"]
BESIDE = [f"{time},{marks}" for (time, _), marks in zip(ABCD.values(), MATRIX, strict=True)]
GRID = [[None, *"ABCD"], ["A"], ["B", "x"], ["C", "X"], ["D", None, "x", "x"]]


SAME = {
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
    "pairs as numbers": {
        "Plan": [PLAN[0], [1, 5], [2, 7.5], [3, 4], [4, 9]],
        "Precedence": [[1.2], [1.3], [2.4], [3.4], ["-1,-1"]],
    },
}  # fmt: skip


@pytest.mark.parametrize("content", NUMBERS.values(), ids=NUMBERS)
def test_numbers_as_ids_change_nothing(planner, content):
    assert graph(planner.read(saved(content))) == NUMBERED


ADVICE = [
    (with_columns("Time,A,B,C,D", *BESIDE).replace(",1", ",P"), "matrix", 0, UNLINKED),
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
]  # fmt: skip


@pytest.mark.parametrize(("content", "word", "choice", "expected"), ADVICE)
def test_advice_works_when_it_is_followed(planner, content, word, choice, expected):
    message, line = followed(planner, content, choice)
    assert word in message
    assert graph(line) == expected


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


@pytest.mark.parametrize(
    "arcs",
    [
        "From,To\nA,B\nA,C\nB,D\nC,D\n",
        "Önce;Sonra\nA;B\nA;C\nB;D\nC;D\n",
        "Hat,Sonra,Önce\n1,B,A\n2,C,A\n3,D,B\n4,D,C\n",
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
        ("i,j\nA,B\nD,C\n", "arcs.csv, row 1: which column comes before which?"),
        ("(A,B,C),(B,D)\n(A,C)\n(C,D)\n", 'arcs.csv, row 1: "(A,B,C),(B,D)" is not a pair'),
        ("\n", "arcs.csv: the file is empty."),
    ],
)
def test_a_fault_in_the_second_file_names_that_file(planner, arcs, expected):
    assert planner.fault(TIMES, precedence=planner.save(arcs, "arcs.csv")).startswith(expected)


def test_a_second_file_that_is_missing_is_named(planner):
    with pytest.raises(InputError, match=r"^gone\.csv: the file cannot be read"):
        planner.read(TIMES, precedence="gone.csv")


def test_a_table_without_precedence_gets_one_note(planner):
    planner.read(TIMES)
    [note] = [each for each in planner.notes.splitlines() if "took" not in each]
    assert "no precedence was found" in note and "--in-order" in note
    planner.read(TIMES, in_order=True)
    assert "no precedence" not in planner.notes
