"""No command and no function loses a file, and a planner's workbook survives being rebalanced."""

import csv
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from openpyxl.workbook.defined_name import DefinedName
from project import ROOT
from table_files import workbook

import taktline
from taktline.formats.conversion import write_line_and_balance

TASKS = [
    ["Task", "Time", "Predecessors", "When"],
    ["hang", 6],
    ["fit", 4, "hang"],
    ["test", 7, "fit"],
    ["pack", 2, "test"],
    ["roof", 2, "pack", "open"],
]
"""At a cycle of 10, the only balance with two workers has hang and fit at the first station."""
LINE = "line.xlsx --orders orders.csv --cycle-time 10"
SOLVE = f"solve {LINE} --engine cp --threads 1 --then none"
STUDY = f"study rules {LINE} --engine cp --threads 1 --then none"
SEQUENCE = f"sequence {LINE} --threads 1 --work-limit 0.01"
TOO_SHORT = "--cycle-time 5"


@pytest.fixture(autouse=True)
def line(run):
    Path("line.xlsx").write_bytes(workbook(Tasks=TASKS))
    Path("orders.csv").write_text("order,options,quantity\nA,open,2\nB,,2\n")
    return taktline.read_line("line.xlsx", orders="orders.csv", cycle_time=10)


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def rows_of(sheet):
    """The cells of each row by their headers, and the rows by their task."""
    header = [cell.value for cell in sheet[1]]
    rows = [dict(zip(header, row, strict=True)) for row in sheet.iter_rows(min_row=2)]
    return {row["task"].value: row for row in rows if row["task"].value}


def edit_workbook(name):
    """Moves hang to the bottom and to station 3, where it is too late, and adds much else."""
    book = openpyxl.load_workbook(name)
    sheet = book["Tasks"]
    sheet.move_range(f"A2:{sheet.cell(2, sheet.max_column).coordinate}", rows=5)
    sheet.delete_rows(2)
    rows, free = rows_of(sheet), sheet.max_column + 1
    rows["hang"]["station"].value = 3
    rows["hang"]["task"].fill = PatternFill("solid", fgColor="FFFF00")
    rows["hang"]["task"].comment = Comment("Needs the hoist", "Planning")
    sheet.cell(1, free, "status")
    sheet.cell(1, free + 1, "minutes")
    for task, row in rows.items():
        sheet.cell(row["task"].row, free, f"{task} is agreed")
        sheet.cell(row["task"].row, free + 1, f"={row['duration'].coordinate}/60")
    sheet.column_dimensions["C"].width = 33
    hang = rows["hang"]["duration"]
    book.defined_names["hoist"] = DefinedName("hoist", attr_text=f"Tasks!$F${hang.row}")
    costs = book.create_sheet("Costs")
    costs.append(["Hoist", f"=Tasks!{hang.coordinate}*2", "=SUM(Tasks!F2:F6)"])
    costs["B1"].number_format = "0.00 €"
    book.save(name)


def assert_edits_are_there(name):
    book = openpyxl.load_workbook(name)
    rows = rows_of(book["Tasks"])
    for task, row in rows.items():
        assert row["status"].value == f"{task} is agreed"
        assert row["minutes"].value == f"={row['duration'].coordinate}/60"
    hang = rows["hang"]
    assert (len(rows), hang["task"].row) == (5, 2)
    assert hang["task"].fill.fgColor.rgb == "00FFFF00"
    assert hang["task"].comment.text == "Needs the hoist"
    assert book["Tasks"].column_dimensions["C"].width == 33
    assert list(book["Costs"].values) == [("Hoist", "=Tasks!F2*2", "=SUM(Tasks!F2:F6)")]
    assert book["Costs"]["B1"].number_format == "0.00 €"
    assert book.defined_names["hoist"].value == "Tasks!$F$2"


def test_a_workbook_is_solved_edited_rebalanced_and_sequenced_onto_itself(run):
    assert run(f"{SOLVE} --output today.xlsx").exit_code == 0
    edit_workbook("today.xlsx")
    edited = Path("today.xlsx").read_bytes()
    assert run(f"check {LINE} today.xlsx").exit_code == 1

    ran = run(f"{SOLVE} --from today.xlsx --output today.xlsx")
    assert ran.exit_code == 0
    assert "carried over, and the file as it was is kept as today-kept.xlsx" in ran.stderr
    assert Path("today-kept.xlsx").read_bytes() == edited
    assert_edits_are_there("today.xlsx")
    assert "\nvalid: 2 workers" in run(f"check {LINE} today.xlsx").output

    assert run(f"{SEQUENCE} today.xlsx --output today.xlsx").exit_code == 0
    assert_edits_are_there("today.xlsx")
    assert sorted(taktline.read_solution("today.xlsx").sequence.orders) == list("AABB")
    assert not Path("today-kept-2.xlsx").exists(), "nothing was edited in between"


