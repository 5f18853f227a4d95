"""Before any search: the first bound, and the balances that the caller gave."""

from collections.abc import Callable

from taktline.model.bounds.workers import lower_bound
from taktline.model.problem import Plan, Problem
from taktline.model.problem.windows import without_gaps
from taktline.solver.explain.reasons import refuse_overload, shortage
from taktline.solver.explain.trials import refuted_crowd
from taktline.solver.request.compile import FrozenError, Request
from taktline.solver.request.outdated import repaired_plan
from taktline.solver.request.plan_timing import CycleFit
from taktline.solver.search.incumbent import Incumbent
from taktline.v1.solution_pb2 import ENGINE_CP_SAT, ENGINE_UNSPECIFIED


def first_incumbent(request: Request, is_valid: Callable[..., bool]) -> Incumbent:
    """An incumbent with the quick bounds, and the best valid balance that the caller gave.

    Raises InfeasibleError if the bounds leave the stations too few places.
    """
    problem, bound = request.problem, lower_bound(request.free)
    if not problem.frozen:
        refuse_overload(request.free, request.names, bound)
    held = _held_by_cap(problem)
    if problem.roster and (proof := shortage(held, request.names, request.line)):
        raise FrozenError(proof) if held.frozen else proof
    # A shorter cycle may bring copies, and so have a use for more workers.
    most = problem.most_workers * request.most_copies
    most = min(most, request.crew or most)
    incumbent = Incumbent(bound, most, request.goal.today)
    for preferred in request.preferences:
        plan = without_gaps(problem, repaired_plan(problem, preferred))
        if request.crew:
            for cycle, copied in _cycles_to_try(request, plan):
                if is_valid(copied, cycle):
                    incumbent.offer(copied, ENGINE_UNSPECIFIED, cycle)
                    break
        elif is_valid(plan):
            incumbent.offer(plan, ENGINE_UNSPECIFIED, 0)
    if incumbent.best or request.crew:
        return incumbent
    if _forces_too_many_moves(problem):
        incumbent.refute([])
    elif ENGINE_CP_SAT in request.engines and (crowd := refuted_crowd(request.free)):
        incumbent.refute(crowd)
    return incumbent


def _held_by_cap(problem: Problem) -> Problem:
    """The problem with each block's range at its present station, if no task may move."""
    if not (cap := problem.move_cap) or cap.most:
        return problem
    first, last, blocks = problem.first.copy(), problem.last.copy(), cap.stations.owners()
    first[blocks] = last[blocks] = cap.stations.items
    return problem._replace(first=first, last=last, frozen=True)


def _forces_too_many_moves(problem: Problem) -> bool:
    """Whether more tasks than the cap allows are at a station outside their block's range."""
    if not (cap := problem.move_cap):
        return False
    homes, blocks = cap.stations.items, cap.stations.owners()
    return int(((homes < problem.first[blocks]) | (homes > problem.last[blocks])).sum()) > cap.most


def _cycles_to_try(request: Request, plan: Plan) -> list[tuple[int, Plan]]:
    """The plan at its shortest cycle in each of up to three stretches that have room for it.

    They are the first, that of the line's own cycle, and the last. Checking all takes too long.
    """
    assert request.crew
    fit, plans = CycleFit(request.problem, plan), {}
    for stretch in filter(None, request.stretches):
        cycle, copied = fit(stretch)
        if cycle in stretch and copied.workers <= request.crew:
            plans[cycle] = copied
    cycles = list(plans)
    up_to_own = [cycle for cycle in cycles if cycle <= request.own_cycle]
    return [(cycle, plans[cycle]) for cycle in sorted({*cycles[:1], *up_to_own[-1:], *cycles[-1:]})]
