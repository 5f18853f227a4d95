"""Local search: simulated annealing, in which a station may break rules at a price."""

from collections.abc import Callable

from taktline.heuristics.arranging import arrange, snapshot, station_score, write_down
from taktline.heuristics.chance import below
from taktline.heuristics.cooling import Cooling, cool
from taktline.heuristics.costs import set_price
from taktline.heuristics.kernel import entry, inlined
from taktline.heuristics.layout import EFFORT_PER_WORK, SLICE, Layout, Record, block_count
from taktline.heuristics.neighbours import shake
from taktline.heuristics.reference import by_reference
from taktline.heuristics.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan

HOT, COLD = 0.015, 0.0005
PRICE_RISE = 1.15
PRICE_FALL = 0.98
"""For each sweep that a station is broken, or is not. A fast rise repairs it before the cold."""
HIGHEST_PRICE = 1e4
LONGEST_SWEEP = 4 * SLICE * EFFORT_PER_WORK
"""One sweep of a station with thousands of blocks would keep a cancel waiting."""

Crossover = Callable[[Scored, Scored], Scored]


def anneal(
    layout: Layout,
    plan: Plan,
    cooling: Cooling,
    budget: Budget,
    enough: int = 0,
    on_better: Callable[[Scored], None] = lambda better: None,
    cross: Crossover | None = None,
) -> Scored:
    """The best plan seen, which may be the given one.

    It ends early at a valid plan of `enough` workers. `on_better` hears of each step down in
    breakage or workers. `cross` makes a new best out of the best and the plan of the moment.
    """
    best = arrange(layout, plan)
    score = best.score()

    def sweep(temperature: float, effort: int) -> int:
        nonlocal best, score
        layout.tally["moves"] = 0
        effort = _sweep(layout, best, score[:], temperature, effort, enough)
        budget.spend(0, int(layout.tally["moves"][0]))
        if cross:
            best = cross(best, snapshot(layout))
        before, score = score, best.score()
        if score[:2] < before[:2]:
            on_better(best.copy())
        return effort

    cool(cooling, budget.part(lambda: score[:2] <= (0, enough)), sweep)
    return best


@inlined
def reprice(layout: Layout, station: Record, breakage: int) -> None:
    if breakage or station.price > 1:
        price = station.price * (PRICE_RISE if breakage else PRICE_FALL)
        set_price(layout, station, min(max(price, 1.0), HIGHEST_PRICE))


@entry
def _sweep(
    arrays: Layout,
    best: Scored,
    best_score: tuple[int, int, float],
    temperature: float,
    effort: int,
    enough: int,
) -> int:
    """Shakes all blocks over and over, until the effort is spent. Returns how much it was."""
    layout = by_reference(arrays)
    tally, count = layout.tally[0], block_count(layout)
    begin = tally.effort
    while True:
        for _ in range(count):
            shake(layout, below(layout.dice, count), temperature)
            if tally.effort - begin > LONGEST_SWEEP:
                break
        tally.effort += count + len(layout.seats)

        broken, workers, wages = 0, 0, 0.0
        for station in layout.stations[:-1]:
            breakage, crew, wage = station_score(layout, station)
            broken, workers, wages = broken + breakage, workers + crew, wages + wage
            reprice(layout, station, breakage)
        if (broken, workers, wages) < best_score:
            best_score = broken, workers, wages
            write_down(layout, best)
        if tally.effort - begin >= effort or (broken == 0 and workers <= enough):
            return int(tally.effort - begin)
