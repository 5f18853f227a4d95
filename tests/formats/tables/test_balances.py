"""Solutions as tables: written for people, changed by them, and read back."""

import csv

import openpyxl
import pytest
from table_files import workbook

from taktline import InputError, Line, Solution, check, read_solution, solution_rows, write_solution
from taktline.formats.tables.writing import Grid, encode_grids

PLACED = [
    ("pick", "S1", 1, 0, 10),
    ("fit", "S1", 1, 10, 45),
    ("sunroof", "S2", 1, 0, 20),
    ("glass", "S2", 1, 20, 60),
]
FIELDS = ("task", "station", "worker", "start", "end")
HOSTILE = ["=1+1", "+A1", "-2", "@SUM(A1)", "'=1", "<script>alert(1)</script>", "[red]"]


def solution_of(rows, **fields):
    assignments = [dict(zip(FIELDS, row, strict=False)) for row in rows]
    return Solution(balance={"assignments": assignments}, **fields)


SOLUTION = solution_of(PLACED, status="SOLVE_STATUS_OPTIMAL", cycle_time=60, workers=2)


def test_csv_is_one_rectangle_with_the_figures_of_each_worker(tmp_path, door):
    write_solution(solution_of(PLACED[1::-1] + PLACED[2:], cycle_time=60), tmp_path / "s.csv", door)
    assert (tmp_path / "s.csv").read_text().splitlines()[:3] == [
        "station,worker,task,start,end,duration,zone,strain,"
        "worker_tasks,worker_load,worker_idle,worker_utilisation,worker_strain,cycle_time",
        "S1,1,pick,0,10,10,1,20,2,45,15,0.75,80,60",
        "S1,1,fit,10,45,35,1,60,2,45,15,0.75,80,60",
    ]


def test_a_workbook_has_the_tasks_the_workers_and_a_summary(tmp_path, door):
    write_solution(SOLUTION, tmp_path / "s.xlsx", door)
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    assert [row[:5] for row in book["Tasks"].values][3] == ("S2", 1, "sunroof", 0, 20)
    assert list(book["Workers"].values) == [
        ("station", "worker", "tasks", "load", "idle", "utilisation", "strain"),
        ("S1", 1, 2, 45, 15, 0.75, 80),
        ("S2", 1, 2, 60, 0, 1, 0),
    ]
    summary = dict(book["Summary"].values)
    assert (summary["status"], summary["idle"], summary["efficiency"]) == ("optimal", 15, 0.875)


@pytest.mark.parametrize("name", ["s.csv", "s.tsv", "s.XLSX"])
@pytest.mark.parametrize("with_line", [True, False])
def test_the_balance_and_the_cycle_come_back_but_no_claim(tmp_path, door, name, with_line):
    line = door if with_line else None
    write_solution(SOLUTION, tmp_path / name, line)
    back = read_solution(tmp_path / name, line)
    assert back == solution_of(PLACED, cycle_time=60)
    assert check(door, back).valid


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
def test_no_balance_is_an_empty_table(tmp_path, door, name):
    write_solution(Solution(status="SOLVE_STATUS_INFEASIBLE"), tmp_path / name, door)
    assert read_solution(tmp_path / name, door) == Solution()


def test_text_stays_text(tmp_path):
    solution = solution_of([(name, "1", 1, 0, 0) for name in HOSTILE])
    for name in ("s.csv", "s.xlsx"):
        write_solution(solution, tmp_path / name)
        assert read_solution(tmp_path / name) == solution
    with (tmp_path / "s.csv").open() as file:
        written = [row["task"] for row in csv.DictReader(file)]
    assert written == [f"'{name}" for name in HOSTILE[:5]] + HOSTILE[5:]
    cells = openpyxl.load_workbook(tmp_path / "s.xlsx")["Tasks"]["C"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in HOSTILE]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [([["😀" * 16_384]], "row 2: a cell holds at most"), ([[1]] * 1_048_576, "1,048,576 rows")],
    ids=["cell", "rows"],
)
def test_a_workbook_stays_within_the_limits_of_excel(tmp_path, rows, cause):
    """An emoji is two units of UTF-16, and the header is a row too."""
    assert encode_grids(tmp_path / "t.xlsx", {"T": Grid(["a"], [["😀" * 16_383 + "x"]])})
    with pytest.raises(InputError, match=cause):
        encode_grids(tmp_path / "t.xlsx", {"T": Grid(["a"], rows)})


def test_plain_rows_are_guarded_too_but_not_their_numbers(tmp_path):
    data = encode_grids(tmp_path / "t.csv", {"": Grid(["=a", "b"], [["-x", -1.5], ["Tür", None]])})
    assert data == "'=a,b\r\n'-x,-1.5\r\nTür,\r\n".encode("utf-8-sig")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Task,Station\nfit,S1\n", [("fit", "S1")]),
        ("task,station,worker,start,end\nfit,S1,1,,45\n", [("fit", "S1", 1)]),
        ("fit\tS1\t2\n", [("fit", "S1", 2)]),
        ("Nr;Vorgang;Arbeitsplatz;Werker;Beginn\n1;fit;S1;W2;0,5\n", [("fit", "S1", 2, 0.5)]),
        ("task,station,start,Cycle time\nfit,S1,0:10,35\n", [("fit", "S1", 0, 10)]),
        ("task,station\nfit,S1\npick,\nglass,-\n,S2\n", [("fit", "S1")]),
        (
            "task,poste,opérateur\nfit,S1,Kim\npick,S1,May\nglass,S2,May\n",
            [("fit", "S1", 1), ("pick", "S1", 2), ("glass", "S2", 1)],
        ),
    ],
)
def test_a_task_and_a_station_are_enough(planner, door, content, expected):
    assert read_solution(planner.save(content), door) == solution_of(expected)


