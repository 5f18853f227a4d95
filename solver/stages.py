"""A search, stage by stage: the cycle if that is the question, the workers, the second aims."""

from collections.abc import Callable

from taktline.model.bounds import lower_bound
from taktline.model.budget import Budget
from taktline.model.nearest import nearest_plan
from taktline.model.problem import Plan
from taktline.model.windows import without_gaps
from taktline.solver.case import Case
from taktline.solver.fewest_workers import fewest_workers
from taktline.solver.incumbent import Incumbent
from taktline.solver.second_aims import pursue_second_aims, share_of_time
from taktline.solver.shortest_cycle import shortest_cycle, span
from taktline.v1.solution_pb2 import ENGINE_UNSPECIFIED

AFTERTHOUGHT = 0.03
"""The share of time for saving workers once the shortest cycle has been sought."""


def offer_starts(
    case: Case, incumbent: Incumbent, for_cycle: bool, is_valid: Callable[[Plan], bool]
) -> None:
    """Makes sure that the result is no worse than a valid start, however short the search."""
    for wished in case.wishes:
        plan = without_gaps(case.problem, nearest_plan(case.problem, wished))
        if is_valid(plan):
            incumbent.offer(plan, ENGINE_UNSPECIFIED, span(case.problem, plan) * for_cycle)


def search(case: Case, incumbent: Incumbent, for_cycle: bool, budget: Budget) -> bool:
    """Says whether the first question used up all the time or work that it was given."""
    whole = budget.left()

    def has_plan() -> bool:
        return incumbent.best is not None

    first = budget.sparing(share_of_time(case) + AFTERTHOUGHT * for_cycle, when=has_plan)
    if for_cycle:
        shortest_cycle(case, incumbent, first)
    else:
        fewest_workers(case, incumbent, first)
    ran_out = first.stopped()
    if not incumbent.best or budget.stopped():
        return ran_out
    if for_cycle:
        case = case.at_cycle(incumbent.best.standing.cycle)
        incumbent.prove(lower_bound(case.free))
        rest = budget.sparing(share_of_time(case) / (share_of_time(case) + AFTERTHOUGHT))
        fewest_workers(case, incumbent, rest.at_most(max(AFTERTHOUGHT * whole, 1.0)))
    pursue_second_aims(case, incumbent, budget, whole)
    return ran_out
