"""Headers that are unusual, unknown or missing."""

import pytest
from table_files import graph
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
