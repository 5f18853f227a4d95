"""Builds a balance under every rule, station by station, taking the most urgent blocks first."""

from collections.abc import Callable
from contextlib import suppress
from random import Random

import numpy as np

from taktline.heuristics.construction import tuning
from taktline.heuristics.construction.filling import empty, fill, is_unplaced
from taktline.heuristics.construction.urgency import by_urgency
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.arranging import clear, snapshot
from taktline.heuristics.state.layout import Layout, new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scheduling import keep_schedule, schedule
from taktline.heuristics.state.scored import Scored
from taktline.heuristics.state.tuning import EFFORT_PER_WORK, SLICE_WORK
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.placing_people import with_people
from taktline.model.problem.ranges import tightened, unfolded
from taktline.model.problem.reshaping import mirrored, mirrored_plan
from taktline.model.problem.staffing import at_usual_pace


def construct_at_random(
    problem: Problem, scales: CostScales, random: Random, budget: Budget
) -> Plan | None:
    """Builds a randomized plan, from either end of the line. None if the budget ends first."""

    def build(oriented: Problem) -> Plan | None:
        layout = new_layout(oriented, scales)
        noise = np.random.default_rng(random.getrandbits(32)).uniform(
            *tuning.STRETCH_NOISE, problem.blocks
        )
        order = by_urgency(layout, random.uniform(*tuning.STRETCHES) * noise)
        built = construct(layout, order, random.uniform(*tuning.MIN_FULLNESSES), budget)
        return built.plan if built else None

    if random.random() >= 0.5 or problem.u_shaped or problem.roster:
        return on_any_shape(problem, build)
    plan = build(backward := mirrored(problem))
    return plan and mirrored_plan(backward, plan)


def on_any_shape(problem: Problem, build: Callable[[Problem], Plan | None]) -> Plan | None:
    """Has a plan built for a problem whose ranges say when each block is due.

    On a U that is when it would be due on a straight line. If the line works only as a U, it is
    built unfolded. The ties are left to annealing. People are matched to the finished plan,
    since hiring them block by block would use up the skilled ones on the wrong work.
    """
    if problem.roster:
        plan = on_any_shape(at_usual_pace(problem), build)
        return plan and with_people(problem, problem.plan(*plan[:4], plan.leg))
    if not problem.u_shaped:
        return build(problem)
    loose = problem._replace(tied_workers=Lists.of([]), tied_stations=Lists.of([]))
    with suppress(InfeasibleError):
        return build(loose._replace(last=tightened(loose._replace(u_shaped=False)).last))
    way = unfolded(loose)
    with suppress(InfeasibleError):  # People may be quicker than the usual pace.
        way = tightened(way)
    if not (plan := build(way)):
        return None
    station = np.minimum(plan.station, 2 * problem.stations - 1 - plan.station)
    return plan._replace(station=station, leg=(station < plan.station).astype(np.int64))


def construct(layout: Layout, order: Ints, min_fullness: float, budget: Budget) -> Scored | None:
    """Builds a plan from the blocks in `order`, which must keep precedence.

    A station gets one more worker where they would be busy for `min_fullness` of the cycle, or
    where blocks that cannot wait for a later station need one. None if the budget ends first.
    """
    clear(layout)
    waiting = order[layout.blocks["group"][order] == order]
    due = Lists.grouped(layout.blocks["last"][waiting], waiting, len(layout.stations))
    first, station = layout.blocks["first"], layout.blocks["station"]
    at, unplaced = 0, len(layout.stations) - 1
    while waiting.size and at < unplaced:
        if budget.stopped():
            return None
        until = min(at + tuning.STRIDE, unplaced)
        at, effort = _advance(layout, at, until, due, waiting[first[waiting] < until], min_fullness)
        waiting = waiting[station[waiting] == unplaced]
        budget.spend(effort / EFFORT_PER_WORK)
    return snapshot(layout)


@entry
def _advance(
    arrays: Layout, at: int, until: int, due: Lists, waiting: Ints, min_fullness: float
) -> tuple[int, int]:
    """Fills stations for a slice of work. Returns the next station, and the effort."""
    layout = by_reference(arrays)
    counters = layout.counters[0]
    placed, begin = 0, counters.effort
    while at < until and counters.effort - begin < SLICE_WORK * EFFORT_PER_WORK:
        if placed == len(waiting):
            return until, counters.effort - begin
        urgent = waiting[placed : placed + tuning.HORIZON]
        _fill_with_best_crew(
            layout, at, due.items[due.starts[at] : due.starts[at + 1]], urgent, min_fullness
        )
        placed += _drop_placed(layout, urgent)
        at += 1
    return at, counters.effort - begin


@kernel
def _fill_with_best_crew(
    layout: Layout, at: int, due: Ints, waiting: Ints, min_fullness: float
) -> None:
    """Fills a station with all its places, and then with fewer for as long as that is better.

    Each next crew is just enough for the work that the last one found.
    """
    station = layout.stations[at]
    crew = best_crew = station.places
    best_value = -np.inf
    while crew:
        work, violation = fill(layout, at, crew, due, waiting)
        value = work - min_fullness * station.crew * station.copies
        value -= tuning.VIOLATION_WEIGHT * violation
        if value < best_value:
            empty(layout, station)
            fill(layout, at, best_crew, due, waiting)
            break
        best_crew, best_value = crew, value
        crew = min(station.crew - 1, int(work * station.per_copy) + 1)
        if crew < 1 or (1 - min_fullness) * crew * station.copies <= best_value:
            break
        empty(layout, station)
    keep_schedule(layout, station, schedule(layout, station))


@inlined
def _drop_placed(layout: Layout, waiting: Ints) -> int:
    """Moves the blocks that still wait to the back, and returns how many are placed."""
    placed = len(waiting)
    for k in range(len(waiting) - 1, -1, -1):
        if is_unplaced(layout, waiting[k]):
            placed -= 1
            waiting[placed] = waiting[k]
    return placed
