"""The plan that the search starts from: a valid one if construction can, or else one to repair."""

from math import inf

import numpy as np

from taktline.heuristics.construction.greedy import construct
from taktline.heuristics.construction.urgency import by_urgency
from taktline.heuristics.state.costs import BREAKAGE_PER_WORKER
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import scales_for
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem

ATTEMPTS = (0.75, 0.0), *((0.35, percent / 100) for percent in (0, 1, 2, 3, 4, 5, 7, 10))
"""A thrift for `construct`, and the share by which every worker's limits are raised for it."""
EVEN_EXCESS = 0.1
"""How hard an excess is to repair when all stations share it, next to one that is piled up."""


def first_plan(problem: Problem, budget: Budget) -> Plan | None:
    """None if the budget ends first.

    On a tight line construction falls behind, and piles what is left on a late station. Moving that
    back takes annealing far longer than squeezing a little out of every station, hence the leeway.
    """
    best, least = None, inf
    for thrift, leeway in ATTEMPTS:
        eased = problem._replace(
            cycle=problem.cycle + int(problem.cycle * leeway),
            strain_limit=problem.strain_limit + int(problem.strain_limit * leeway),
        )
        layout = new_layout(eased, scales_for(eased))
        order = by_urgency(layout, stretch=np.full(problem.blocks, 2.0))
        if not (built := construct(layout, order, thrift, budget)):
            break
        broken, workers, _ = built.score()
        trouble = broken / BREAKAGE_PER_WORKER + EVEN_EXCESS * leeway * workers
        if trouble < least:
            best, least = built.plan, trouble
        if not broken:
            break
    return best
