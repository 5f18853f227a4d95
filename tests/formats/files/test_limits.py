"""Files that are too large, or mangled: an `InputError` or a result, and nothing else."""

import random
from contextlib import suppress

import pytest
from table_files import parts_of, patched, workbook, zipped

from taktline import InputError, Solution, read_solution, write_line, write_solution
from taktline.formats.example import example_line
from taktline.formats.files.limits import (
    MOST_BYTES,
    MOST_ROWS,
    MOST_STATIONS,
    MOST_TASKS,
    MOST_VALUES,
)

ROUNDS = 100
SPLINTERS = [
    *(each.encode() for each in "\",;\t\n\r\0-.:%/<>{}[]\\'=#0é\u0663\u00b2"),
    *(b"1e999", b"9" * 70, b"nan", b"Total", b"1:30", b"\xff", b'"\\ud800"', b"_xD800_", b"-1,-1"),
]
SHEET = [["id", "time"], ["a", 1]]


def with_shared_string(text, cells):
    row = b"<row>" + b'<c t="s"><v>0</v></c>' * cells + b"</row></sheetData>"
    parts = parts_of(patched(workbook(S=[[1]]), b"</sheetData>", row))
    return zipped(parts | {"xl/sharedStrings.xml": f"<sst><si><t>{text}</t></si></sst>"})


TOO_LARGE = {
    "rows": (lambda: "id,time\n" + "a,1\n" * MOST_ROWS, "500,000 rows"),
    "columns": (lambda: "id,time" + ",x" * 1000, "1,000 columns"),
    "cells": (
        lambda: "id,time\n" + ("," * 1000 + "\n") * (MOST_VALUES // 1000),
        "10,000,000 cells",
    ),
    "cell": (lambda: "id,time\n" + "a" * 200_000 + ",1", "131,072 characters"),
    "tasks": (lambda: '{"tasks": [0' + ",0" * MOST_TASKS + "]}", "tasks: there are more than"),
    "stations": (lambda: '{"stations": [0' + ",0" * MOST_STATIONS + "]}", "more than 100,000"),
    "values": (lambda: '{"tasks": ' + "[" * MOST_VALUES, "10,000,000 values"),
    "bomb": (lambda: zipped({"xl/a.xml": bytes(MOST_BYTES + 1)}), "more than 128 MiB"),
    "tags": (lambda: zipped({"xl/a.xml": b"<" * (MOST_VALUES + 1)}), "XML tags"),
    "sheet": (lambda: zipped({"xl/a.xml": b"</row>" * (MOST_ROWS + 1)}), "rows in a sheet"),
    "far cell": (lambda: patched(workbook(S=SHEET), b'r="B2"', b'r="XFD2"'), "1,000 columns"),
    "stray cell": (
        lambda: patched(workbook(S=SHEET), b'r="B2"', b'r="Z1048576"'),
        "reach to row 1048576 and column Z",
    ),
    "shared string": (lambda: with_shared_string("a" * 1_000_000, 200), "more than 128 MiB"),
    "entities": (
        lambda: patched(
            workbook(S=SHEET), b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'
        ),
        "cannot be read as a workbook",
    ),
}


@pytest.mark.parametrize(("make", "expected"), TOO_LARGE.values(), ids=TOO_LARGE)
def test_a_file_past_a_limit_is_refused(planner, make, expected):
    assert expected in planner.fault(make())


def test_a_merged_range_costs_only_its_filled_rows(planner):
    merged = b'</sheetData><mergeCells><mergeCell ref="C1:XFD1048576"/></mergeCells>'
    assert planner.read(patched(workbook(S=SHEET), b"</sheetData>", merged)).tasks[0].id == "a"


def mangled(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 4)):
        at, source = draw.randrange(len(data) + 1), draw.randrange(len(data) + 1)
        splinter = draw.choice([b"", draw.choice(SPLINTERS), data[source : source + 20]])
        data[at : at + draw.choice([0, 0, 1, 8])] = splinter
    return bytes(data)


def mutants(path):
    draw, data = random.Random(1), path.read_bytes()
    if path.suffix != ".xlsx":
        return (mangled(data, draw) for _ in range(ROUNDS))
    parts = parts_of(data)
    names = draw.choices([name for name in parts if "theme" not in name], k=ROUNDS // 3)
    inside = [zipped(parts | {name: mangled(parts[name], draw)}) for name in names]
    return [*inside, *(mangled(data, draw) for _ in range(ROUNDS // 10))]


@pytest.mark.parametrize("suffix", [".json", ".json.xz", ".csv", ".tsv", ".xlsx", ".alb", ".in2"])
def test_a_mangled_line_is_read_or_refused(planner, tmp_path, suffix):
    path, line = tmp_path / f"line{suffix}", example_line()
    write_line(line, path)
    keywords = {
        "stations": ["S1", "S4"],
        "station_tools": {"S1": ["lift"]},
        "mix": {"City": 1, "Trail": 1},
    }
    keywords = keywords if suffix.endswith("sv") else {}
    assert len(planner.read(path.read_bytes(), path.name, **keywords).tasks) == len(line.tasks)
    for mutant in mutants(path):
        with suppress(InputError):
            planner.read(mutant, path.name, **keywords)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_mangled_solution_is_read_or_refused(planner, tmp_path, door, suffix):
    path, solution = tmp_path / f"solution{suffix}", Solution(cycle_time=60)
    for task in door.tasks:
        solution.balance.assignments.add(task=task.id, station="S1", worker=1, start=0.5, end=9)
    write_solution(solution, path, door)
    assert read_solution(path, door) == solution
    for mutant in mutants(path):
        with suppress(InputError):
            read_solution(planner.save(mutant, path.name), door)


def test_any_cell_may_be_in_any_column(planner):
    draw = random.Random(2)
    headers = ["id", "time", "pred", "succ", "share", "volume", "total", "zone", "ergo", "A", ""]
    cells = [
        *(
            "",
            "",
            "1",
            "2",
            "3",
            "0",
            "-",
            "1.0",
            "1,2",
            "1.234",
            "1e999",
            "-1",
            "1/0",
            "50%",
            "1:30",
        ),
        *(
            "01:30:00",
            "1 min",
            "Total",
            "a b",
            "#REF!",
            "02-Jan",
            '"x"',
            "1e-999%",
            "\u0663",
            "\u00b2",
        ),
    ]
    for _ in range(ROUNDS * 2):
        header = [*headers[:2], *draw.sample(headers, 3)][draw.choice([0, 0, 0, 1]) :]
        rows = [header, *(draw.choices(cells, k=len(header)) for _ in range(draw.randint(0, 4)))]
        with suppress(InputError):
            planner.read("\n".join(map("\t".join, rows)), mix=draw.choice([None, {"A": 1}]))
