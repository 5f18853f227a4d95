"""Annealing for the aims that lets workers run over for a while, where few moves fit otherwise.

Penalties that rise as fast as in a repair would chase an excess along the line, and undo at each
station what the aim has gained. Here they rise slowly and nearly together.
"""

from functools import partial
from math import log

import numpy as np

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.aim_costs import AimWeights
from taktline.heuristics.annealing.aims import sweep_for_aims
from taktline.heuristics.annealing.cooling import Cooling, cool
from taktline.heuristics.state.arranging import snapshot
from taktline.heuristics.state.layout import Layout
from taktline.heuristics.state.scored import Scored
from taktline.heuristics.state.tuning import EFFORT_PER_WORK
from taktline.model.budget import Budget


def anneal_leniently(
    layout: Layout, weights: AimWeights, cooling: Cooling, budget: Budget
) -> Scored:
    """Anneals the plan that is laid out for the aims, from above `WAITING_TEMPERATURE`.

    There it waits until the plan is valid again. The rest of the cooling lets no excess arise.
    """
    best, warm, budget = snapshot(layout), tuning.WAITING_TEMPERATURE, budget.part()
    lenient = layout._replace(
        scales=layout.scales._replace(base_violation=tuning.LENIENT_VIOLATION)
    )
    (first, last), own = tuning.LENIENT_PENALTIES, np.zeros(len(best.stations))
    broken = best.broken_stations()

    def sweep(temperature: float, effort: int, is_waiting: bool = False) -> int:
        nonlocal broken
        step = tuning.LENIENT_RATE * effort / EFFORT_PER_WORK / (1 + broken.size)
        # A valid station's penalty falls as fast, or all would soon be high. In the wait it stays,
        # so that the last excess leaves a stretch that has no room.
        steps = np.full_like(own, 0.0 if is_waiting else -step)
        steps[broken] = step
        own[:] = np.clip(own + steps, 0, log(tuning.HIGHEST_PENALTY))
        progress = log(temperature / cooling.hot, warm / cooling.hot)
        layout.stations["penalty"][:-1] = first * (last / first) ** progress * np.exp(own)
        spent = sweep_for_aims(lenient, weights, best, True, temperature, effort)
        broken = snapshot(lenient).broken_stations()
        return spent

    work, slice_work = min(cooling.work, budget.left()), tuning.LENIENT_SLICE_WORK
    before = Cooling(cooling.hot, warm, tuning.LENIENT_SHARE * work, slice_work)
    cool(before, budget, sweep)
    wait = Cooling(warm, warm, work - budget.work, slice_work)
    cool(wait, budget.part(lambda: not broken.size), partial(sweep, is_waiting=True))
    after = Cooling(warm, cooling.cold, work - budget.work)
    cool(after, budget, partial(sweep_for_aims, layout, weights, best, False))
    return best
