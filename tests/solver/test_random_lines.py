"""Every engine against plain enumeration, on seeded lines with every rule."""

from functools import cache

import pytest
from enumeration import fewest_workers
from random_lines import random_line, simple_line

from taktline.model.checker import Checker
from taktline.model.valid_line import ValidLine
from taktline.solver.explain import tuning
from taktline.solver.solve import solve
from taktline.v1.solution_pb2 import SolveStatus

LINES = {line.name: line for line in [*map(random_line, range(100)), *map(simple_line, range(30))]}


@cache
def optimum(name):
    return fewest_workers(LINES[name])


def solved(name, engine, work_limit):
    """The solution, once it and every incumbent have proved valid and honest."""
    line, fewest = LINES[name], optimum(name)
    updates = []
    solution = solve(
        line, engine=engine, threads=1, work_limit=work_limit, on_incumbent=updates.append
    )
    checker = Checker(ValidLine(line))
    for update in [*updates, solution]:
        if update.HasField("balance"):
            assert not checker.check(update).violations
            assert fewest is not None
            assert update.workers >= fewest
        if fewest is not None:
            assert update.lower_bound <= fewest
            assert update.status != SolveStatus.SOLVE_STATUS_INFEASIBLE
        if update.status == SolveStatus.SOLVE_STATUS_OPTIMAL:
            assert update.workers == fewest
    return solution


@pytest.mark.parametrize("engine", ["hybrid", "cp"])
@pytest.mark.parametrize("name", LINES)
def test_the_exact_engines_prove_what_enumeration_finds(name, engine):
    solution = solved(name, engine, work_limit=10)
    if optimum(name) is None:
        assert solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE
        assert solution.explanation
    else:
        assert solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL


@pytest.mark.parametrize("name", LINES)
def test_the_heuristics_claim_nothing_false(name, monkeypatch):
    # They cannot prove that a cycle is too short, and would spend all this time on trying it.
    monkeypatch.setattr(tuning, "REMEDY_SECONDS", 0.2)
    solved(name, "heuristic", work_limit=0.05)


def test_the_lines_use_every_rule_and_have_both_outcomes():
    feasible = [line for name, line in LINES.items() if optimum(name)]
    assert len(LINES) / 2 < len(feasible) < len(LINES)
    used = {field.name for line in feasible for field, _ in line.rules.ListFields()}
    assert any(line.station_limits for line in feasible)
    assert any(station.limits for line in feasible for station in line.stations)
    of_the_floor = {"simultaneous"}  # The mixes of `test_random_requests` have it.
    assert used | of_the_floor == set(feasible[0].rules.DESCRIPTOR.fields_by_name)
