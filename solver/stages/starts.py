"""Before any search: the first bound, and the balances that the caller gave."""

from collections.abc import Callable

from taktline.model.bounds.workers import lower_bound
from taktline.model.problem import Plan
from taktline.model.problem.windows import without_gaps
from taktline.solver.explain.reasons import refuse_overload
from taktline.solver.request.compile import Request
from taktline.solver.request.outdated import repaired_plan
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.stages.cycle import span
from taktline.v1.solution_pb2 import ENGINE_UNSPECIFIED


def first_incumbent(request: Request, is_valid: Callable[[Plan], bool]) -> Incumbent:
    """An incumbent with the quick bounds, and the best valid balance that the caller gave.

    Raises InfeasibleError if the bounds leave the stations too few places.
    """
    problem, bound = request.problem, lower_bound(request.free)
    if not problem.frozen:
        refuse_overload(request.free, request.names, bound)
    most = min(problem.most_workers, request.crew or problem.most_workers)
    incumbent = Incumbent(bound, most, request.goal.today)
    for preferred in request.preferences:
        if is_valid(plan := without_gaps(problem, repaired_plan(problem, preferred))):
            incumbent.offer(plan, ENGINE_UNSPECIFIED, span(problem, plan) if request.crew else 0)
    return incumbent
