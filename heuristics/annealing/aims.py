"""Annealing for more than the head count: few moves, and the second aims."""

from functools import partial

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.aim_costs import (
    AimWeights,
    add_up_totals,
    count_moves,
    measure_cost,
)
from taktline.heuristics.annealing.aim_exchanges import try_aim_exchange
from taktline.heuristics.annealing.aim_neighbours import try_aim_move
from taktline.heuristics.annealing.cooling import Cooling, cool
from taktline.heuristics.annealing.focus import next_block, refocus
from taktline.heuristics.annealing.order_costs import total_cost
from taktline.heuristics.annealing.staff_moves import try_staff_move
from taktline.heuristics.annealing.workers import adjust_penalty
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.state.arranging import snapshot, write_snapshot
from taktline.heuristics.state.costs import breakage, set_penalty
from taktline.heuristics.state.layout import Layout, block_count
from taktline.heuristics.state.scored import Scored
from taktline.model.aims.current_plan import NOWHERE
from taktline.model.aims.goal import Figure
from taktline.model.aims.measures import MODELS
from taktline.model.budget import Budget

BREAKAGE, MEASURE_COST = len(Figure), len(Figure) + 1
"""Two more figures. The first ranks before all others, and the second breaks ties."""

_SURPLUS_MOVES, _WORKERS, _MOVES, _CHANGES, _PEAK, *_ = map(int, Figure)
*_, _TRANSFERS, _NEWCOMERS, _STATIONS, _MODEL_OVERLOAD, _OVERLOAD = map(int, Figure)


def anneal_for_aims(
    layout: Layout, weights: AimWeights, cooling: Cooling, budget: Budget
) -> Scored:
    """Anneals the plan that is laid out. Returns the best seen, which may be that one."""
    best = snapshot(layout)
    cool(cooling, budget, partial(sweep_for_aims, layout, weights, best, False))
    return best


@entry
def sweep_for_aims(
    arrays: Layout,
    weight_arrays: AimWeights,
    best: Scored,
    is_lenient: bool,
    temperature: float,
    effort: int,
) -> int:
    """Tries moves until the effort is spent, keeping the best plan. Returns the effort.

    A lenient one leaves the penalties as the caller set them, and favours the seats in the focus.
    """
    layout, weights = by_reference(arrays), by_reference(weight_arrays)
    counters, move_costs, count = layout.counters[0], weights.move_costs[0], block_count(layout)
    begin = counters.effort
    while True:
        _update_figures(layout, weights, is_lenient)
        if _is_better(weights):
            for figure in range(len(weights.best)):
                weights.best[figure] = weights.figures[figure]
            write_snapshot(layout, best)
        if counters.effort - begin >= effort:
            return int(counters.effort - begin)

        cost = move_costs.move * (
            tuning.MOVE_COST_RISE if weights.figures[_SURPLUS_MOVES] else tuning.MOVE_COST_FALL
        )
        move_costs.move = max(min(cost, tuning.HIGHEST_MOVE_COST), move_costs.least_move)
        for _ in range(count):
            index = next_block(layout) if is_lenient else below(layout.rng, count)
            if weights.changes_people and uniform(layout.rng) < tuning.STAFF_MOVE_SHARE:
                try_staff_move(layout, index, temperature)
            elif len(weights.orders.seats) and uniform(layout.rng) < tuning.EXCHANGE_SHARE:
                try_aim_exchange(layout, weights, index, temperature)
            else:
                try_aim_move(layout, weights, index, temperature)
            if counters.effort - begin > tuning.LONGEST_SWEEP:
                break
        counters.effort += count + len(layout.seats)


@kernel
def _update_figures(layout: Layout, weights: AimWeights, is_lenient: bool) -> None:
    """Computes the plan's figures, and adjusts the stations' penalties."""
    figures = weights.figures
    for figure in range(len(figures)):
        figures[figure] = weights.outside[figure]
    if layout.has_people:
        add_up_totals(layout, weights)
        _count_people(layout, weights)
    for station in layout.stations[:-1]:
        broken = breakage(layout, station)
        if is_lenient:
            set_penalty(layout, station, station.penalty)
            refocus(layout, station)
        else:
            adjust_penalty(layout, station, broken, tuning.PENALTY_RISE)
        figures[BREAKAGE] += broken
        figures[_WORKERS] += station.crew * station.copies
        figures[_STATIONS] += station.crew > 0
        for seat in range(station.seats, station.seats_end):
            if layout.seats[seat].blocks:
                _count_worker(weights, seat, station.copies)
    for block in range(block_count(layout) if len(weights.home_stations) else 0):
        moves, changes = count_moves(layout, weights, block, layout.blocks[block].seat)
        figures[_MOVES] += moves
        figures[_CHANGES] += changes
    figures[_SURPLUS_MOVES] = max(0.0, figures[_MOVES] - weights.move_costs[0].max_moves)
    figures[_WORKERS] = max(figures[_WORKERS], weights.crew)
    figures[_OVERLOAD] = total_cost(layout, weights.orders)


@inlined
def _count_people(layout: Layout, weights: AimWeights) -> None:
    for person in layout.staff.people:
        if person.seat >= 0 and person.newcomer_cost:
            station = layout.seats[person.seat].station
            worker = person.seat - layout.stations[station].seats
            weights.figures[_TRANSFERS] += person.home_station not in (station, NOWHERE)
            weights.figures[_NEWCOMERS] += (person.home_station, person.home_worker) != (
                station,
                worker,
            )


@inlined
def _count_worker(weights: AimWeights, seat: int, copies: int) -> None:
    figures = weights.figures
    for measure in range(len(weights.measures)):
        weight, total = weights.measures[measure], weights.totals[seat, measure] / copies
        figures[MEASURE_COST] += measure_cost(weight, total)
        if measure < MODELS:
            peak = _PEAK + 2 * measure
            figures[peak] = max(figures[peak], total)
            figures[peak + 1] = max(figures[peak + 1], -total)
        else:
            figures[_MODEL_OVERLOAD] += round(weight.share * max(0.0, total - weight.limit))


@inlined
def _is_better(weights: AimWeights) -> bool:
    for figure in weights.order:
        if weights.figures[figure] != weights.best[figure]:
            return bool(weights.figures[figure] < weights.best[figure])
    return False
