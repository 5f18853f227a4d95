"""Builds a balance under every rule, station by station, taking the most urgent blocks first."""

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
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.reshaping import mirrored, mirrored_plan


def construct_at_random(
    problem: Problem, scales: CostScales, random: Random, budget: Budget
) -> Plan | None:
    """Builds a randomized plan, from either end of the line. None if the budget ends first."""
    backward = random.random() < 0.5
    oriented = mirrored(problem) if backward else problem
    layout = new_layout(oriented, scales)
    noise = np.random.default_rng(random.getrandbits(32)).uniform(
        *tuning.STRETCH_NOISE, problem.blocks
    )
    order = by_urgency(layout, random.uniform(*tuning.STRETCHES) * noise)
    if not (built := construct(layout, order, random.uniform(*tuning.MIN_FULLNESSES), budget)):
        return None
    return mirrored_plan(oriented, built.plan) if backward else built.plan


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
