"""Calls every kernel once, on a line of two tasks, which makes numba load or compile them all."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.aim_weights import new_aim_weights
from taktline.heuristics.annealing.aims import anneal_for_aims
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.beam.crews import search_crews
from taktline.heuristics.beam.lone_line import FRONT, lone_line
from taktline.heuristics.beam.lone_search import lone_search
from taktline.heuristics.beam.round_search import RoundBeam, round_search
from taktline.heuristics.beam.rounds import round_line
from taktline.heuristics.beam.search import Beam, beam_search
from taktline.heuristics.beam.simple_line import simple_line
from taktline.heuristics.construction.greedy import construct_at_random
from taktline.heuristics.construction.sampling import construct_by_sampling
from taktline.heuristics.genetic.partition import partition_crossover
from taktline.heuristics.pricing.packing_line import packing_line
from taktline.heuristics.pricing.search import dearest_loads
from taktline.heuristics.repacking.loads import new_packing
from taktline.heuristics.repacking.search import repack
from taktline.heuristics.running.flow import advance, new_flow
from taktline.heuristics.sequencing.annealing import SequenceAnnealing, anneal_stretches
from taktline.heuristics.sequencing.enumeration import enumerate_sequences
from taktline.heuristics.sequencing.exact_costs import costs_of
from taktline.heuristics.sequencing.partners import with_partners
from taktline.heuristics.sequencing.stretches import lanes_of
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import Layout, new_layout
from taktline.heuristics.state.scales import scales_for
from taktline.heuristics.station.annealing import StationAnnealing
from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.aims.goal import Figure, Goal
from taktline.model.aims.measures import measure
from taktline.model.aims.workers import WORKERS
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.problem import Plan
from taktline.model.run_problem import RunBuilder
from taktline.model.sequences.problem import sequence_problem
from taktline.model.sequences.rounds import Round
from taktline.model.station_work import Bundle, StationBlock, StationWork
from taktline.model.timing import Timing
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line, Order, Person, Task, Transition
from taktline.v1.solution_pb2 import Assignment, Balance, Solution

_TASKS = [Task(id="a", duration=2), Task(id="b", duration=3, predecessors=["a"])]
_LINE = ValidLine(Line(cycle_time=4, tasks=_TASKS))
_WALKING = ValidLine(Line(cycle_time=4, tasks=_TASKS, walks=[Transition(time=1)]))
_STAFFED = ValidLine(Line(cycle_time=4, tasks=_TASKS, people=[Person(id="x"), Person(id="y")]))
_COOLING = Cooling(0.01, 0.001, 1e-6)


def _anneal() -> None:
    best = anneal(*_layout_and_plan(), _COOLING, Budget())
    partition_crossover(compile_line(_LINE)[0], best, best)


def _anneal_for_aims() -> None:
    _, names = compile_line(_LINE)
    goal = Goal([WORKERS], CurrentPlan.empty(2), measure(_LINE, names))
    layout, plan = _layout_and_plan()
    arrange(layout, plan)
    weights = new_aim_weights(layout, plan, goal, 0.01, np.zeros(len(Figure)), Random(0))
    anneal_for_aims(layout, weights, _COOLING, Budget())


def _construct() -> None:
    layout, plan = _layout_and_plan(_WALKING)
    arrange(layout, plan)
    problem, _ = compile_line(_LINE)
    construct_at_random(problem, scales_for(problem), Random(0), Budget())
    construct_by_sampling(problem, scales_for(problem), None, 1, Random(0), Budget())
    beam_search([simple_line(problem)], 2, Beam(1, 100, 1.0, 1.0), Budget())
    dearest_loads(packing_line(problem), problem.duration, 0, Budget())
    round_search(round_line(compile_line(_WALKING)[0]), 2, RoundBeam(1, 0.1, 0.1, 1.0), Budget())


def _sequence() -> None:
    orders = [Order(id="x", options=["o"]), Order(id="y")]
    tasks = [Task(id="a", duration=6, when="o")]
    line = ValidLine(Line(cycle_time=4, tasks=tasks, orders=orders, drift=1))
    problem, kinds = sequence_problem(line, [Round(("a",), 1, 1)]), np.arange(2, dtype=np.int64)
    turn = SequenceAnnealing(1.0, 1e-6, 1, 0)
    lanes = lanes_of(problem.overruns)
    anneal_stretches(
        problem, with_partners(lanes, problem.spacing, lanes.drifts), kinds, [range(2)], turn
    )
    enumerate_sequences(problem, kinds, costs_of(problem, kinds), Budget())


def _search_lone_loads() -> None:
    problem, _ = compile_line(_STAFFED)
    lone_search(problem, lone_line(problem, None), [FRONT], 2, Beam(1, 100, 1.0, 1.0), Budget())
    search_crews(problem, lone_line(problem, None), False, 1, Budget())
    repack(new_packing(problem, None, 0), None, 1e-6, Budget())


def _schedule_station() -> None:
    blocks, bundles = [StationBlock(["a"], 0, 0)], [Bundle(0, ["a"], 1, 0, 0, [])]
    work = StationWork("1", 1, False, 1, 1, 1, [], blocks, bundles, Timing([1], [()], [()]), {}, [])
    StationAnnealing(work).search(work, [0], 1e-6, Budget())


def _run() -> None:
    balance = Balance(assignments=[Assignment(task="a", station="1", worker=1, start=0, end=2)])
    problem = RunBuilder(_LINE, Solution(balance=balance)).problem({})
    advance(problem, new_flow(problem, 0, 0), range(1), is_paced=True)


def _layout_and_plan(line: ValidLine = _LINE) -> tuple[Layout, Plan]:
    problem, _ = compile_line(line)
    plan = Plan.simple(np.arange(2, dtype=np.int64), np.zeros(2, np.int64), np.zeros(2, np.int64))
    return new_layout(problem, scales_for(problem)), plan


STEPS = (
    *(_anneal, _anneal_for_aims, _construct, _sequence),
    *(_schedule_station, _search_lone_loads, _run),
)
"""The steps of the compile are independent, so they are dealt out to processes side by side.

Annealing for the aims takes longest, so on two cores it shares one with the shortest step.
"""
