"""The removal of workers, which a search keeps for lines too long to enumerate."""

from random import Random

import numpy as np
from floor_lines import floor_line
from project import LINES
from random_lines import compiled, random_line
from single_steps import check, compile_line
from small_lines import small_line, task

from taktline import read_line
from taktline.heuristics.construction.first_plan import first_plan
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.solver.engines.removal import HANDLES, WorkerRemoval, without_workers
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION, Solution


def started(problem, plan):
    incumbent = Incumbent(0, problem.most_workers)
    shared = SharedPlan(problem, plan, ENGINE_CONSTRUCTION, incumbent)
    return shared, incumbent, WorkerRemoval(problem, shared, incumbent)


def is_valid(line, names, found):
    return check(line, Solution(balance=names.balance(found.plan))).valid


def spread_out(problem):
    """The first plan's stations, with each block at the next place in turn."""
    plan = first_plan(problem, Budget())
    return plan._replace(worker=np.arange(problem.blocks) % problem.places[plan.station])


def test_a_removal_keeps_every_rule():
    saved = 0
    lines = [*map(random_line, range(400)), *map(floor_line, range(100))]
    for line, problem, names in compiled(lines):
        if not problem.features <= HANDLES:
            continue
        _, incumbent, engine = started(problem, spread_out(problem))
        if (first := incumbent.best) and is_valid(line, names, first):
            engine.turn(Random(0), Budget())
            assert is_valid(line, names, incumbent.best), line
            saved += incumbent.best.plan.workers < first.plan.workers
    assert saved > 10


def test_the_idlest_crew_loses_its_lightest_worker():
    times = {"a": 9, "b": 8, "c": 2, "d": 7, "e": 4, "f": 1}
    tasks = {name: task(time) for name, time in times.items()}
    stations = [{"id": name} for name in "XYZ"]
    line = small_line(tasks, cycle_time=10, stations=stations, max_workers_per_station=4)
    problem, _ = compile_line(line)
    plan = Plan.simple(np.array([0, 0, 1, 1, 1, 2]), np.array([0, 1, 0, 1, 2, 0]), np.arange(6))
    shared, _, _ = started(problem, plan)
    with shared.lease(shared.broken_first(Random(0)), 6, Random(0)) as lease:
        cut, lighter = without_workers(lease.window, 1, 0.0, Random(0))
    assert cut.places.tolist() == [2, 2, 1]
    assert lighter.station.tolist() == plan.station.tolist()
    assert lighter.worker[2] == lighter.worker[4] != lighter.worker[3]


def test_removals_alone_bring_a_plant_near_its_bound():
    line = read_line(LINES / "plants/plant-100.json.xz")
    problem, names = compile_line(line)
    _, incumbent, engine = started(problem, first_plan(problem, Budget()))
    incumbent.prove(178)
    assert incumbent.best.plan.workers > 183
    random = Random(0)
    for _ in range(20):
        engine.turn(random, Budget())
    assert incumbent.best.plan.workers <= 180
    assert is_valid(line, names, incumbent.best)
