"""Annealing for more than the head count: few moves, and the second aims."""

from taktline.heuristics.annealing.aim_costs import AimWeights, charge, strays
from taktline.heuristics.annealing.aim_neighbours import try_aim_move
from taktline.heuristics.annealing.cooling import Cooling, cool
from taktline.heuristics.annealing.workers import LONGEST_SWEEP, adjust_penalty
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import below
from taktline.heuristics.state.arranging import snapshot, write_down
from taktline.heuristics.state.costs import breakage
from taktline.heuristics.state.layout import Layout, block_count
from taktline.heuristics.state.scored import Scored
from taktline.model.aims.goal import Figure
from taktline.model.aims.measures import MODELS
from taktline.model.budget import Budget

BREAKAGE, CHARGES = len(Figure), len(Figure) + 1
"""Two more figures. The first ranks before all others, and the second breaks ties."""
FEE_RISE, FEE_FALL = 1.05, 0.98
HIGHEST_FEE = 2.0
"""More than a worker: whatever it takes to keep a cap."""

_SURPLUS_MOVES, _WORKERS, _MOVES, _CHANGES, _PEAK, *_, _STATIONS, _OVERLOAD = map(int, Figure)


def anneal_for_aims(
    layout: Layout, weights: AimWeights, cooling: Cooling, budget: Budget
) -> Scored:
    """The best plan seen from the one that is laid out, which may be that one."""
    best = snapshot(layout)
    cool(cooling, budget, lambda heat, effort: _sweep(layout, weights, best, heat, effort))
    return best


@entry
def _sweep(arrays: Layout, terms: AimWeights, best: Scored, temperature: float, effort: int) -> int:
    layout, weights = by_reference(arrays), by_reference(terms)
    tally, fees, count = layout.tally[0], weights.fees[0], block_count(layout)
    begin = tally.effort
    while True:
        _take_stock(layout, weights)
        if _is_better(weights):
            for figure in range(len(weights.best)):
                weights.best[figure] = weights.figures[figure]
            write_down(layout, best)
        if tally.effort - begin >= effort:
            return int(tally.effort - begin)

        fee = fees.move * (FEE_RISE if weights.figures[_SURPLUS_MOVES] else FEE_FALL)
        fees.move = max(min(fee, HIGHEST_FEE), fees.least_move)
        for _ in range(count):
            try_aim_move(layout, weights, below(layout.rng, count), temperature)
            if tally.effort - begin > LONGEST_SWEEP:
                break
        tally.effort += count + len(layout.seats)


@kernel
def _take_stock(layout: Layout, weights: AimWeights) -> None:
    """Works out the figures, and moves the prices of faults."""
    figures = weights.figures
    for figure in range(len(figures)):
        figures[figure] = weights.outside[figure]
    for station in layout.stations[:-1]:
        broken = breakage(layout, station)
        adjust_penalty(layout, station, broken)
        figures[BREAKAGE] += broken
        figures[_WORKERS] += station.crew
        figures[_STATIONS] += station.crew > 0
        for seat in range(station.seats, station.seats_end):
            if layout.seats[seat].blocks:
                _count_worker(weights, seat)
    for block in range(block_count(layout) if len(weights.home_stations) else 0):
        moves, changes = strays(layout, weights, block, layout.blocks[block].seat)
        figures[_MOVES] += moves
        figures[_CHANGES] += changes
    figures[_SURPLUS_MOVES] = max(0.0, figures[_MOVES] - weights.fees[0].max_moves)


@inlined
def _count_worker(weights: AimWeights, seat: int) -> None:
    figures = weights.figures
    for measure in range(len(weights.charges)):
        rule, total = weights.charges[measure], weights.totals[seat, measure]
        figures[CHARGES] += charge(rule, total)
        if measure < MODELS:
            peak = _PEAK + 2 * measure
            figures[peak] = max(figures[peak], total)
            figures[peak + 1] = max(figures[peak + 1], -total)
        else:
            figures[_OVERLOAD] += round(rule.share * max(0.0, total - rule.limit))


@inlined
def _is_better(weights: AimWeights) -> bool:
    for figure in weights.order:
        if weights.figures[figure] != weights.best[figure]:
            return bool(weights.figures[figure] < weights.best[figure])
    return False
