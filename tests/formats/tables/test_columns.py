"""Headers that are unusual, unknown or missing."""

import numpy as np
import pytest
from table_files import graph, patched, workbook
from table_forms import (
    ABCD,
    NUMBERED,
    ROWS,
    UNLINKED,
    followed,
    saved,
    with_links,
)

SAME = {
    "czech, a word for none": "Úkol,Čas,Předchůdci\n" + ROWS.replace("5,\n", "5,žádný\n"),
    "vietnamese, successors": "Việc,Giây,Sau\nA,5,B C\nB,7.5,D\nC,4,D\nD,9,Không có\n",
    "misspelt": "Task,Time,Preceeding operations\n" + ROWS,
    "italian": "Attività,Durata,Vincoli\n" + ROWS,
    "polish, reordered": "Czas [s];Poprzedniki;Zadanie\n5;brak;A\n7,5;A;B\n4;A;C\n9;B,C;D\n",
    "dutch, successors": "Taak,Tekst,Tijd,Opvolgers\nA,x,5,B C\nB,y,7.5,D\nC,z,4,D\nD,w,9,\n",
    "chinese, titled": "节拍,60\n工序,时间,紧前工序\n"
    + ROWS.replace("5,\n", "5,无\n") + "合计,25.5,\n",
    "turkish, with a unit": "Görev,Süre (s),Adet,Öncül\nA,5,2,\nB,7.5,1,A\nC,4,8,A\nD,9,1,B C\n",
    "plurals": "Activities,Activity times,Immediately preceding activities\n" + ROWS,
    "seq": "Seq. No,Durations,Tasks that must precede\n" + ROWS,
    "preceded": "Work elements,Processing times (s),Must be preceded by\n" + ROWS,
    "must precede": with_links("B C", "D", "D", "", header="Must precede"),
}  # fmt: skip


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_form_changes_nothing(planner, content):
    assert graph(planner.read(saved(content))) == ABCD


NUMBERS = {
    "italian": "Fase;Durata;Vincoli\n1;5;0\n2;7,5;1\n3;4;1\n4;9;2,3\n",
    "counts": "Task,Time,Pred,Number of successors,Following tasks\n"
    "1,5,,3,3\n2,7.5,1,1,1\n3,4,1,1,1\n4,9,2 3,0,0\n",
}  # fmt: skip


@pytest.mark.parametrize("content", NUMBERS.values(), ids=NUMBERS)
def test_numbers_as_ids_change_nothing(planner, content):
    assert graph(planner.read(saved(content))) == NUMBERED


ADVICE = [
    ("A,5,0.7\nB,7.5,1.2\nC,4,2\nD,9,0.4\n", "no header", 0, UNLINKED),
    ("A 5 L\nB 7.5 R\nC 4 E\nD 9 L\n", "no header", 0, UNLINKED),
    ("A,Hang,5,\nB,Fit,7.5,left\nC,Fit,4,right\nD,Test,9,\n", "no header", 0, UNLINKED),
    ("1,5,2\n2,7.5,1\n3,4,1\n4,9,3\n", "no header", 0,
     {n: (t, []) for n, (t, _) in NUMBERED.items()}),
    ("A,5,L,\nB,7.5,R,A\nC,4,L,A\nD,9,R,B C\n", "no header", 0, ABCD),
    ("1 5\n2 7.5 1\n3 4 1\n4 9 2 3\n", "no header", 0, NUMBERED),
    ("Fase,Durata,Pezzi,Vincoli\nD,9,2,B C\nA,5,1,\nB,7.5,3,A\nC,4,1,A\n", "Vincoli", 0, ABCD),
    (with_links("", "A", "A", "B C", header="Not with"), "Not with", 2, UNLINKED),
]  # fmt: skip


@pytest.mark.parametrize(("content", "word", "choice", "expected"), ADVICE)
def test_advice_works_when_it_is_followed(planner, content, word, choice, expected):
    message, line = followed(planner, content, choice)
    assert word in message
    assert graph(line) == expected


def test_a_machine_is_a_tool_only_where_stations_list_tools(planner):
    content = "Task,Time,Machine\na,1,press\n"
    assert planner.read(content, stations=2).tasks[0].tools == []
    assert planner.read(content.replace("Machine", "Resource"), stations=2).tasks[0].tools == []
    assert '"Resource" is left out' in planner.notes
    line = planner.read(content, stations=2, station_tools={"2": ["press"]})
    assert line.tasks[0].tools == ["press"]


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("Op,Operation,SMV\n1,Join,4\n2,Hem,5\n", ["1", "2"]),
        ("Activity,Task,Time\nJoin,A,4\nHem,B,5\n", ["A", "B"]),
        ("Process,Element,Time\nP1,Join,4\nP1,Hem,5\n", ["Join", "Hem"]),
    ],
)
def test_of_two_columns_with_like_headers_the_cells_show_the_id(planner, content, ids):
    assert [task.id for task in planner.read(content).tasks] == ids


@pytest.mark.parametrize(
    "sheet",
    [
        {"Rules": [["rule", "members"], ["same_worker", "Join, Hem"], ["shared_zones", "1, 2"]]},
        {"Labels": [["task", "label", "value"], ["Hem", "size", 2]]},
    ],
)
def test_the_id_is_the_column_that_other_sheets_refer_to(planner, sheet):
    tasks = [["Seq. No", "Description", "Time"], [1, "Join", 4], [2, "Hem", 5]]
    assert list(graph(planner.read(workbook(Tasks=tasks, **sheet)))) == ["Join", "Hem"]


@pytest.mark.parametrize("total", [np.float64(800), np.float32(800), np.int64(800)])
def test_the_total_volume_may_be_a_numpy_number(planner, total):
    line = planner.read("Task,Time,Volume\na,1,200\n", total_volume=total)
    assert line.tasks[0].proportion == 0.25


@pytest.mark.parametrize("header", ["Share", "Share %", "Frequency"])
@pytest.mark.parametrize("cell", ["1.0000000000000002", "100.00000000000003%"])
def test_a_share_that_is_1_to_15_digits_is_1(planner, header, cell):
    rows = [["Task", "Time", header], ["a", 4, cell], ["b", 4, 0.5]]
    stored = patched(workbook(Tasks=[rows[0], ["a", 4, 77], rows[2]]), b"77", b"1.0000000000000002")
    for content in ("\n".join(",".join(map(str, row)) for row in rows), stored):
        shares = [(task.duration, task.proportion) for task in planner.read(content).tasks]
        assert shares == [(4, 1), (4, 0.5)]
