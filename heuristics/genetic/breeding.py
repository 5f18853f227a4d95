"""Makes one new plan for a population, with annealing as its mutation."""

from functools import partial
from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import Crossover, anneal
from taktline.heuristics.construction.greedy import construct_at_random
from taktline.heuristics.genetic import tuning
from taktline.heuristics.genetic.crossover import cross, splice
from taktline.heuristics.genetic.partition import partition_crossover
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import spread_out


def breed(
    problem: Problem,
    scales: CostScales,
    origin: tuple[Scored, Scored] | Plan | None,
    enough: int,
    random: Random,
    budget: Budget,
) -> Scored | None:
    """Anneals the child of two parents, or a good plan, or else a constructed one.

    None if the budget ends before there is one. The more work the budget has counted, the longer
    it takes.
    """
    are_alike = problem.has_alike_stations
    # With either of these, the child is never worse than the first parent.
    crossover: Crossover = partial(partition_crossover if are_alike else splice, problem)
    mutation = tuning.ALIKE_MUTATION if are_alike else tuning.MUTATION
    hot = mutation.hot if origin else HOT
    if not (origin := origin or construct_at_random(problem, scales, random, budget)):
        return None
    per_block = mutation.work_per_block
    if isinstance(origin, Plan):
        plan = spread_out(problem, origin) if are_alike else origin
        per_block = tuning.FOUNDER_WORK_PER_BLOCK
    elif are_alike:
        plan = crossover(*origin).plan
    else:
        plan = cross(problem, scales, *origin, random, budget)
    work = max(per_block * problem.blocks, tuning.WORK_GROWTH * budget.work)
    return anneal(
        new_layout(problem, scales, random.getrandbits(32)),
        plan,
        Cooling(hot * 2 ** random.uniform(-1, 1), COLD, work, mutation.crossing_work),
        budget,
        enough,
        cross=crossover,
        reorders=are_alike,
    )
