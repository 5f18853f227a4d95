"""A peer: didppy's complete anytime beam search (CABS) on the usual model of SALBP-1.

A state is the set of tasks left and the idle time of the open station, of which more is better.
The model is the one that didppy's authors, Kuroiwa and Beck, give for this problem.
"""

import time
from collections.abc import Callable
from functools import reduce
from operator import and_
from typing import Any

import didppy

from benchmarks.simple_line import ClassicLine, simplified
from taktline.model.weights import number
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus

NEXT_STATION = "next station"


def solve_by_beam_search(
    line: Line,
    *,
    time_limit: float,
    threads: int,
    seed: int,
    on_incumbent: Callable[[Solution], None],
) -> Solution:
    """The search has no randomness, so the seed changes nothing."""
    deadline = time.monotonic() + time_limit
    simple = simplified(line)
    if simple is None:
        raise ValueError("didppy's model is for one worker per station and precedence alone")
    model = _model(simple)
    time_left = max(0.0, deadline - time.monotonic())
    search = didppy.CABS(model, time_limit=time_left, threads=threads, quiet=True)

    best = Solution(status=SolveStatus.SOLVE_STATUS_UNKNOWN)
    finished = False
    while not finished:
        found, finished = search.search_next()
        # The cost counts the stations after the first.
        if found.cost is not None and found.cost + 1 != best.workers:
            best = _solution(line, simple, [step.name for step in found.transitions])
            on_incumbent(best)
    if found.is_optimal:
        best.status, best.lower_bound = SolveStatus.SOLVE_STATUS_OPTIMAL, best.workers
    elif found.best_bound is not None:
        best.lower_bound = found.best_bound + 1
    return best


def _model(line: ClassicLine) -> Any:
    model = didppy.Model()
    tasks = model.add_object_type(number=len(line.durations))
    left = model.add_set_var(object_type=tasks, target=list(range(len(line.durations))))
    idle = model.add_int_resource_var(target=line.cycle, less_is_better=False)
    waits_for = model.add_set_table(line.predecessors, object_type=tasks)
    model.add_base_case([left.is_empty()])

    rest = didppy.IntExpr.state_cost()
    blocked = []
    for task, duration in enumerate(line.durations):
        ready = [left.contains(task), idle >= duration, left.isdisjoint(waits_for[task])]
        effects = [(left, left.remove(task)), (idle, idle - duration)]
        model.add_transition(
            didppy.Transition(name=str(task), cost=rest, preconditions=ready, effects=effects)
        )
        blocked.append(~reduce(and_, ready))
    # Jackson's rule: a station is left only when nothing more fits.
    move_on = didppy.Transition(
        name=NEXT_STATION, cost=rest + 1, preconditions=blocked, effects=[(idle, line.cycle)]
    )
    model.add_transition(move_on, forced=True)

    _add_dual_bounds(model, line, left, idle)
    return model


def _add_dual_bounds(model: Any, line: ClassicLine, left: Any, idle: Any) -> None:
    """The three bounds of bin packing: by total time, by halves of a cycle, and by thirds."""
    cycle = line.cycle
    work = model.add_int_table(line.durations)[left]
    model.add_dual_bound((work - idle + cycle - 1) // cycle)
    for parts in (2, 3):
        weights = [_sixths(duration, cycle, parts) for duration in line.durations]
        stations = (model.add_int_table(weights)[left] + 5) // 6
        model.add_dual_bound(stations - (parts * idle >= cycle).if_then_else(1, 0))


def _sixths(duration: int, cycle: int, parts: int) -> int:
    """The share of a station that a task takes up when only whole parts of the cycle count."""
    whole, beyond = divmod(duration * parts, cycle)
    return 6 * whole // (parts - 1 if beyond else parts)


def _solution(line: Line, simple: ClassicLine, steps: list[str]) -> Solution:
    solution = Solution(status=SolveStatus.SOLVE_STATUS_FEASIBLE, cycle_time=line.cycle_time)
    station, clock = 1, 0
    for step in steps:
        if step == NEXT_STATION:
            station, clock = station + 1, 0
            continue
        start, clock = clock, clock + simple.durations[int(step)] * simple.unit
        solution.balance.assignments.add(
            task=line.tasks[int(step)].id,
            station=str(station),
            worker=1,
            start=number(start),
            end=number(clock),
        )
    solution.workers = station
    return solution
