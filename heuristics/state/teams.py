"""The people of a seat: how long a block takes them, and whom a seat hires.

A seat hires as it gets its first block. It keeps its team until `restaffing.settle` looks at it, so
that a move can be taken back.
"""

from math import sqrt

import numpy as np

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import uniform
from taktline.heuristics.state import tuning
from taktline.heuristics.state.layout import Layout, Record
from taktline.heuristics.state.staff_tables import IDLE
from taktline.model.aims.current_plan import NOWHERE

WHOLE_SEAT = -1
"""In place of a block: all that the seat has in its station's queue."""


@inlined
def margin_of(layout: Layout, squares: int) -> int:
    """The safety margin of a worker whose blocks have these squares in all."""
    if squares <= 0:  # The seat for unplaced blocks counts down from 0.
        return 0
    root = int(sqrt(squares)) - 1
    while root * root < squares:
        root += 1
    return root * layout.square_unit


@inlined
def _entry(layout: Layout, task: Record, seat: int) -> tuple[int, bool]:
    """The task's entry for the slowest of the team, and whether all of them can do it."""
    grade = 0
    for slot in range(layout.seats[seat].team):
        own = layout.staff.grades[task.column, layout.staff.teams[seat, slot]]
        if own < 0:
            return task.slowest, False
        grade = max(grade, own)
    return task.quickest + grade, True


@inlined
def _is_barred(layout: Layout, station: int, person: int) -> bool:
    is_barred = layout.staff.is_barred
    return bool(is_barred.shape[1] and is_barred[station, person])


@kernel
def team_time(layout: Layout, block: Record, seat: int) -> tuple[int, int, int, bool]:
    """The block's duration on a seat, its squares, its extra copies, and whether it suits the team.

    A seat without a team counts as having the quickest person.
    """
    staff, own = layout.staff, layout.seats[seat]
    duration, squares, run, is_fit = block.work, 0, 0, True
    for task in staff.tasks[block.tasks[0] : block.tasks[1]]:
        entry, is_able = _entry(layout, task, seat)
        duration += staff.times[entry] - staff.times[task.quickest]
        squares += staff.squares[entry] if len(staff.squares) else 0
        run, is_fit = max(run, staff.times[entry] + task.machine_time), is_fit and is_able
    for slot in range(own.team):
        is_fit &= not _is_barred(layout, own.station, staff.teams[seat, slot])
    layout.counters[0].effort += 1
    alone = max(run, duration + block.way_back + margin_of(layout, squares))
    if alone <= layout.scales.cycle:
        return duration, squares, 0, is_fit
    extra, most = (alone - 1) // layout.scales.cycle, layout.stations[own.station].most_copies - 1
    return duration, squares, min(extra, most), is_fit and extra <= most


@kernel
def delay_before(layout: Layout, block: Record, lead: int) -> int:
    """How much longer than the quickest person the block's team takes for its first few tasks."""
    staff, delay = layout.staff, 0
    for task in staff.tasks[block.tasks[0] : block.tasks[0] + lead]:
        delay += staff.times[_entry(layout, task, block.seat)[0]] - staff.times[task.quickest]
    return delay


@inlined
def can_do(layout: Layout, block: Record, person: int, station: int) -> bool:
    """Whether the person may stand at the station, and can do all of the block's tasks."""
    for task in layout.staff.tasks[block.tasks[0] : block.tasks[1]]:
        if layout.staff.grades[task.column, person] < 0:
            return False
    return not _is_barred(layout, station, person)


@inlined
def person_cost(layout: Layout, person: int, seat: int) -> float:
    """What it costs in a rebalancing that the person is on this seat."""
    own, station = layout.staff.people[person], layout.seats[seat].station
    if own.home_station != station:
        return float(own.newcomer_cost + own.transfer_cost * (own.home_station != NOWHERE))
    return float(own.newcomer_cost * (own.home_worker != seat - layout.stations[station].seats))


@kernel
def limit_strain(layout: Layout, at: int) -> None:
    """Sets the seat's ergonomic limit by its team and its copies."""
    seat, limit = layout.seats[at], layout.scales.strain_limit
    for slot in range(seat.team):
        limit = min(limit, layout.staff.people[layout.staff.teams[at, slot]].strain_limit)
    seat.strain_limit = limit * layout.stations[seat.station].copies
    seat.per_strain = 1 / max(limit, 1)


@kernel
def join(layout: Layout, at: int, person: int) -> None:
    """Adds an idle person to a seat's team. The seat's blocks must then be counted anew."""
    seat = layout.seats[at]
    layout.staff.teams[at, seat.team], layout.staff.people[person].seat = person, at
    seat.team += 1
    layout.counters[0].idle_people -= 1
    limit_strain(layout, at)


@kernel
def release(layout: Layout, at: int) -> int:
    """Makes the last of a seat's team idle, and returns that person."""
    seat = layout.seats[at]
    seat.team -= 1
    person: int = layout.staff.teams[at, seat.team]
    layout.staff.people[person].seat = IDLE
    layout.counters[0].idle_people += 1
    limit_strain(layout, at)
    return person


@kernel
def hire(layout: Layout, at: int, index: int) -> bool:
    """Adds the idle person who best suits a block, or the `WHOLE_SEAT`. Says if there was any."""
    staff, seat = layout.staff, layout.seats[at]
    if not layout.counters[0].idle_people:
        return False
    best, least, slot = 0, np.inf, seat.team
    seat.team += 1
    for person in staff.available:
        if staff.people[person].seat == IDLE:
            staff.teams[at, slot] = person
            cost = person_cost(layout, person, at)
            cost += tuning.HIRING_NOISE * uniform(layout.rng) + _misfit(layout, at, index, least)
            if cost < least:
                best, least = person, cost
    seat.team -= 1
    layout.counters[0].effort += len(staff.available) // 4
    join(layout, at, best)
    return True


@inlined
def _misfit(layout: Layout, at: int, index: int, enough: float) -> float:
    """How badly the seat's team suits its work, or at least `enough`."""
    if index != WHOLE_SEAT:
        return _misfit_of(layout, layout.blocks[index], at)
    cost, head = 0.0, layout.stations[layout.seats[at].station].queue
    index = layout.blocks[head].next
    while index != head and cost < enough:
        block = layout.blocks[index]
        cost += _misfit_of(layout, block, at) if block.seat == at else 0.0
        index = block.next
    return cost


@inlined
def _misfit_of(layout: Layout, block: Record, at: int) -> float:
    duration, _, extra, is_fit = team_time(layout, block, at)
    slowness = (duration - block.work) / max(1, duration)
    return float(slowness + extra + tuning.UNFIT_HIRE * (not is_fit))