def test_a_planners_own_table_keeps_its_headers_title_and_total(run):
    rows = [["Line 4"], [], ["Owner", "Vorgang", "Arbeitsplatz"]]
    rows += [[f"for {task}", task, 1] for task in ("roof", "pack", "test", "fit", "hang")]
    Path("own.xlsx").write_bytes(workbook(Plan=[*rows, ["=COUNTA(B4:B8)"]]))
    assert run(f"{SOLVE} --from own.xlsx --output own.xlsx").exit_code == 0
    title, _, header, *tasks, total = openpyxl.load_workbook("own.xlsx")["Plan"].values
    assert (title[0], header[:3], total[0]) == ("Line 4", tuple(rows[2]), "=COUNTA(B4:B8)")
    assert [row[:3] for row in tasks[1:3]] == [("for fit", "fit", "1"), ("for test", "test", "2")]
    assert "\nvalid: 2 workers" in run(f"check {LINE} own.xlsx").output


def test_the_cells_of_a_task_that_is_gone_are_in_the_kept_file(run, line, caplog):
    run(f"{SOLVE} --output today.xlsx")
    solution = taktline.read_solution("today.xlsx")
    edit_workbook("today.xlsx")
    taktline.write_solution(solution, "today.xlsx", line)
    del solution.balance.assignments[-1]
    taktline.write_solution(solution, "today.xlsx", line)
    assert "but for the rows that the new result lacks" in caplog.messages[-1]
    assert_edits_are_there("today-kept-2.xlsx")
    assert openpyxl.load_workbook("today.xlsx")["Costs"]["C1"].value == "=SUM(Tasks!F2:F5)"


def test_a_sequence_alone_joins_the_balance_of_a_workbook(run):
    run(f"{SOLVE} --output today.xlsx")
    assert run(f"{SEQUENCE} --output today.xlsx").exit_code == 0
    solution = taktline.read_solution("today.xlsx")
    assert (len(solution.balance.assignments), len(solution.sequence.orders)) == (5, 4)


def test_an_edited_csv_file_is_kept_beside_its_rebalancing(run):
    run(f"{SOLVE} --output today.csv")
    header, *rows = csv.reader(Path("today.csv").read_text().splitlines())
    edited = "".join(f"{','.join(row)},remark\n" for row in (header, *rows))
    Path("today.csv").write_text(edited)
    ran = run(f"{SOLVE} --from today.csv --output today.csv")
    assert (ran.exit_code, "kept as today-kept.csv" in ran.stderr) == (0, True)
    assert Path("today-kept.csv").read_text() == edited
    assert run(f"check {LINE} today.csv").exit_code == 0


@pytest.mark.parametrize("name", ["today.csv", "today.xlsx", "today.json"])
def test_no_balance_never_replaces_a_balance(run, name):
    run(f"{SOLVE} --output {name}")
    before = files()
    for _ in range(2):
        ran = run(f"{SOLVE} {TOO_SHORT} --from {name} --output {name}")
        assert (ran.exit_code, f"{name} stays as it is" in ran.stderr) == (1, True)
    assert files().items() > before.items()
    assert files().keys() - before.keys() == {name.replace(".", "-no-balance.")}


WRITERS = [
    (f"{SOLVE} --output", "a.xlsx"),
    (f"{SOLVE} --report", "a.html"),
    (f"{SEQUENCE} --output", "a.csv"),
    (f"{STUDY} --output", "a.json"),
    (f"{STUDY} --report", "a.html"),
    (f"report {LINE} balance.csv --output", "a.html"),
    (f"convert {LINE}", "a.json.xz"),
    (f"export {LINE}", "a.lp"),
]


