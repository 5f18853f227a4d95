"""Sides, places and the people of a task, and what a balance's tables show of the floor."""

import csv

import pytest
from table_files import graph, workbook

from taktline import InputError, Line, Solution, check, read_solution, write_solution


def reach(line):
    return {place.id: place.zones for place in line.places}


def sided(header, cells):
    rows = (f"{name},5,{cell}\n" for name, cell in zip("abc", cells, strict=True))
    return f"Task,Time,{header}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Side", ["L", "R", "E"]),
        ("Task direction", ["left", "Right", ""]),
        ("L/R", ["LH", "RH", "L/R"]),
        ("Seite", ["links", "rechts", "beliebig"]),
        ("Côté", ["G", "D", "I"]),
        ("Lado", ["I", "D", "-"]),
        ("Lado", ["izquierda", "derecha", "cualquiera"]),
    ],
)
def test_a_side_column_makes_two_places(planner, header, cells):
    line = planner.read(sided(header, cells))
    assert [task.zone for task in line.tasks] == ["L", "R", ""]
    assert reach(line) == {"left": ["L"], "right": ["R"]}
    assert "a place on the left and one on the right" in planner.notes


def test_sides_keep_the_zones(planner):
    line = planner.read("Task,Time,Side,Zone\na,1,L,R\nb,1,R,\nc,1,E,roof\n")
    assert [task.zone for task in line.tasks] == ["R", "R side", "roof"]
    assert reach(line) == {"left": ["R", "roof"], "right": ["R side", "roof"]}


@pytest.mark.parametrize(
    ("content", "keywords", "note"),
    [
        (sided("Side", ["top", "bottom", "top"]), {}, 'ignored "Side"'),
        (sided("Side", ["L", "R", "both"]), {}, 'row 4 holds "both"'),
        (sided("Side", ["F", "R", "F"]), {}, 'row 2 holds "F"'),
        (sided("Lado", ["E", "D", "D"]), {}, 'row 2 holds "E"'),
        (sided("Side", "LRE"), {"workers_per_station": 3}, "--column side=C"),
        (sided("Side", "LRE"), {"columns": {"side": ""}}, 'ignored "Side"'),
        (sided("Side", "LRE"), {"columns": {"zone": "Side"}}, '"Side" as zone'),
        (sided("Side,Zone", ["L,x", "R,x", "E,y"]), {}, 'zone "x" differ in their side'),
        (sided("Side,Station,Worker", ["L,1,2", "R,1,1", "E,2,1"]), {}, "numbers its workers"),
    ],
)
def test_a_doubtful_side_column_changes_nothing(planner, content, keywords, note):
    assert not planner.read(content, **keywords).places
    assert note in planner.notes


def test_a_named_side_column_must_hold_sides(planner):
    fault = planner.fault(sided("Where", ["L", "R", "top"]), columns={"side": "Where"})
    assert '"Where" is not read as sides, since row 4 holds "top", which is none of left' in fault


def test_a_sheet_lists_places_and_another_the_copies(planner):
    tasks = [["Task", "Time", "Zone"], ["a", 5, 1], ["b", 5, 2]]
    places = [["Place", "Zones"], ["front", "1; 2"], ["pit", "all"]]
    stations = [["Station", "Max copies"], ["S1", 2], ["S2", "-"]]
    line = planner.read(workbook(Tasks=tasks, Places=places, Stations=stations))
    assert reach(line) == {"front": ["1", "2"], "pit": []}
    assert [each.max_copies for each in line.stations] == [2, 0]


@pytest.mark.parametrize(
    "header", ["People", "Workers needed", "No. of persons", "Anzahl Personen"]
)
def test_a_second_person_gets_a_task(planner, header):
    line = planner.read(f"Task,Time,Pred,{header}\na,1,,1\nb,2,a,2\nc,3,b,\n")
    assert graph(line) == {
        "a": (1, []),
        "b": (2, ["a"]),
        "b (person 2)": (2, ["a"]),
        "c": (3, ["b", "b (person 2)"]),
    }
    assert [group.tasks for group in line.rules.simultaneous] == [["b", "b (person 2)"]]
    assert "give --workers-per-station 2" in planner.notes


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Workers", "121"),
        ("No. of operators", "121"),
        ("Manpower", "121"),
        ("People", "123"),
        ("People,Station", ["1,1", "2,1", "1,2"]),
        ("Workers needed", ["1", "2", "1.5"]),
    ],
)
def test_a_doubtful_column_of_people_is_only_noted(planner, header, cells):
    assert len(planner.read(sided(header, cells)).tasks) == 3
    assert "--column people=C" in planner.notes


