"""Local search: simulated annealing, in which a station may break rules at a penalty."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.cooling import Cooling, cool
from taktline.heuristics.annealing.focus import next_block, refocus
from taktline.heuristics.annealing.neighbours import try_move
from taktline.heuristics.annealing.prices import adjust_price
from taktline.heuristics.annealing.repair_exchanges import try_repair_exchange
from taktline.heuristics.annealing.staff_moves import try_staff_move
from taktline.heuristics.annealing.station_moves import try_station_move
from taktline.heuristics.kernels.decorators import entry, inlined
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.state.arranging import arrange, snapshot, station_score, write_snapshot
from taktline.heuristics.state.costs import set_penalty
from taktline.heuristics.state.layout import Layout, Record, block_count, station_count
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan

Crossover = Callable[[Scored, Scored], Scored]


class Sweeps(NamedTuple):
    """What a *sweep* is made of: the tries between two adjustments of the penalties."""

    tries_per_focus: float = inf
    """For each seat in the focus, and one more. There is never more than one for each block."""
    exchange_share: float = 0.0
    """The share of the tries that are exchanges. The others move or swap single blocks."""
    penalty_rise: float = tuning.PENALTY_RISE
    scatter_factor: float = 0.0
    """At 1 the `scatter` has its usual cost, which sorts the zones out among the workers."""


USUAL_SWEEPS = Sweeps()


def anneal(
    layout: Layout,
    plan: Plan,
    cooling: Cooling,
    budget: Budget,
    enough: int = 0,
    on_better: Callable[[Scored], None] = lambda better: None,
    cross: Crossover | None = None,
    reorders: bool = False,
    sweeps: Sweeps = USUAL_SWEEPS,
) -> Scored:
    """Anneals a plan for fewer workers. Returns the best seen, which may be the given one.

    It ends early at a valid plan of `enough` workers. `on_better` is called at each step down in
    breakage or workers. `cross` makes a new best out of the best and the present plan.
    With `reorders`, whole stations move too, which must be alike.
    """
    best = arrange(layout, plan)
    score = best.score()

    def sweep(temperature: float, effort: int) -> int:
        nonlocal best, score
        layout.counters["moves"] = 0
        cost = sweeps.scatter_factor * tuning.SCATTER_COST * temperature**tuning.SCATTER_POWER
        scales = layout.scales._replace(scatter_cost=cost * bool(layout.rounds.distances.size))
        own = layout._replace(scales=scales)
        effort = _sweep(own, best, score[:], temperature, effort, enough, reorders, sweeps)
        budget.spend(0, int(layout.counters["moves"][0]))
        if cross:
            best = cross(best, snapshot(layout))
        before, score = score, best.score()
        if score[:2] < before[:2]:
            on_better(best.copy())
        return effort

    cool(cooling, budget.part(lambda: score[:2] <= (0, enough)), sweep)
    return best


@inlined
def adjust_penalty(layout: Layout, station: Record, breakage: int, rise: float) -> None:
    """Raises the penalty of a broken station, and lowers that of a valid one towards 1."""
    penalty = station.penalty * (rise if breakage else tuning.PENALTY_FALL)
    set_penalty(layout, station, min(max(penalty, 1.0), tuning.HIGHEST_PENALTY))


@entry
def _sweep(
    arrays: Layout,
    best: Scored,
    best_score: tuple[int, int, float],
    temperature: float,
    effort: int,
    enough: int,
    reorders: bool,
    sweeps: Sweeps,
) -> int:
    """Tries moves of random blocks until the effort is spent. Returns the effort."""
    layout = by_reference(arrays)
    counters, count = layout.counters[0], block_count(layout)
    begin = counters.effort
    while True:
        tries = int(min(count, sweeps.tries_per_focus * (counters.focused + 1)))
        for _ in range(tries):
            if layout.has_people and uniform(layout.rng) < tuning.STAFF_MOVE_SHARE:
                try_staff_move(layout, next_block(layout), temperature)
            elif sweeps.exchange_share and uniform(layout.rng) < sweeps.exchange_share:
                try_repair_exchange(layout, next_block(layout))
            else:
                try_move(layout, next_block(layout), temperature)
            if counters.effort - begin > tuning.LONGEST_SWEEP:
                break
        for _ in range(station_count(layout) if reorders else 0):
            try_station_move(layout, below(layout.rng, station_count(layout)))
        counters.effort += tries + len(layout.seats)

        broken, workers, cost = 0, 0, 0.0
        for station in layout.stations[:-1]:
            breakage, crew, worker_cost = station_score(layout, station)
            broken, workers, cost = broken + breakage, workers + crew, cost + worker_cost
            adjust_price(layout, station, breakage)
            adjust_penalty(layout, station, breakage, sweeps.penalty_rise)
            refocus(layout, station)
        if (broken, workers, cost) < best_score:
            best_score = broken, workers, cost
            write_snapshot(layout, best)
        if counters.effort - begin >= effort or (broken == 0 and workers <= enough):
            return int(counters.effort - begin)
