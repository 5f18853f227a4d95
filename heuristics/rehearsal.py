"""Calls every kernel once, on a line of two tasks, which makes numba load or compile them all."""

from random import Random

import numpy as np

from taktline.heuristics.annealing import anneal
from taktline.heuristics.arranging import arrange
from taktline.heuristics.beam import Beam, beam_search
from taktline.heuristics.construction import construct_at_random
from taktline.heuristics.cooling import Cooling
from taktline.heuristics.layout import new_layout
from taktline.heuristics.pricing import new_tariff
from taktline.heuristics.rates import rates_for
from taktline.heuristics.refining import refine
from taktline.heuristics.simple_line import simple_line
from taktline.model.anchor import Anchor
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.goal import Figure, Goal
from taktline.model.measures import measure
from taktline.v1.line_pb2 import Line, Task


def rehearse() -> None:
    tasks = [Task(id="a", duration=2), Task(id="b", duration=3, predecessors=["a"])]
    line = Line(cycle_time=4, tasks=tasks)
    problem, names = compile_line(line)
    rates = rates_for(problem)
    plan = construct_at_random(problem, rates, Random(0), Budget())
    assert plan is not None
    anneal(new_layout(problem, rates), plan, Cooling(0.01, 0.001, 1e-6), Budget())
    goal = Goal(["workers"], Anchor.loose(2), measure(line, names, strain=False, models=False))
    layout = new_layout(problem, rates)
    arrange(layout, plan)
    tariff = new_tariff(layout, plan, goal, 0.01, np.zeros(len(Figure)), Random(0))
    refine(layout, tariff, Cooling(0.01, 0.001, 1e-6), Budget())
    beam_search(simple_line(problem), 2, Beam(1, 100, 1.0, 1.0), Budget())
