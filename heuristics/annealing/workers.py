"""Local search: simulated annealing, in which a station may break rules at a penalty."""

from collections.abc import Callable

from taktline.heuristics.annealing.cooling import Cooling, cool
from taktline.heuristics.annealing.neighbours import try_move
from taktline.heuristics.kernels.decorators import entry, inlined
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import below
from taktline.heuristics.state.arranging import arrange, snapshot, station_score, write_down
from taktline.heuristics.state.costs import set_penalty
from taktline.heuristics.state.layout import EFFORT_PER_WORK, SLICE, Layout, Record, block_count
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan

HOT, COLD = 0.015, 0.0005
PENALTY_RISE = 1.15
PENALTY_FALL = 0.98
"""For each sweep that a station is broken, or is not. A fast rise repairs it before the cold."""
HIGHEST_PENALTY = 1e4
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
def adjust_penalty(layout: Layout, station: Record, breakage: int) -> None:
    if breakage or station.penalty > 1:
        penalty = station.penalty * (PENALTY_RISE if breakage else PENALTY_FALL)
        set_penalty(layout, station, min(max(penalty, 1.0), HIGHEST_PENALTY))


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
            try_move(layout, below(layout.rng, count), temperature)
            if tally.effort - begin > LONGEST_SWEEP:
                break
        tally.effort += count + len(layout.seats)

        broken, workers, cost = 0, 0, 0.0
        for station in layout.stations[:-1]:
            breakage, crew, worker_cost = station_score(layout, station)
            broken, workers, cost = broken + breakage, workers + crew, cost + worker_cost
            adjust_penalty(layout, station, breakage)
        if (broken, workers, cost) < best_score:
            best_score = broken, workers, cost
            write_down(layout, best)
        if tally.effort - begin >= effort or (broken == 0 and workers <= enough):
            return int(tally.effort - begin)
