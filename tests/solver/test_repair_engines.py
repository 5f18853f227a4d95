"""The engines that only a broken plan calls for, which tiny lines seldom keep for long enough."""

from random import Random

import numpy as np
import pytest
from floor_lines import floor_line
from project import LINES
from random_lines import compiled, random_line
from single_steps import check, compile_line
from small_lines import small_line, task

from benchmarks.relay_lines import RelayKind, relay_line
from taktline import read_line
from taktline.heuristics.construction.first_plan import first_plan
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.solver.engines.forced_moves import ForcedMove
from taktline.solver.engines.full_line import FullLineRepair, heat_factor
from taktline.solver.engines.resampling import Resampling
from taktline.solver.engines.tuning import FEW_BROKEN_STATIONS
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION, Solution


def repairs(line, plan_of, engine_of, turns):
    """None if there is nothing to repair. The checker must agree with what the engine says."""
    problem, names = compile_line(line)
    incumbent = Incumbent(0, problem.most_workers)
    shared = SharedPlan(problem, plan_of(problem), ENGINE_CONSTRUCTION, incumbent)
    if incumbent.best:
        return None
    engine, random = engine_of(problem, shared, incumbent), Random(0)
    for _ in range(turns):
        if not incumbent.best:
            engine.turn(random, Budget())
    plan = incumbent.best.plan if incumbent.best else shared.current.plan
    assert check(line, Solution(balance=names.balance(plan))).valid == bool(incumbent.best), line
    return bool(incumbent.best)


def piled_up(problem):
    zeros = np.zeros(problem.blocks, np.int64)
    return problem.plan(problem.first, zeros, np.arange(problem.blocks))


@pytest.mark.parametrize("engine_of", [Resampling, ForcedMove, FullLineRepair])
def test_a_repair_keeps_every_rule(engine_of):
    lines = [*map(random_line, range(120)), *map(floor_line, range(120))]
    outcomes = [repairs(line, piled_up, engine_of, turns=3) for line, _, _ in compiled(lines)]
    assert outcomes.count(True) > 20


def test_resampling_balances_relays_with_no_spare_station():
    kind = RelayKind("tight", stations=25, spare=0, zones=8, pinned=0.0)
    outcomes = [
        repairs(relay_line(kind, seed)[0], lambda each: first_plan(each, Budget()), Resampling, 4)
        for seed in range(4)
    ]
    assert True in outcomes
    assert False not in outcomes


def test_one_turn_leaves_few_stations_broken_on_a_line_with_no_spare_place():
    problem, _ = compile_line(read_line(LINES / "built/built-100.json.xz"))
    incumbent = Incumbent(0, problem.most_workers)
    shared = SharedPlan(problem, first_plan(problem, Budget()), ENGINE_CONSTRUCTION, incumbent)
    assert len(shared.current.broken_stations()) > 3 * FEW_BROKEN_STATIONS
    assert FullLineRepair(problem, shared, incumbent).turn(Random(0), Budget())
    assert len(shared.current.broken_stations()) <= FEW_BROKEN_STATIONS


def test_a_second_window_also_has_the_only_broken_station():
    """One without it would end at once, and its thread would spin."""
    tasks = {f"{at}{k}": task(4, eligible_stations=[at]) for at in "WXYZ" for k in range(2)}
    tasks["more"] = task(4, eligible_stations=["W", "Z"])
    stations = [{"id": name} for name in "WXYZ"]
    line = small_line(tasks, cycle_time=10, stations=stations, max_workers_per_station=1)
    problem, _ = compile_line(line)
    shared = SharedPlan(problem, piled_up(problem), ENGINE_CONSTRUCTION, Incumbent(0, 4))
    random = Random(0)
    with (
        shared.lease(shared.broken_first(random), 2, random) as first,
        shared.lease(shared.broken_first(random), 2, random) as second,
    ):
        assert 0 in first.window.stations
        assert 0 in second.window.stations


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


@pytest.mark.parametrize(("idle", "heat"), [(0, 0.25), (15, 0.5), (30, 1), (3000, 1)])
def test_a_repair_has_less_heat_the_less_time_is_idle(idle, heat):
    problem, _ = compile_line(small_line({"a": 1, "b": 2}))
    loaded = problem._replace(
        cycle=5000, duration=np.array([5000, 5000 - idle]), places=np.array([1, 0, 1])
    )
    assert heat_factor(loaded) == pytest.approx(heat)
