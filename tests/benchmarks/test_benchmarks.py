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


def test_a_trial_of_sequences_holds_taktline_and_its_peer_against_the_published_faults(tmp_path):
    """Three of four cars have an option that may not come twice in a row: one fault at least."""
    (tmp_path / "cars/classic").mkdir(parents=True)
    (tmp_path / "cars/classic/four.txt").write_text("4 1 2\n1\n2\n0 3 1\n1 1 0\n")
    (tmp_path / "reference.csv").write_text(HEADER)
    (tmp_path / "published.csv").write_text(
        "suite,file,best,lower_bound\ncars,cars/classic/four.txt,1,\ncars,cars/classic/four.txt,0,\n"
    )
    ran = python_m("benchmarks.sequences", "classic", "--lines", tmp_path, "--peer")
    met, missed = (" ".join(row.split()) for row in ran.stdout.splitlines()[2:])
    assert "| met | 1 faults, 1 published; CP-SAT 1 on 1 of 1" in met
    assert "| MISSED | 1 faults, 0 published" in missed
    assert ran.returncode == 1


def test_a_run_may_end_at_the_known_bound(tmp_path):
    """plant-100 takes many seconds to reach its true bound; any balance meets this one."""
    plant = ROOT / "examples" / "plant-100.json"
    (tmp_path / "reference.csv").write_text(HEADER + f"plant,{plant},1000,,,\n")
    ran = python_m("benchmarks", "plant", "--lines", tmp_path, "--until-bound")
    row = next(row for row in ran.stdout.splitlines() if row.startswith("| plant-100"))
    assert "feasible" in row
    assert "the reference says that there is no such balance" in row