@pytest.mark.parametrize(("words", "name"), WRITERS)
def test_a_strangers_file_is_kept_and_an_untouched_result_replaced(run, words, name):
    Path("balance.csv").write_text("task,station\nhang,1\nfit,1\ntest,2\npack,2\nroof,2\n")
    Path(name).write_text("mine")
    Path(name).chmod(0o600)
    kept = Path(name.replace("a.", "a-kept."))
    assert f"kept as {kept}" in run(f"{words} {name}").stderr
    assert (kept.read_text(), kept.stat().st_mode & 0o777) == ("mine", 0o600)
    names = files().keys()
    again = run(f"{words} {name} --cycle-time 11")
    assert (again.exit_code, "kept" in again.stderr, files().keys()) == (0, False, names)


def test_a_result_of_another_kind_is_kept(run):
    run(f"{SOLVE} --output today.csv")
    balance = Path("today.csv").read_bytes()
    assert run(f"{STUDY} --from today.csv --output today.csv").exit_code == 0
    assert Path("today-kept.csv").read_bytes() == balance


def test_the_result_of_a_job_keeps_the_lines_workbook(run, address):
    before = Path("line.xlsx").read_bytes()
    job = run(f"jobs submit {LINE} --engine cp --then none --server {address}").stdout.strip()
    assert run(f"jobs result {job} --wait --output line.xlsx --server {address}").exit_code == 0
    assert Path("line-kept.xlsx").read_bytes() == before


@pytest.mark.parametrize("words", [f"convert {LINE}", f"{SOLVE} --output", f"{STUDY} --output"])
def test_a_file_that_the_line_is_read_from_is_refused(run, words):
    before, ran = files(), run(f"{words} orders.csv")
    assert (ran.exit_code, "the file of --orders" in ran.stderr, files()) == (2, True, before)


def test_the_python_functions_keep_files_too(line):
    solution = taktline.solve(line, engine="cp", then=[])
    writers = {
        "a.json": lambda path: taktline.write_line(line, path),
        "a.csv": lambda path: taktline.write_solution(solution, path),
        "a.html": lambda path: taktline.write_report(line, solution, path),
        "a.htm": lambda path: taktline.write_study_report(line, taktline.StudyResult(), path),
        "a.mps": lambda path: taktline.export(line, path),
    }
    for name, write in writers.items():
        Path(name).write_text("mine")
        write(name)
        assert Path(name).read_text() != "mine" == Path(name.replace(".", "-kept.")).read_text()


@pytest.mark.parametrize("placed", [0, 2, 5])
@pytest.mark.parametrize("orders", ["", "ABAB"])
def test_one_workbook_holds_a_line_and_its_balance(run, line, placed, orders):
    seats = [{"task": task.id, "station": "1", "worker": 1} for task in line.tasks[:placed]]
    solution = taktline.Solution(balance={"assignments": seats})
    if orders:
        solution.sequence.orders.extend(list(orders))
    assert write_line_and_balance(line, solution, Path("line.xlsx")) == Path("line-kept.xlsx")
    assert write_line_and_balance(line, solution, Path("line.xlsx")) is None
    assert taktline.read_line("line.xlsx") == line
    back = taktline.read_solution("line.xlsx", line)
    assert (back.balance, back.sequence) == (solution.balance, solution.sequence)
    assert run("check line.xlsx line.xlsx").exit_code == (orders == "" or placed > 0)


def test_a_copy_of_a_result_is_a_result(run):
    run(f"{SOLVE} --output a.csv")
    shutil.copyfile("a.csv", "b.csv")
    assert "kept" not in run(f"{SOLVE} --cycle-time 11 --output b.csv").stderr


@pytest.mark.parametrize("is_saved_again", [False, True])
def test_a_workbook_of_the_last_release_is_replaced_if_untouched(run, is_saved_again):
    shutil.copyfile(ROOT / "tests/releases/70885a5/files/solution.xlsx", "a.xlsx")
    if is_saved_again:
        openpyxl.load_workbook("a.xlsx").save("a.xlsx")
    assert run(f"{SOLVE} --output a.xlsx").exit_code == 0
    assert Path("a-kept.xlsx").exists() == is_saved_again


@pytest.mark.skipif(not Path("/dev/fd").exists(), reason="descriptors have no names here")
def test_a_log_behind_a_descriptor_is_added_to(line):
    Path("log").write_text("earlier\n")
    with Path("log").open("a") as log:
        taktline.write_line(line, f"/dev/fd/{log.fileno()}")
    assert Path("log").read_text().startswith("earlier\n{")
