"""Repacking and the bound on crossing pairs, held against a program over all sets of tasks."""

from random import Random

import numpy as np
from single_steps import compile_line
from small_lines import small_line, task

import taktline
from taktline.heuristics.construction.first_plan import first_plan
from taktline.heuristics.repacking.loads import new_packing, plan_of
from taktline.heuristics.repacking.search import repack
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.solver.engines.crossing_bound import CrossingBound
from taktline.solver.engines.packing_bound import PackingBound
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION


def line_of_long_tasks(seed, count=12):
    random, tasks = Random(seed), {}
    for number in range(count):
        time = random.choice([0, 5, *range(25, 75)])
        tasks[f"T{number}"] = task(time, [each for each in tasks if random.random() < 3 / count])
    return small_line(tasks, cycle_time=100, max_workers_per_station=1)


def fewest_stations(line):
    reached = {frozenset(): (1, 0)}
    for _ in line.tasks:
        before, reached = reached, {}
        for done, (stations, time) in before.items():
            for each in line.tasks:
                if each.id not in done and done.issuperset(each.predecessors):
                    end, more = time + each.duration, done | {each.id}
                    new = (stations, end) if end <= 100 else (stations + 1, each.duration)
                    reached[more] = min(new, reached.get(more, new))
    return min(reached.values())[0]


def both_bounds(line):
    problem, budget = compile_line(line)[0], Budget()
    incumbent = Incumbent(0, problem.most_workers)
    shared = SharedPlan(problem, first_plan(problem, budget), ENGINE_CONSTRUCTION, incumbent)
    packing = PackingBound(problem, shared, incumbent)
    for engine in (packing, CrossingBound(problem, packing, incumbent)):
        while engine.share():
            engine.turn(Random(0), budget)
        yield incumbent.bound


def test_two_pairs_that_wait_for_each_other_cannot_both_be_had():
    tasks = {"a": 60, "b": 70, "c": task(40, "b"), "d": task(30, "a")}
    line = small_line(tasks, cycle_time=100, max_workers_per_station=1)
    assert [*both_bounds(line), fewest_stations(line)] == [2, 3, 3]


def test_the_bound_is_never_above_the_optimum_and_sometimes_above_that_of_packing():
    raised = 0
    for seed in range(200):
        packing, crossing = both_bounds(line := line_of_long_tasks(seed))
        assert crossing <= fewest_stations(line), seed
        raised += crossing > packing
    assert raised >= 5


def test_every_plan_of_repacking_is_valid_and_nearly_all_end_at_the_optimum():
    above = 0
    for seed in range(40):
        problem, names = compile_line(line := line_of_long_tasks(seed))
        packing = new_packing(problem, None, seed)
        for _ in range(6):
            repack(packing, None, 1e-3, Budget())
            solution = taktline.Solution(balance=names.balance(plan_of(packing)))
            verdict = taktline.check(line, solution)
            assert verdict.valid, seed
            assert verdict.workers == packing.workers, seed
        above += packing.workers - fewest_stations(line)
    assert 0 <= above <= 2


def test_on_a_u_repacking_keeps_each_task_on_its_leg_and_in_order():
    saved = 0
    for seed in range(20):
        line = line_of_long_tasks(seed, count=16)
        line.u_shaped = True
        problem, names = compile_line(line)
        blocks = np.arange(problem.blocks)
        legs = (blocks >= 8).astype(np.int64)
        spread = Plan.simple(np.where(legs, 23 - blocks, blocks), 0 * blocks, 0 * blocks)
        packing = new_packing(problem, spread._replace(leg=legs), seed)
        for _ in range(4):
            repack(packing, None, 1e-3, Budget())
        assert taktline.check(
            line, taktline.Solution(balance=names.balance(plan_of(packing)))
        ).valid
        saved += problem.blocks - packing.workers
    assert saved > 100
