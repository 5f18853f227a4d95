"""`taktline convert` and `taktline init`, and the flags that every command has for tables."""

import json
from pathlib import Path

import pytest
from table_files import workbook

import taktline


def test_the_example_converts_both_ways_and_has_a_balance(run):
    for words in ("init a.xlsx", "init a.json", "convert a.xlsx b.json", "convert a.json b.xlsx"):
        assert run(words).exit_code == 0
    assert Path("b.json").read_text() == Path("a.json").read_text()
    line = taktline.read_line("b.xlsx")
    assert line == taktline.read_line("a.json")
    assert taktline.solve(line, engine="cp", threads=1).balance.assignments


def test_the_flags_complete_a_table(run):
    Path("t.csv").write_text("Kz;A;B;zone;tools;Notiz\nx;1.200;2;1;lift;ok\n")
    result = run(
        "convert t.csv t.json --stations S1,S2 --station-tools S1=saw,lift,S2=press "
        "--station-tools S2=lift --incompatible-zones 1,9 --incompatible-zones '1, 2' "
        "--mix A=70%,B=30% --column ID=Kz --decimal ,"
    )
    assert (result.exit_code, result.stdout) == (0, "")
    assert 'note: t.csv: took "Kz" as id' in result.stderr
    assert "no cycle time" in result.stderr
    line = json.loads(Path("t.json").read_text())
    assert [station["tools"] for station in line["stations"]] == [
        ["saw", "lift"],
        ["press", "lift"],
    ]
    assert line["rules"]["incompatible_zones"] == [{"zones": ["1", "9"]}, {"zones": ["1", "2"]}]
    assert line["models"] == [{"id": "A", "demand": 70}, {"id": "B", "demand": 30}]
    assert line["tasks"][0]["model_durations"] == {"A": 1200, "B": 2}


def test_flags_that_replace_rules_of_the_file_say_so(run, door_file):
    result = run(f"convert '{door_file}' t.json --station-tools S2=saw --incompatible-zones 9,1")
    assert result.stderr.count("replaces the file's") == 2
    assert taktline.read_line("t.json").stations[1].tools == ["saw"]


def test_check_reads_the_line_and_the_balance_from_one_sheet(run):
    rows = [["Kz", "time", "station", "worker", "start", "end"], ["a", 4, 1, 1, 0, 4]]
    Path("t.xlsx").write_bytes(workbook(Old=rows[:1], New=rows))
    flags = "--sheet New --column id=Kz --cycle-time"
    assert run(f"check t.xlsx t.xlsx {flags} 4").exit_code == 0
    assert run(f"check t.xlsx t.xlsx {flags} 3").exit_code == 1


def test_a_note_cannot_steer_the_terminal(run):
    Path("t.csv").write_text("id,time,\x1b[2J[red]\na,1,x\n")
    assert r'ignored "\x1b[2J[red]"' in run("convert t.csv t.json").stderr


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("init t.csv", "written as .xlsx or .json"),
        ("init old.json", "exists already"),
        ("init no/t.xlsx", "folder does not exist"),
        (f"init {'x' * 300}.json", "too long"),
        (f"convert t.csv {'x' * 300}.json", "too long"),
        ("convert t.csv t.csv", "the line's own file"),
        ("convert t.csv t.pdf", "not as .pdf"),
        ("convert t.csv old.json --column time", '--column: "time" is not of the form'),
        ("convert t.csv old.json --sheet task=A", '--sheet: there is no role "task"'),
        ("convert t.csv old.json --mix A=many", "--mix: the demand"),
        ("convert t.csv old.json --mix A=1,A=2", "--mix: the demand of model"),
        ("convert t.csv old.json --station-tools lift", "--station-tools: "),
        ("convert t.csv old.json --incompatible-zones 1", "--incompatible-zones: "),
        ("convert t.csv old.json --clock mm", "--clock: "),
        ("convert t.csv old.json --total-volume 0", "--total-volume: "),
        ("solve t.csv", "--cycle-time"),
    ],
)
def test_a_slip_is_exit_2_and_changes_no_file(run, words, expected):
    files = {"t.csv": "id,time\na,1\n", "old.json": "old"}
    for name, content in files.items():
        Path(name).write_text(content)
    result = run(words)
    assert result.exit_code == 2
    assert expected in result.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == files
