"""Annealing for the aims, where there are extra workers to keep."""

from random import Random

import numpy as np
from single_steps import compile_line
from small_lines import small_line, task

from taktline.heuristics.annealing.aim_weights import evicting, new_aim_weights
from taktline.heuristics.annealing.aims import anneal_for_aims
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.state.arranging import arrange, snapshot
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import scales_for
from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.aims.goal import Figure, Goal
from taktline.model.aims.measures import LOAD, Measures
from taktline.model.aims.workers import WORKERS
from taktline.model.budget import Budget
from taktline.model.problem import Plan


def last_loads(tasks, at_second, **rules):
    """Work costs a little at the second station, where the tasks of these times start."""
    line = small_line(tasks, cycle_time=100, stations=[{"id": "X"}, {"id": "Y"}], **rules)
    problem, _ = compile_line(line)
    zeros = np.zeros(problem.blocks, np.int64)
    plan = Plan.simple(np.isin(problem.duration, at_second).astype(np.int64), zeros, zeros)
    measures = Measures(np.column_stack([problem.duration, zeros]), np.zeros(0), problem.cycle)
    goal = Goal([WORKERS], CurrentPlan.empty(problem.blocks), measures, crew=2)
    layout = new_layout(problem, scales_for(problem)._replace(fullness_bonus=0.0))
    arrange(layout, plan)
    weights = new_aim_weights(layout, plan, goal, 0.0, np.zeros(len(Figure)), Random(0))
    weights = evicting(weights, layout, layout.stations["seats"][1], 0.5)
    anneal_for_aims(layout, weights, Cooling(1e-4, 1e-5, 1e-3), Budget())
    return sorted(measures.totals(snapshot(layout).plan)[:, LOAD])


def test_a_worker_may_swap_an_only_task():
    tasks = {"a": task(53), "b": task(60), "c": task(10, eligible_stations=["Y"])}
    assert last_loads(tasks, [60, 10]) == [60, 63]


def test_a_group_gains_nothing_by_leaving_an_extra_worker_idle():
    tasks = {"a": task(1), "b": task(2), "c": task(90, eligible_stations=["Y"])}
    assert last_loads(tasks, [90], same_station=["ab"]) == [3, 90]
