"""Tasks as a program holds them: a DataFrame, or a list of dicts."""

import io
import subprocess
import sys
from datetime import date, time, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from table_files import graph

from taktline import InputError, read_line

CSV = "Task,Time,Predecessors\n10,5,\n20,0.1,10\n30,4,20\n"
MEANING = {"10": (5, []), "20": (0.1, ["10"]), "30": (4, ["20"])}


def frame(text=CSV, **options):
    return pd.read_csv(io.StringIO(text), **options)


SAME = {
    "floats for ids": frame(),
    "all floats": frame(dtype=float),
    "float32": frame(dtype="float32"),
    "text": frame(dtype=str),
    "nullable": frame().convert_dtypes(),
    "categories": frame(dtype="category"),
    "sorted": frame().sort_values("Time"),
    "named index": frame(index_col="Task"),
    "unnamed index": frame(index_col="Task").rename_axis(None),
    "index of text": frame(dtype=str).set_index("Task").rename_axis(None),
    "no header": frame(header=None, skiprows=1),
    "a title": frame(f"Door,,\n{CSV}"),
    "lists": frame().assign(Predecessors=[[], [10.0], np.array([20])]),
    "timedeltas": frame().assign(Time=pd.to_timedelta([5, 0.1, 4], unit="s")),
    "records": frame().to_dict("records"),
    "dicts": [
        {"id": 10, "duration": Decimal(5)},
        {"id": "20", "duration": 0.1, "predecessors": "10"},
        {"id": np.int64(30), "duration": time(0, 0, 4), "predecessors": {20}},
    ],
}


@pytest.mark.parametrize("rows", SAME.values(), ids=SAME)
def test_the_form_changes_nothing(rows):
    assert graph(read_line(rows, cycle_time=10)) == MEANING


def test_the_items_of_a_list_stay_whole():
    names = ["1", "2", "12", "1, 2", "Fit door"]
    rows = [{"id": name, "time": 1} for name in names]
    rows += [{"id": f"after {name}", "time": 1, "predecessors": [name]} for name in names]
    line = read_line([*rows, {"id": "last", "time": 1, "predecessors": "12"}], cycle_time=9)
    assert [task.predecessors[:] for task in line.tasks[5:]] == [[n] for n in [*names, "12"]]


@pytest.mark.parametrize("span", [timedelta(minutes=1.5), np.timedelta64(90 * 10**9, "ns")])
def test_a_timedelta_is_in_seconds_whatever_the_header_says(span):
    line = read_line([{"id": "a", "Time (min)": span}], cycle_time="2min")
    assert (line.tasks[0].duration, line.cycle_time) == (90, 120)


def test_the_keywords_are_those_of_a_file():
    rows = frame(CSV.replace("Time", "czas")).assign(Zone=[1, None, 9])
    line = read_line(path=rows, cycle_time=10, columns={"duration": "czas"}, stations=2)
    assert graph(line) == MEANING
    assert ([task.zone for task in line.tasks], len(line.stations)) == (["1", "", "9"], 2)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (frame(CSV.replace("0.1", "")), "the rows, row 2: "),
        (frame(CSV.replace("0.1", "inf")), "row 2: .* holds the error"),
        ([{"id": "a", "time": date(2026, 1, 2)}], "row 1: .* holds the date"),
        (pd.DataFrame({"Time": [1, 2, 3], "Predecessors": [None, 0, 1]}), "from 0 or from 1"),
        (pd.DataFrame(np.zeros((1, 1001))), "more than 1,000 columns"),
        *((rows, "a dict for each task") for rows in ([], {"id": ["a"]}, [["a", 1]], None)),
    ],
)
def test_a_fault_names_its_row_or_its_cure(rows, expected):
    with pytest.raises(InputError, match=expected):
        read_line(rows, cycle_time=10)


def test_dicts_need_no_pandas():
    program = "import sys, taktline; taktline.read_line([{'id': 'a', 'time': 1}], cycle_time=1)"
    subprocess.run(
        [sys.executable, "-c", f"{program}; assert 'pandas' not in sys.modules"], check=True
    )
