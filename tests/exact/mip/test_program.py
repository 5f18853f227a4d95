"""The integer program: solved here, and exported to a solver that is none of ours."""

import json
import subprocess
import sys

import pytest
from enumeration import fewest_workers
from near_ties import near_tie_line
from random_lines import compiled
from small_lines import places, small_line, task, way
from tiny_lines import TINY

import taktline
from taktline import InputError, SolveStatus
from taktline.exact.mip import tuning
from taktline.exact.mip.plans import Candidate
from taktline.exact.mip.program import integer_program
from taktline.exact.mip.scip import solve_with_scip
from taktline.exact.mip.search import ScipRequest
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


def by_scip(problem):
    """The fewest workers found and the bound, in this process. One too many stands for none."""
    workers, report = range(1, problem.blocks + 1), []
    solve_with_scip(ScipRequest(problem, workers, 0), report.append)
    found = [each.plan.workers for each in report if each.plan]
    return min(found, default=workers.stop), max(each.bound for each in report)


def test_near_ties_give_the_optimum_of_the_enumeration():
    for line, problem, _ in compiled(map(near_tie_line, range(40))):
        optimum = fewest_workers(line) or problem.blocks + 1
        assert by_scip(problem) == (optimum, optimum), line.name


@pytest.mark.parametrize(("short", "long", "workers"), [(4, 2, 2), (3, 3, 3), (0, 12, 6)])
def test_thirds_of_a_cycle_that_differ_by_a_millionth(short, long, workers):
    """Three fit a worker only if at most one of them is long."""
    times = [3.333333] * short + [3.333334] * long
    line = small_line({f"t{number}": time for number, time in enumerate(times)})
    solution = taktline.solve(line, engine="ip", then=())
    assert (solution.workers, solution.lower_bound) == (workers, workers)


def test_an_answer_with_a_task_before_its_predecessor_is_cut_off():
    line = small_line({"a": 1, "b": task(1, "a")}, stations=[{"id": "1"}, {"id": "2"}])
    [(_, problem, _)] = compiled([line])
    variables = integer_program(problem, timed=problem.duration > 0)
    chosen = {variables.does[0][1, 0], variables.does[1][0, 0]}
    [cut] = Candidate(problem, variables, chosen).cuts
    assert cut == (dict.fromkeys(chosen, 1), "<=", 1)


@pytest.mark.parametrize(("suffix", "lines"), [("mps", TINY[::4]), ("lp", TINY[1::4])])
def test_another_solver_finds_the_optimum_in_the_exported_file(tmp_path, suffix, lines):
    paths = [tmp_path / f"{number}.{suffix}" for number in range(len(lines))]
    for (line, _), path in zip(lines, paths, strict=True):
        taktline.export(line, path)
    assert optima_by_highs(paths) == [optimum or "Infeasible" for _, optimum in lines]


def test_the_condensed_program_of_a_large_line_has_the_same_optimum(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_MEETINGS", 0)
    lines = TINY[2::5]
    paths = [tmp_path / f"{number}.{('lp', 'mps')[number % 2]}" for number in range(len(lines))]
    for (line, _), path in zip(lines, paths, strict=True):
        taktline.export(line, path)
    assert sum(" d_" in path.read_text() and "ORDER_1" in path.read_text() for path in paths) > 20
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
    monkeypatch.setattr(tuning, "MOST_CHOICES", 2)
    with pytest.raises(InputError, match="too large to export"):
        taktline.export(door, tmp_path / "door.mps")
    assert list(tmp_path.iterdir()) == []


def test_another_extension_is_refused(run, door_file):
    ran = run(f"export {door_file} door.txt")
    assert ran.exit_code == 2
    assert ".mps" in ran.stderr


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("walks and setups", {"setups": [way("ab", 1)]}),
        ("copies", {"max_copies": 2, "cycle_time": 3}),
        ("places", {"places": places("x", "y")}),
        ("simultaneous", {"simultaneous": ["ab"], "max_workers_per_station": 2}),
    ],
)
def test_a_rule_of_the_floor_is_refused_in_the_users_words(name, fields, tmp_path):
    line = small_line({"a": 4, "b": 4}, **fields)
    for workers in (None, 4):
        with pytest.raises(InputError, match=f"does not handle {name}\\."):
            taktline.solve(line, engine="ip", workers=workers)
    with pytest.raises(InputError, match=f"does not handle {name}\\."):
        taktline.export(line, tmp_path / "line.lp")