def workers_read(planner, seats, **fields):
    """A seat is a station and a worker, and has one task, whose zone is its number."""
    tasks = [{"id": f"t{n}", "duration": 1, "zone": str(n)} for n in range(len(seats.split()))]
    rows = [f"t{n},{seat.replace(':', ',')}\n" for n, seat in enumerate(seats.split())]
    line = Line(tasks=tasks, cycle_time=10, **fields)
    solution = read_solution(planner.save("".join(["task,station,operator\n", *rows])), line)
    return [each.worker for each in solution.balance.assignments], check(line, solution).valid


@pytest.mark.parametrize(
    ("seats", "places", "workers", "valid"),
    [
        ("1:1 2:2 3:3", 1, [1, 1, 1], True),
        ("1:2 1:1 2:4 2:3 3:5", 2, [2, 1, 2, 1, 1], True),
        ("1:Op1 2:Op2 2:Op3 2:-", 2, [1, 1, 2, 0], True),
        ("1:4711 2:815", 1, [1, 1], True),
        ("1:1 2:2 2:3 2:4", 2, [1, 1, 2, 3], False),
        ("1:1 2:2", 2, [1, 2], True),
        ("1:1 1:2 2:1 2:3", 2, [1, 2, 1, 3], False),
    ],
)
def test_workers_may_be_counted_along_the_line(planner, seats, places, workers, valid):
    assert workers_read(planner, seats, max_workers_per_station=places) == (workers, valid)
    assert "one person" not in planner.notes


def test_a_written_balance_keeps_the_numbers_that_outgrow_its_places(tmp_path):
    line = Line(cycle_time=9, tasks=[{"id": name, "duration": 1} for name in "ab"])
    rows = [
        {"task": name, "station": str(number), "worker": number, "start": 0, "end": 1}
        for number, name in enumerate("ab", 1)
    ]
    written = Solution(balance={"assignments": rows})
    write_solution(written, path := tmp_path / "broken.csv", line)
    assert read_solution(path, line).balance == written.balance


@pytest.mark.parametrize("seats", ["1:1 1:2 2:3", "1:Kim 1:May 2:Joe"])
def test_people_take_the_places_that_reach_their_work(planner, seats):
    places = [{"id": "left", "zones": ["1"]}, {"id": "right", "zones": ["0", "2"]}]
    assert workers_read(planner, seats, places=places) == ([2, 1, 2], True)


@pytest.mark.parametrize(("seats", "who"), [("1:May 2:Kim 3:Kim", "Kim"), ("1:1 2:2 3:2", "2")])
def test_one_person_at_two_stations_is_named(planner, seats, who):
    assert workers_read(planner, seats)[0] == [1, 1, 1]
    assert f'"{who}" works at stations "2" and "3"' in planner.notes
    assert "one person counts as 2 workers" in planner.notes


@pytest.mark.parametrize(
    ("people", "verdict"),
    [
        ("May Kim Joe", ""),
        ("May Kim Kim", ', but only 2 people are named: "Kim" is at stations "2" and "3"'),
        ("Kim Kim Kim", ', but only 1 person is named: "Kim" is at stations "1", "2" and "3"'),
    ],
)
def test_the_verdict_says_who_is_named_twice(run, tmp_path, people, verdict):
    (tmp_path / "line.csv").write_text("id,duration\na,5\nb,6\nc,7\n")
    rows = map(",".join, zip("abc", "123", people.split(), strict=True))
    (tmp_path / "today.csv").write_text("\n".join(["task,station,worker", *rows]))
    result = run("check line.csv today.csv --cycle-time 10")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, f"valid: 3 workers{verdict}")


def test_a_solution_comes_back_as_rows_with_the_lines_own_ids():
    line = Line(cycle_time=10, tasks=[{"id": " =a", "duration": 4, "description": "Hang"}])
    solution = solution_of([(" =a", "007", 1, 0, 4)])
    [row] = solution_rows(solution, line)
    wanted = {"station": "007", "worker": 1, "task": " =a", "start": 0, "description": "Hang"}
    assert row.items() > wanted.items()
    solution.sequence.orders.extend(["12", "Total"])
    launches = [{"position": 1, "order": "12"}, {"position": 2, "order": "Total"}]
    assert solution_rows(solution, launch_list=True) == launches
    assert solution_rows(Solution()) == []


def test_the_line_restores_ids_that_a_spreadsheet_changed(planner):
    line = Line(tasks=[{"id": "007"}, {"id": "1.10"}, {"id": "3"}])
    rows = [["task", "station"], [7, 1], [1.1], ["3.0", "2.0"], ["gone", 9]]
    solution = read_solution(planner.save(workbook(["B2:B3"], Today=rows)), line)
    assert solution == solution_of([("007", "1"), ("1.10", "1"), ("3", "2"), ("gone", "9")])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("task,time\nfit,35\n", "row 1: no column is known for the station"),
        ("task,station,start\nfit,S1,soon\n", 'row 2: column "start" holds "soon"'),
        ("task,station,worker\nfit,S1,1.5\n", "row 2: .* not a whole number"),
        ("task,station,cycle_time\nfit,S1,x\n", 'row 2: column "cycle_time"'),
        ("3\n4\n5\n6\n", "holds a line"),
    ],
)
def test_a_fault_names_its_row(planner, door, content, expected):
    with pytest.raises(InputError, match=expected):
        read_solution(planner.save(content), door)
