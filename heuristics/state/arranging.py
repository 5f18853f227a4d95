"""Loads a plan into a layout, and reads it out again."""

import numpy as np

from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.costs import (
    breakage,
    clear_seat,
    reseat,
    set_copies,
    set_penalty,
    worker_cost,
)
from taktline.heuristics.state.eligibility import set_leg
from taktline.heuristics.state.layout import (
    Layout,
    Record,
    block_count,
    linked,
    new_layout,
    station_count,
)
from taktline.heuristics.state.queues import link
from taktline.heuristics.state.restaffing import settle
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scheduling import keep_schedule, schedule
from taktline.heuristics.state.scored import Scored
from taktline.heuristics.state.staff_tables import IDLE
from taktline.heuristics.state.teams import join
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.roster import NOBODY


def arrange(layout: Layout, plan: Plan) -> Scored:
    """Lays the plan out in its order of starts. Returns it with all starts as early as can be."""
    order = _order(layout, plan) if layout.has_rounds else np.argsort(plan.start, kind="stable")
    _arrange(layout, plan, order)
    return snapshot(layout)


def score_plan(problem: Problem, scales: CostScales, plan: Plan) -> Scored:
    """Times and scores a plan, in a layout that is then thrown away."""
    return arrange(new_layout(problem, scales), plan)


def clear(layout: Layout) -> None:
    """Empties every station, and leaves all blocks on the seat past the line's end."""
    _arrange(layout, Plan.filled(0, 0), np.zeros(0, np.int64))


def snapshot(layout: Layout) -> Scored:
    """A copy of the layout's plan, with its scores."""
    blocks, stations = len(layout.blocks) - len(layout.stations), len(layout.stations) - 1
    scored = Scored(Plan.filled(blocks, 0, layout.staff.largest_team), np.zeros((stations, 3)))
    _snapshot(layout, scored)
    return scored


def _order(layout: Layout, plan: Plan) -> Ints:
    """The blocks by start and turn, but with none before a predecessor at its station."""
    order = np.lexsort((plan.turn, plan.start))
    position = np.argsort(order)
    _after_predecessors(layout, 2 * plan.station + plan.leg, position)
    return np.argsort(position, kind="stable")


@entry
def _after_predecessors(layout: Layout, passage: Ints, position: Ints) -> None:
    for index in range(len(position)):
        for before in linked(layout, layout.blocks[index].predecessors):
            if passage[before] == passage[index]:
                position[index] = max(position[index], position[before])


@entry
def _arrange(arrays: Layout, plan: Plan, order: Ints) -> None:
    layout = by_reference(arrays)
    for seat in range(len(layout.seats)):
        clear_seat(layout, seat)
    for at, station in enumerate(layout.stations):
        for extra in range(layout.copy_counts.shape[1]):
            layout.copy_counts[at, extra] = 0
        for limit in layout.limits[at]:
            limit.used = 0
        set_copies(layout, station, 1)
        head = layout.blocks[station.queue]
        head.next = head.previous = station.queue
        station.crew = station.clashes = station.unfit = station.unfit_work = 0
        station.price = station.priced_sweeps = station.move_cost = 0.0
        station.overuse = station.unfitness = 0.0
        set_penalty(layout, station, 1.0)
    for block in layout.blocks:
        block.station, block.seat = station_count(layout), len(layout.seats) - 1

        block.is_unfit = block.is_short = 0
    _seat_people(layout, plan, order)
    for index in order:
        station = layout.stations[plan.station[index]]
        set_leg(layout, layout.blocks[index], plan.leg[index])
        reseat(layout, index, station.seats + plan.worker[index])
        link(layout, index, layout.blocks[station.queue].previous)
    for station in layout.stations[:-1]:
        keep_schedule(layout, station, schedule(layout, station))
        if layout.has_people:
            settle(layout, station)


@kernel
def _seat_people(layout: Layout, plan: Plan, order: Ints) -> None:
    """Gives each seat the team of its first block that has one, less those who are taken."""
    staff = layout.staff
    layout.counters[0].idle_people = len(staff.available)
    for person in staff.available:
        staff.people[person].seat = IDLE
    for index in order[: len(order) if len(plan.people) else 0]:
        at = layout.stations[plan.station[index]].seats + plan.worker[index]
        for copy in range(0 if layout.seats[at].team else len(plan.people)):
            person, has_room = (
                plan.people[copy, index],
                layout.seats[at].team < staff.teams.shape[1],
            )
            if person != NOBODY and staff.people[person].seat == IDLE and has_room:
                join(layout, at, person)


@entry
def _snapshot(arrays: Layout, scored: Scored) -> None:
    write_snapshot(by_reference(arrays), scored)


@inlined
def station_score(layout: Layout, station: Record) -> tuple[int, int, float]:
    """The station's breakage, workers and cost: its part of a `Score`."""
    cost: float = station.transition_cost + station.move_cost
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        if seat.blocks:
            cost += worker_cost(layout.scales, station, seat.load, seat.strain)
            cost += layout.scales.load_cost * (seat.load - seat.work)
    return breakage(layout, station), station.crew * station.copies, cost


@kernel
def write_snapshot(layout: Layout, scored: Scored) -> None:
    """Schedules every station, and writes the layout's plan and scores into `scored`."""
    for at in range(station_count(layout)):
        schedule(layout, layout.stations[at])
        row = scored.stations[at]
        row[0], row[1], row[2] = station_score(layout, layout.stations[at])
    for index in range(block_count(layout)):
        block = layout.blocks[index]
        scored.plan.station[index] = block.station
        scored.plan.worker[index] = block.seat - layout.stations[block.station].seats
        scored.plan.start[index] = block.start
        scored.plan.copies[index] = layout.stations[block.station].copies
        scored.plan.leg[index] = block.leg
        for copy in range(len(scored.plan.people)):
            is_manned = copy < layout.seats[block.seat].team
            scored.plan.people[copy, index] = (
                layout.staff.teams[block.seat, copy] if is_manned else NOBODY
            )
    for station in layout.stations[: -1 if layout.rounds.has_transitions else 0]:
        turn, index = 0, layout.blocks[station.queue].next
        while index != station.queue:
            scored.plan.turn[index] = turn
            turn, index = turn + 1, layout.blocks[index].next