def test_any_column_may_be_named_for_the_people(planner):
    line = planner.read(sided("Workers", "131"), columns={"people": "Workers"}, in_order=True)
    assert graph(line)["b (person 3)"] == (5, ["a"])
    assert graph(line)["c"] == (5, ["b", "b (person 2)", "b (person 3)"])
    fault = planner.fault(sided("Workers", "1x1"), columns={"people": "Workers"})
    assert 'row 3: column "Workers" holds "x", which is not from 1 to 9 people' in fault


def test_a_second_person_can_join_a_chain_on_the_other_side(planner):
    tasks = [
        ["Task", "Time", "Pred", "Side", "People"],
        ["a", 1, None, "L", 1],
        ["b", 2, "a", "L", 2],
    ]
    book = workbook(Tasks=tasks, Rules=[["rule", "members"], ["adjacent", "a, b"]])
    line, solution = planner.read(book, cycle_time=3), Solution()
    for task, worker, start, end in (("a", 1, 0, 1), ("b", 1, 1, 3), ("b (person 2)", 2, 1, 3)):
        solution.balance.assignments.add(
            task=task, station="1", worker=worker, start=start, end=end
        )
    assert check(line, solution).valid


FLOOR = Line(
    cycle_time=10,
    max_copies=2,
    places=[{"id": "left", "zones": ["L"]}, {"id": "right"}],
    walks=[{"origin": "", "destination": "R", "time": 1, "return_time": 2}],
    setups=[{"origin": "z", "destination": "y", "time": 0, "return_time": 9}],
    tasks=[
        {"id": "y", "duration": 0},
        {"id": "z", "duration": 0},
        {"id": "short", "duration": 2},
        {"id": "long", "duration": 12, "zone": "R"},
    ],
)
ORDER = [("z", 0, 0), ("y", 0, 0), ("short", 0, 2), ("long", 3, 15)]


def balance(order):
    rows = [{"task": t, "station": "1", "worker": 2, "start": s, "end": e} for t, s, e in order]
    return Solution(cycle_time=10, balance={"assignments": rows})


@pytest.mark.parametrize("name", ["b.csv", "b.xlsx"])
def test_a_balance_keeps_its_order_of_work(tmp_path, name):
    write_solution(balance([ORDER[3], ORDER[2], *ORDER[:2]]), tmp_path / name, FLOOR)
    assert read_solution(tmp_path / name, FLOOR) == balance(ORDER)


def test_a_balance_shows_places_walks_and_copies(tmp_path):
    write_solution(balance(ORDER), tmp_path / "b.csv", FLOOR)
    rows = list(csv.DictReader((tmp_path / "b.csv").read_text().splitlines()))
    assert [row["walk_after"] for row in rows] == ["0", "0", "1", "2"]
    shown = ("place", "copies", "worker_walk", "worker_idle", "worker_utilisation")
    assert [rows[0][name] for name in shown] == ["right", "2", "3", "3", "0.7"]


@pytest.mark.parametrize(
    "rest", ["Worker\ny,1,Right", "Place\ny,1,right", "Worker,Place\ny,1,,right"]
)
def test_a_place_gives_the_worker(planner, rest):
    [each] = read_solution(planner.save(f"Task,Station,{rest}\n"), FLOOR).balance.assignments
    assert each.worker == 2


def test_a_place_must_agree_with_the_worker(planner):
    with pytest.raises(InputError, match='row 2: the place "right" is that of worker 2, not of'):
        read_solution(planner.save("Task,Station,Worker,Place\ny,1,1,right\n"), FLOOR)
