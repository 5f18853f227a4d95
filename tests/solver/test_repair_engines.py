"""The engines that only a broken plan calls for, which tiny lines seldom keep for long enough."""

from random import Random

import numpy as np
import pytest
from floor_lines import floor_line
from random_lines import compiled, random_line
from single_steps import check, compile_line
from small_lines import small_line, task

from benchmarks.relay_lines import RelayKind, relay_line
from taktline.heuristics.construction.first_plan import first_plan
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.solver.engines.forced_moves import ForcedMove
from taktline.solver.engines.resampling import Resampling
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION, Solution


def resampling(shared):
    return Resampling(shared, bound=0)


def repairs(line, plan_of, engine_of, turns):
    """None if there is nothing to repair. The checker must agree with what the engine says."""
    problem, names = compile_line(line)
    incumbent = Incumbent(0, problem.most_workers)
    shared = SharedPlan(problem, plan_of(problem), ENGINE_CONSTRUCTION, incumbent)
    if incumbent.best:
        return None
    engine, random = engine_of(shared), Random(0)
    for _ in range(turns):
        if not incumbent.best:
            engine.turn(random, Budget())
    plan = incumbent.best.plan if incumbent.best else shared.current.plan
    assert check(line, Solution(balance=names.balance(plan))).valid == bool(incumbent.best), line
    return bool(incumbent.best)


def piled_up(problem):
    zeros = np.zeros(problem.blocks, np.int64)
    return problem.plan(problem.first, zeros, np.arange(problem.blocks))


@pytest.mark.parametrize("engine_of", [resampling, ForcedMove])
def test_a_repair_keeps_every_rule(engine_of):
    lines = [*map(random_line, range(120)), *map(floor_line, range(120))]
    outcomes = [repairs(line, piled_up, engine_of, turns=3) for line, _, _ in compiled(lines)]
    assert outcomes.count(True) > 20


def test_resampling_balances_relays_with_no_spare_station():
    kind = RelayKind("tight", stations=25, spare=0, zones=8, pinned=0.0)
    outcomes = [
        repairs(relay_line(kind, seed)[0], lambda each: first_plan(each, Budget()), resampling, 4)
        for seed in range(4)
    ]
    assert True in outcomes
    assert False not in outcomes


def test_a_forced_move_takes_a_predecessor_along():
    """Only X will do for b, so a must go there too."""
    tasks = {
        "a": task(3, zone="roof", eligible_stations=["X", "Y"]),
        "b": task(3, "a", zone="roof", eligible_stations=["X", "Z"]),
        "pinned": task(3, zone="floor", eligible_stations=["Z"]),
    }
    stations = [{"id": name} for name in "XYZ"]
    line = small_line(tasks, stations=stations, incompatible_zones=[["roof", "floor"]])

    def latest(problem):
        return Plan.simple(problem.last, np.zeros(3, np.int64), np.arange(3))

    assert repairs(line, latest, ForcedMove, turns=1)
