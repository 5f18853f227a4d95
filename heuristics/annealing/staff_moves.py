"""Puts another person on a seat. One who leaves a seat for that is replaced there in turn."""

from math import log

import numpy as np

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.focus import refocus
from taktline.heuristics.annealing.moves import attempt, propose
from taktline.heuristics.annealing.neighbours import draw_able, moves_alone
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.state.costs import seat_cost, unfit_violation
from taktline.heuristics.state.eligibility import reaches
from taktline.heuristics.state.layout import Layout, Record
from taktline.heuristics.state.restaffing import recount, settle
from taktline.heuristics.state.scheduling import keep_schedule, schedule
from taktline.heuristics.state.staff_tables import IDLE
from taktline.heuristics.state.teams import (
    limit_strain,
    margin_of,
    person_cost,
    team_time,
)


@kernel
def try_staff_move(layout: Layout, index: int, temperature: float) -> None:
    """Draws someone else who can do this block, and gives them its seat if that is accepted."""
    if layout.blocks[index].is_unfit and below(layout.rng, 2):
        _set_apart(layout, index)
    staff, at = layout.staff, layout.blocks[index].seat
    new = draw_able(layout, layout.blocks[index])
    if not layout.seats[at].team or new < 0:
        return
    allowance, slot = (
        -temperature * log(uniform(layout.rng)),
        below(layout.rng, layout.seats[at].team),
    )
    old, other, here = staff.teams[at, slot], staff.people[new].seat, _station_of(layout, at)
    there = here if other == IDLE else _station_of(layout, other)
    is_apart = here.seats != there.seats
    saving = here.penalty * here.delay + is_apart * there.penalty * there.delay
    spare = allowance + saving - _estimate(layout, at, slot, new, np.inf)
    other_slot, stand_in = 0, old
    if other != IDLE:
        while staff.teams[other, other_slot] != new:
            other_slot += 1
        stand_in, spare = _best_stand_in(layout, other, other_slot, old, spare)
    if spare < 0:
        return
    allowance += saving - _exchange(layout, at, slot, new, other, other_slot, stand_in)
    here_delay, there_delay = schedule(layout, here), 0.0
    allowance -= here.penalty * here_delay
    if is_apart:
        there_delay = schedule(layout, there)
        allowance -= there.penalty * there_delay
    if allowance < 0:
        _exchange(layout, at, slot, old, other, other_slot, new)
        return
    keep_schedule(layout, there, there_delay)
    keep_schedule(layout, here, here_delay)
    settle(layout, here)
    settle(layout, there)
    refocus(layout, here)
    refocus(layout, there)


@kernel
def _set_apart(layout: Layout, index: int) -> None:
    """Gives a block a worker of its own, once its being unfit costs more than that.

    Anyone who can do the block can then take the seat, which the seat's other blocks prevented.
    """
    block = layout.blocks[index]
    station = layout.stations[block.station]
    stake = station.penalty * unfit_violation(layout, 1, block.work)
    if stake < tuning.STAKE_TO_SET_APART or not (
        moves_alone(block) and layout.counters[0].idle_people
    ):
        return
    for at in range(station.seats, station.seats_end if layout.seats[block.seat].blocks > 1 else 0):
        if not layout.seats[at].blocks and reaches(block, layout.seats[at]):
            attempt(layout, propose(layout, 0, index, at), block.station, block.station, stake)
            return


@inlined
def _station_of(layout: Layout, seat: int) -> Record:
    return layout.stations[layout.seats[seat].station]


@kernel
def _best_stand_in(
    layout: Layout, at: int, slot: int, freed: int, spare: float
) -> tuple[int, float]:
    """Chooses who fills a vacated seat: the `freed` person, or an idle one who costs less.

    Returns that person, and what remains of the cost that the move may still `spare`.
    """
    staff, seat, station = layout.staff, layout.seats[at], _station_of(layout, at)
    best, least = freed, _estimate(layout, at, slot, freed, spare)
    hope = tuning.STAND_IN_SAVING + station.penalty * station.unfitness
    if spare + hope < 0 and seat.load <= station.time:
        return best, spare - least
    for person in staff.available if layout.counters[0].idle_people else staff.available[:0]:
        if staff.people[person].seat == IDLE:
            cost = _estimate(layout, at, slot, person, min(least, spare))
            if cost < least:
                best, least = person, cost
    return best, spare - least


@kernel
def _estimate(layout: Layout, at: int, slot: int, person: int, enough: float) -> float:
    """The change in cost if the person joined the seat in place of another, and nobody waited.

    It gives up once the blocks that they cannot do cost more than `enough`.
    """
    seat, station, old = layout.seats[at], _station_of(layout, at), layout.staff.teams[at, slot]
    layout.staff.teams[at, slot] = person
    unfitness, load, squares = 0.0, 0, 0
    enough += station.penalty * station.unfitness + tuning.STAND_IN_SAVING
    enough = np.inf if seat.load > station.time or seat.strain > seat.strain_limit else enough
    index = layout.blocks[station.queue].next
    while index != station.queue and unfitness <= enough:
        block = layout.blocks[index]
        if block.seat == at:
            duration, own, _, is_fit = team_time(layout, block, at)
            load, squares = load + duration, squares + own
            change = int(not is_fit) - block.is_unfit
            unfitness += station.penalty * unfit_violation(layout, change, change * block.work)
        index = block.next
    cost = np.inf
    if index == station.queue:
        limit_strain(layout, at)
        load += margin_of(layout, squares)
        cost = unfitness + seat_cost(layout.scales, station, seat, 1, load, seat.strain) - seat.cost
    layout.staff.teams[at, slot] = old
    limit_strain(layout, at)
    layout.counters[0].effort += 3
    return float(cost + person_cost(layout, person, at) - person_cost(layout, old, at))


@kernel
def _exchange(
    layout: Layout, at: int, slot: int, person: int, other: int, other_slot: int, stand_in: int
) -> float:
    """Seats the person, and the stand-in on any other seat. Returns the change in cost."""
    staff, change = layout.staff, 0.0
    places = (at, slot, person), (other, other_slot, stand_in)
    for seat, position, _ in places:
        if seat != IDLE:
            staff.people[staff.teams[seat, position]].seat = IDLE
            change -= person_cost(layout, staff.teams[seat, position], seat)
    for seat, position, new in places:
        if seat != IDLE:
            staff.teams[seat, position], staff.people[new].seat = new, seat
            limit_strain(layout, seat)
    for seat, _, new in places:
        if seat != IDLE:
            change += person_cost(layout, new, seat) + recount(layout, _station_of(layout, seat))
    return change
