"""Annealing for the aims that lets workers run over for a while, where few moves fit otherwise.

Penalties that rise as fast as in a repair would chase an excess along the line, and undo at each
station what the aim has gained. Here they rise slowly and nearly together.
"""

from math import log

import numpy as np

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.aim_costs import AimWeights
from taktline.heuristics.annealing.aims import sweep_for_aims
from taktline.heuristics.annealing.cooling import Cooling, cool
from taktline.heuristics.state.arranging import snapshot
from taktline.heuristics.state.layout import Layout
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget


def anneal_leniently(
    layout: Layout, weights: AimWeights, cooling: Cooling, budget: Budget
) -> Scored | None:
    """Like `anneal_for_aims`. It gives up, with None, where the plan stays broken for too long."""
    layout = layout._replace(scales=layout.scales._replace(base_violation=tuning.LENIENT_VIOLATION))
    best, (first, last) = snapshot(layout), tuning.LENIENT_PENALTIES
    own, progress, valid_at = np.zeros(len(best.stations)), 0.0, 0.0

    def sweep(temperature: float, effort: int) -> int:
        nonlocal own, progress, valid_at
        before, progress = progress, log(temperature / cooling.hot, cooling.cold / cooling.hot)
        is_broken = snapshot(layout).stations[:, 0] > 0
        valid_at = valid_at if is_broken.any() else progress
        step = tuning.LENIENT_RATE * (progress - before)
        own = np.maximum(0.0, own + np.where(is_broken, step, -step))
        layout.stations["penalty"][:-1] = first * (last / first) ** progress * np.exp(own)
        return sweep_for_aims(layout, weights, best, True, temperature, effort)

    def is_stuck() -> bool:
        return progress - valid_at > tuning.LONGEST_BROKEN

    slice_work = min(cooling.slice_work, cooling.work / tuning.LENIENT_SLICES)
    cool(cooling._replace(slice_work=slice_work), budget.part(is_stuck), sweep)
    return None if is_stuck() else best
