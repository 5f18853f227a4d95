import subprocess
import sys

import pytest
from project import ROOT

HEADER = "suite,file,lower_bound,optimum,planted,target\n"
LINE = '{"cycle_time": 10, "tasks": [{"id": "a", "duration": 6}, {"id": "b", "duration": 6}]}'


def python_m(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


@pytest.fixture
def lines(tmp_path):
    """One line of two workers, listed once truly and once as if a single worker could do it."""
    folder = tmp_path / "lines"
    folder.mkdir()
    (folder / "pair.json").write_text(LINE)
    (folder / "reference.csv").write_text(HEADER + "true,pair.json,2,2,,2\nfalse,pair.json,,,1,\n")
    return folder


def test_runs_are_printed_saved_and_reported_again(lines, tmp_path):
    saved = tmp_path / "runs.jsonl"
    options = ["--only", "pair", "--only", "tiny-[02]", "--solvers", "taktline", "cp-sat"]
    ran = python_m("benchmarks", "true", "tiny", "--lines", lines, *options, "--save", saved)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    row = next(row for row in ran.stdout.splitlines() if row.startswith("| pair"))
    assert row.replace(" ", "").startswith("|pair|taktline|0|2|2|optimal|2|")
    assert python_m("benchmarks.report", saved).stdout == ran.stdout


def test_a_bound_above_a_known_balance_fails_the_benchmark(lines):
    ran = python_m("benchmarks", "false", "--lines", lines)
    assert ran.returncode == 1
    assert "false bound" in ran.stdout
    assert "wrong proof" in ran.stdout


def test_a_run_may_end_at_the_known_bound(tmp_path):
    """plant-100 takes many seconds to reach its true bound; any balance meets this one."""
    plant = ROOT / "examples" / "plant-100.json"
    (tmp_path / "reference.csv").write_text(HEADER + f"plant,{plant},1000,,,\n")
    ran = python_m("benchmarks", "plant", "--lines", tmp_path, "--until-bound")
    row = next(row for row in ran.stdout.splitlines() if row.startswith("| plant-100"))
    assert "feasible" in row
    assert "the reference says that there is no such balance" in row
