"""From a planner's table to results that they change by hand, check and draw."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

TASKS = "Task,Name,Time,Predecessors\n=1+1,Hang,6,\n[red],Fit,4,=1+1\n<b>,Test,7,[red]\nd,Pack,2,\n"
SOLVE = "solve t.csv --engine cp --threads 1"


@pytest.fixture(autouse=True)
def table(run):
    Path("t.csv").write_text(TASKS)


def edit(name, change):
    """Hands each row of the saved table to `change`, as a dictionary."""
    if name.endswith(".csv"):
        header, *rows = csv.reader(Path(name).read_text().splitlines())
    else:
        header, *rows = openpyxl.load_workbook(name)["Tasks"].values
    rows = [header, *(change(dict(zip(header, row, strict=True))).values() for row in rows)]
    with Path("edited.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)


@pytest.mark.parametrize("name", ["s.json", "s.csv", "s.xlsx"])
def test_check_and_report_read_what_solve_saves(run, name):
    solved = run(f"{SOLVE} --cycle-time 10 --output {name} --report solved.html")
    assert solved.exit_code == 0
    assert "=1+1 (0-6), [red] (6-10)" in solved.stdout
    assert run(f"check t.csv {name}").stdout == "valid: 2 workers\n"
    assert run(f"report t.csv {name} --output drawn.html").exit_code == 0
    for page in ("solved.html", "drawn.html"):
        assert "<span>&lt;b&gt;</span>" in Path(page).read_text("utf-8")


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
@pytest.mark.parametrize(
    ("station", "code", "said"), [(3, 0, "valid: 3 workers"), (1, 1, "a load of 12")]
)
def test_a_task_is_moved_by_hand_and_its_start_cleared(run, name, station, code, said):
    run(f"{SOLVE} --cycle-time 10 --output {name}")
    moved = {"station": station, "start": ""}
    edit(name, lambda row: row | moved if row["description"] == "Pack" else row)
    checked = run("check t.csv edited.csv --cycle-time 10")
    assert checked.exit_code == code
    assert said in checked.stdout
    assert run("report t.csv edited.csv --cycle-time 10 --output r.html").exit_code == code


def test_a_mixed_line_saves_each_workers_load_per_model(run):
    Path("t.csv").write_text("task,City,Van\na,4,12\n")
    run(f"{SOLVE} --cycle-time 10 --mix City=1,Van=1 --output s.xlsx")
    worker = dict(zip(*openpyxl.load_workbook("s.xlsx")["Workers"].values, strict=True))
    assert (worker["load"], worker["load: City"], worker["load: Van"]) == (8, 4, 12)


def test_the_shortest_cycle_needs_no_cycle_time(run):
    assert run(f"{SOLVE} --workers 2 --output s.csv --report r.html").exit_code == 0
    assert "No shorter cycle is possible with 2 workers" in Path("r.html").read_text("utf-8")
    assert run("check t.csv s.csv").stdout == "valid: 2 workers\n"


def test_a_station_per_task_is_a_balance_to_start_from(run):
    Path("now.csv").write_text("Vorgang;Station\n=1+1;1\n[red];1\nd;1\n<b>;2\n")
    solution = json.loads(run(f"{SOLVE} --cycle-time 10 --from now.csv --json").stdout)
    assert [move["task"] for move in solution["rebalancing"]["moves"]] == ["d"]


def test_open_hands_the_page_to_the_users_browser(run, monkeypatch):
    browser = Path("browser").resolve()
    browser.write_text('#!/bin/sh\necho "$1" > opened\n')
    browser.chmod(0o700)
    monkeypatch.setenv("BROWSER", str(browser))
    monkeypatch.setattr("taktline.clients.cli.output.browser.LAUNCH_SECONDS", 240)
    assert run(f"{SOLVE} --cycle-time 10 --report r.html --open").exit_code == 0
    assert Path("opened").read_text().strip() == Path("r.html").resolve().as_uri()


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--output t.csv", "the line's own file"),
        ("--output s.xls", "not as .xls"),
        ("--report r.pdf", "End its name in .html"),
        ("--report no/r.html", "folder does not exist"),
        ("--open", "Add --report"),
    ],
)
def test_a_destination_is_refused_before_the_search(run, flags, expected):
    result = run(f"{SOLVE} --cycle-time 10 {flags}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert expected in result.stderr
    assert Path("t.csv").read_text() == TASKS
