"""Annealing for more than the head count: few moves, and the second aims."""

from taktline.heuristics.annealing import LONGEST_SWEEP, reprice
from taktline.heuristics.arranging import snapshot, write_down
from taktline.heuristics.chance import below
from taktline.heuristics.cooling import Cooling, cool
from taktline.heuristics.costs import breakage
from taktline.heuristics.kernel import entry, inlined, kernel
from taktline.heuristics.layout import Layout, block_count
from taktline.heuristics.nudges import nudge
from taktline.heuristics.reference import by_reference
from taktline.heuristics.scored import Scored
from taktline.heuristics.tariff import Tariff, charge, strays
from taktline.model.budget import Budget
from taktline.model.goal import Figure
from taktline.model.measures import MODELS

BREAKAGE, CHARGES = len(Figure), len(Figure) + 1
"""Two more figures. The first ranks before all others, and the second breaks ties."""
FEE_RISE, FEE_FALL = 1.05, 0.98
HIGHEST_FEE = 2.0
"""More than a worker: whatever it takes to keep a cap."""

_SURPLUS_MOVES, _WORKERS, _MOVES, _CHANGES, _PEAK, *_, _STATIONS, _OVERLOAD = map(int, Figure)


def refine(layout: Layout, tariff: Tariff, cooling: Cooling, budget: Budget) -> Scored:
    """The best plan seen from the one that is laid out, which may be that one."""
    best = snapshot(layout)
    cool(cooling, budget, lambda heat, effort: _sweep(layout, tariff, best, heat, effort))
    return best


@entry
def _sweep(arrays: Layout, terms: Tariff, best: Scored, temperature: float, effort: int) -> int:
    layout, tariff = by_reference(arrays), by_reference(terms)
    tally, fees, count = layout.tally[0], tariff.fees[0], block_count(layout)
    begin = tally.effort
    while True:
        _take_stock(layout, tariff)
        if _is_better(tariff):
            for figure in range(len(tariff.best)):
                tariff.best[figure] = tariff.figures[figure]
            write_down(layout, best)
        if tally.effort - begin >= effort:
            return int(tally.effort - begin)

        fee = fees.move * (FEE_RISE if tariff.figures[_SURPLUS_MOVES] else FEE_FALL)
        fees.move = max(min(fee, HIGHEST_FEE), fees.least_move)
        for _ in range(count):
            nudge(layout, tariff, below(layout.dice, count), temperature)
            if tally.effort - begin > LONGEST_SWEEP:
                break
        tally.effort += count + len(layout.seats)


@kernel
def _take_stock(layout: Layout, tariff: Tariff) -> None:
    """Works out the figures, and moves the prices of faults."""
    figures = tariff.figures
    for figure in range(len(figures)):
        figures[figure] = tariff.outside[figure]
    for station in layout.stations[:-1]:
        broken = breakage(layout, station)
        reprice(layout, station, broken)
        figures[BREAKAGE] += broken
        figures[_WORKERS] += station.crew
        figures[_STATIONS] += station.crew > 0
        for seat in range(station.seats, station.seats_end):
            if layout.seats[seat].blocks:
                _count_worker(tariff, seat)
    for block in range(block_count(layout) if len(tariff.home_stations) else 0):
        moves, changes = strays(layout, tariff, block, layout.blocks[block].seat)
        figures[_MOVES] += moves
        figures[_CHANGES] += changes
    figures[_SURPLUS_MOVES] = max(0.0, figures[_MOVES] - tariff.fees[0].max_moves)


@inlined
def _count_worker(tariff: Tariff, seat: int) -> None:
    figures = tariff.figures
    for measure in range(len(tariff.charges)):
        rule, total = tariff.charges[measure], tariff.totals[seat, measure]
        figures[CHARGES] += charge(rule, total)
        if measure < MODELS:
            peak = _PEAK + 2 * measure
            figures[peak] = max(figures[peak], total)
            figures[peak + 1] = max(figures[peak + 1], -total)
        else:
            figures[_OVERLOAD] += round(rule.share * max(0.0, total - rule.limit))


@inlined
def _is_better(tariff: Tariff) -> bool:
    for figure in tariff.order:
        if tariff.figures[figure] != tariff.best[figure]:
            return bool(tariff.figures[figure] < tariff.best[figure])
    return False
