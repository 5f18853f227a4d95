"""The plan that the search starts from: a valid one if construction can, or else one to repair."""

from math import inf

import numpy as np

from taktline.heuristics.construction import tuning
from taktline.heuristics.construction.greedy import construct, on_any_shape
from taktline.heuristics.construction.urgency import by_urgency
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import scales_for
from taktline.heuristics.state.tuning import BREAKAGE_PER_WORKER
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem


def first_plan(problem: Problem, budget: Budget) -> Plan | None:
    """A valid plan, or the one that looks easiest to repair. None if the budget ends first.

    On a tight line construction falls behind, and piles what is left on a late station. Moving that
    back takes annealing far longer than removing a little excess from every station, so later
    attempts raise the limits by a margin.
    """
    return on_any_shape(problem, lambda due: _best_attempt(due, budget))


def _best_attempt(problem: Problem, budget: Budget) -> Plan | None:
    best, least = None, inf
    for min_fullness, margin in tuning.ATTEMPTS:
        relaxed = problem._replace(
            cycle=problem.cycle + int(problem.cycle * margin),
            strain_limit=problem.strain_limit + int(problem.strain_limit * margin),
            use_limits=problem.use_limits + (problem.use_limits * margin).astype(np.int64),
        )
        layout = new_layout(relaxed, scales_for(relaxed))
        order = by_urgency(layout, stretch=np.full(problem.blocks, tuning.FIRST_STRETCH))
        if not (built := construct(layout, order, min_fullness, budget)):
            break
        broken, workers, _ = built.score()
        repair_cost = broken / BREAKAGE_PER_WORKER + tuning.EVEN_EXCESS * margin * workers
        if repair_cost < least:
            best, least = built.plan, repair_cost
        elif margin:
            break
        if broken / BREAKAGE_PER_WORKER <= tuning.SLIGHT_EXCESS * workers:
            break
    return best
