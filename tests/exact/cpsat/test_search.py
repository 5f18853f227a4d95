import subprocess
import sys
import threading
from itertools import count
from math import inf

import numpy as np
import pytest
from enumeration import fewest_workers
from ortools.sat.python.cp_model_helper import CpSolverStatus
from project import LINES
from random_lines import compiled, random_line
from single_steps import check, compile_line
from small_lines import small_line, task

from taktline.exact.cpsat import search as search_module
from taktline.exact.cpsat.formulation import formulate
from taktline.exact.cpsat.parameters import parameters
from taktline.exact.cpsat.run import run
from taktline.exact.cpsat.search import search
from taktline.exact.cpsat.variables import size
from taktline.exact.cpsat.whole_line import search_whole_line
from taktline.formats.lines import read_line
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.windows import cut_window
from taktline.v1.solution_pb2 import Solution

BAND = LINES / "bands" / "band-c1.json"
SIXES = small_line({"a": 6, "b": 6, "c": 6}, max_workers_per_station=2)
"""The total time asks for two workers, but no two tasks fit one."""


def never():
    return False


def is_valid(line, names, plan):
    return check(line, Solution(balance=names.balance(plan))).valid


def plan_of(station, worker, start):
    return Plan.simple(np.array(station), np.array(worker), np.array(start))


@pytest.mark.parametrize("options", [{}, {"presolve": True}, {"gather_idle": True}], ids=str)
def test_the_model_agrees_with_enumeration(options):
    for line, problem, names in compiled(map(random_line, range(120))):
        optimum = fewest_workers(line)
        outcome = search(problem, Budget(), **options)
        assert outcome.infeasible == (optimum is None), line.name
        if optimum:
            assert outcome.plan.workers == outcome.bound == optimum, line.name
            assert is_valid(line, names, outcome.plan), line.name


def test_any_window_can_be_searched_and_pasted_back():
    for line, problem, names in compiled(map(random_line, range(60))):
        if (plan := search(problem, Budget()).plan) is None:
            continue
        for begin in range(problem.stations - 1):
            window = cut_window(problem, plan, range(begin, begin + 2))
            part = search(window.problem, Budget(), hint=window.plan, gather_idle=True).plan
            assert part.workers == window.plan.workers, line.name
            assert is_valid(line, names, window.pasted(part, plan)), line.name


def test_a_valid_plan_hints_every_variable_rightly():
    """CP-SAT is held to the hint, which numbers its workers with gaps."""
    for line, problem, _ in compiled(map(random_line, range(80))):
        if (plan := search(problem, Budget()).plan) is None:
            continue
        hint = plan._replace(worker=7 - 2 * plan.worker)
        formulation = formulate(problem, hint, range(10), never, gather_idle=True)
        assert len(formulation.proto.solution_hint.vars) == len(formulation.proto.variables)
        held = parameters(workers=1, seed=0, work=inf, presolve=False)
        held.fix_variables_to_their_hinted_value = True
        response = run(formulation, held, Budget(), on_plan=id)
        assert response.status == CpSolverStatus.OPTIMAL, line.name


def test_a_broken_hint_is_repaired():
    problem, names = compile_line(SIXES)
    overfull = plan_of([2, 2, 2], [1, 1, 1], [0, 1, 2])
    assert is_valid(SIXES, names, search(problem, Budget(), hint=overfull).plan)


def test_the_workers_can_be_bounded_on_both_sides():
    problem, _ = compile_line(small_line({"a": 6, "b": 6, "c": 1}, max_workers_per_station=2))
    assert search(problem, Budget(), at_least=3).plan.workers == 3
    for too_few in (0, 1):
        outcome = search(problem, Budget(), at_most=too_few)
        assert (outcome.plan, outcome.infeasible, outcome.bound) == (None, True, too_few + 1)
    assert search(problem, Budget(), at_least=3, at_most=2).infeasible


def test_idle_time_gathers_on_one_worker():
    """Of the ways to share 13 between two workers, only 5 + 3 + 2 leaves as little as 3."""
    problem, _ = compile_line(small_line({"a": 5, "b": 3, "c": 3, "d": 2}))
    plan = search(problem, Budget(), gather_idle=True).plan
    assert sorted(np.bincount(plan.station, problem.duration)) == [3, 10]


def test_a_false_claim_of_presolve_does_not_survive_confirmation(monkeypatch):
    def run_with_faulty_presolve(formulation, chosen, *others, **listeners):
        if chosen.cp_model_presolve:
            formulation.proto.merge_text_format("constraints { bool_or {} }")
        return run(formulation, chosen, *others, **listeners)

    monkeypatch.setattr(search_module, "run", run_with_faulty_presolve)
    problem, plans, claims, bounds = compile_line(SIXES)[0], [], [], []
    outcome = search(problem, Budget(), presolve=True, on_bound=claims.append)
    assert (outcome.infeasible, outcome.bound, max(claims)) == (True, 4, 4)
    search_whole_line(problem, range(1, 4), inf, 0, Budget(), plans.append, bounds.append)
    assert (plans[-1].workers, max(bounds)) == (3, 3)


@pytest.mark.parametrize("stations", [1000, 5000])
def test_numbers_that_overflow_give_no_result_and_no_proof(stations):
    tasks = {f"t{k}": 999_999_999.999999 - k for k in range(12)}
    places = [{"id": f"S{k}", "max_workers": 2 * (k % 100 == 99)} for k in range(stations)]
    problem, _ = compile_line(small_line(tasks, cycle_time=1e9, stations=places))
    assert search(problem, Budget(), at_least=2)[:3] == (None, 2, False)


def test_a_limit_on_work_gives_the_same_plan_each_time():
    problem, _ = compile_line(read_line(BAND))
    one, other = (search(problem, Budget(), work=0.03, seed=5, presolve=True) for _ in "12")
    assert all(map(np.array_equal, one.plan, other.plan))
    assert one.work == other.work


@pytest.mark.parametrize("patience", [0, 2, 12])
def test_a_stop_at_any_stage_is_no_proof(patience):
    problem, _ = compile_line(read_line(BAND))
    calls = count()
    outcome = search(problem, Budget(interrupted=lambda: next(calls) >= patience))
    assert not outcome.infeasible
    assert outcome.bound <= 6


def test_a_listener_runs_on_the_callers_thread_and_its_error_ends_the_search():
    def complain(plan):
        raise LookupError(threading.current_thread().name)

    with pytest.raises(LookupError, match=threading.current_thread().name):
        search(compile_line(read_line(BAND))[0], Budget(), on_plan=complain)
    for thread in threading.enumerate():
        if thread.name.startswith("cp-sat"):
            thread.join()


def test_size_counts_the_placements():
    """Task "a" has the two places of S2. "b" follows it, and has the one of S4 too."""
    stations = [{"id": f"S{k}", "max_workers": places} for k, places in enumerate([2, 2, 0, 1], 1)]
    tasks = {"a": task(1, eligible_stations=["S2", "S3"]), "b": task(1, after="a")}
    assert size(compile_line(small_line(tasks, stations=stations))[0]) == 2 + 2 + 1


def test_pandas_is_not_imported():
    code = "import sys, taktline.exact.cpsat.search; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
