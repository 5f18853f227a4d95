"""The integer program: solved here, and exported to a solver that is none of ours."""

import json
import subprocess
import sys

import pytest
from small_lines import small_line, task
from tiny_lines import TINY

import taktline
from taktline import InputError, SolveStatus
from taktline.exact import integer_variables
from taktline.solver.solve import solve_with

# HiGHS has a process of its own, because OR-Tools loads another version of its library.
HIGHS = """
import json, sys, highspy
for path in sys.argv[1:]:
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(path) == highspy.HighsStatus.kOk, path
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus())
    print(json.dumps({"Optimal": round(solver.getObjectiveValue(), 3)}.get(status, status)))
"""


def optima_by_highs(paths):
    ran = subprocess.run([sys.executable, "-c", HIGHS, *paths], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    return list(map(json.loads, ran.stdout.splitlines()))


@pytest.mark.parametrize(("engine", "step"), [("hybrid", 1), ("cp", 1), ("ip", 8)])
def test_each_engine_proves_the_optimum_of_the_tiny_lines(engine, step):
    """`benchmarks.what_ifs engines` leaves none out."""
    for line, optimum in TINY[::step]:
        solution = solve_with(None, line, explains=False, engine=engine, threads=1, then=())
        status = "OPTIMAL" if optimum else "INFEASIBLE"
        assert SolveStatus.Name(solution.status) == f"SOLVE_STATUS_{status}", line.name
        assert solution.workers == (optimum or 0), line.name


@pytest.mark.parametrize(("last", "workers"), [(0.333333, 1), (0.333334, 2)])
def test_a_millionth_decides_though_the_solver_cannot_see_it(last, workers):
    line = small_line({"a": 3333.333333, "b": 6666.333334, "c": last}, cycle_time=10_000)
    solution = taktline.solve(line, engine="ip", then=())
    assert (solution.workers, solution.lower_bound) == (workers, workers)


@pytest.mark.parametrize(("suffix", "lines"), [("mps", TINY[::4]), ("lp", TINY[1::4])])
def test_another_solver_finds_the_optimum_in_the_exported_file(tmp_path, suffix, lines):
    paths = [tmp_path / f"{number}.{suffix}" for number in range(len(lines))]
    for (line, _), path in zip(lines, paths, strict=True):
        taktline.export(line, path)
    assert optima_by_highs(paths) == [optimum or "Infeasible" for _, optimum in lines]


@pytest.mark.parametrize("name", ["line.mps", "line.lp"])
def test_ids_stay_text_in_the_legend(run, tmp_path, name):
    hostile = "a\nENDATA\nEnd\n\\ * Tür"
    line = small_line({hostile: 6, "b" * 600: task(6), "c": 4}, name=hostile)
    taktline.write_line(line, tmp_path / "line.json")
    assert run(f"export line.json {name}").exit_code == 0
    assert json.dumps(hostile) in (tmp_path / name).read_text("ascii")
    assert optima_by_highs([tmp_path / name]) == [2]


def test_a_program_past_the_limit_is_refused_and_leaves_no_file(door, tmp_path, monkeypatch):
    monkeypatch.setattr(integer_variables, "MOST_CHOICES", 2)
    with pytest.raises(InputError, match="too large to export"):
        taktline.export(door, tmp_path / "door.mps")
    assert list(tmp_path.iterdir()) == []


def test_another_extension_is_refused(run, door_file):
    ran = run(f"export {door_file} door.txt")
    assert ran.exit_code == 2
    assert ".mps" in ran.stderr
