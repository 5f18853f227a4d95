"""Calls every kernel once, on a line of two tasks, which makes numba load or compile them all."""

from random import Random

from taktline.heuristics.annealing import Cooling, anneal
from taktline.heuristics.beam import Beam, beam_search
from taktline.heuristics.construction import construct_at_random
from taktline.heuristics.layout import new_layout
from taktline.heuristics.rates import rates_for
from taktline.heuristics.simple_line import simple_line
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.v1.line_pb2 import Line, Task


def rehearse() -> None:
    tasks = [Task(id="a", duration=2), Task(id="b", duration=3, predecessors=["a"])]
    problem, _ = compile_line(Line(cycle_time=4, tasks=tasks))
    rates = rates_for(problem)
    plan = construct_at_random(problem, rates, Random(0), Budget())
    assert plan is not None
    anneal(new_layout(problem, rates), plan, Cooling(0.01, 0.001, 1e-6), Budget())
    beam_search(simple_line(problem), 2, Beam(1, 100, 1.0, 1.0), Budget())
