"""The other question: the shortest cycle for so many workers, by asking for one after another."""

from dataclasses import replace

import numpy as np

from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Plan, Problem, leaders
from taktline.solver.request.compile import Request
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.stages.workers import fewest_workers

FIRST_WORK_PER_BLOCK = 2e-4
LEAST_WORK = 0.02
FIRST_STRIDE = 0.01
"""Of the bound. Until there is a plan, each failure triples the stride."""


def span(problem: Problem, plan: Plan) -> int:
    """The shortest cycle that has room for the plan."""
    return max(1, int((plan.start + problem.duration).max()))


def shortest_cycle(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """The request has the longest cycle of any use, and the incumbent's `most` are the workers."""
    longest = request.problem.cycle
    _raise_bound(request, incumbent, budget)
    work = max(FIRST_WORK_PER_BLOCK * request.problem.blocks, LEAST_WORK)

    stride = max(1, int(FIRST_STRIDE * incumbent.cycle_bound))
    while not (incumbent.best or incumbent.cycle_bound > longest or budget.stopped()):
        cycle = min(incumbent.cycle_bound + stride - 1, longest)
        _ask(request, cycle, incumbent, budget.at_most(work))
        stride, work = 3 * stride, work * (2 if cycle == longest else 1)
    if incumbent.cycle_bound > longest:
        incumbent.prove(incumbent.most + 1)

    # A success costs little and a failure all the work, so it steps down from the best.
    stride = longest
    while incumbent.best and not budget.stopped():
        best = incumbent.best.standing.cycle
        if not (gap := best - incumbent.cycle_bound):
            return
        stride = min(stride, -(-gap // 2))
        if not _ask(request, best - stride, incumbent, budget.at_most(work)):
            stride, work = max(1, stride // 3), work * (2 if stride == 1 else 1.3)
        elif incumbent.best.standing.cycle < best:
            stride *= 2
        elif stride > 1:
            # A proof just below the best would settle all that is left between.
            _ask(request, best - 1, incumbent, budget.at_most(work))


def _raise_bound(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """To the first cycle that the quick bounds allow. Below one that they rule out, none fits."""
    problem = request.problem
    crews = np.bincount(leaders(problem.same_worker, problem.blocks), problem.duration)
    least = max(1, int(crews.max()), -(-int(problem.duration.sum()) // incumbent.most))
    incumbent.cycle_bound, allowed, stride = least, problem.cycle, 1
    while incumbent.cycle_bound < allowed and not budget.stopped():
        cycle = min(incumbent.cycle_bound + stride - 1, (incumbent.cycle_bound + allowed) // 2)
        if _plausible(request, cycle, incumbent.most):
            allowed = cycle
        else:
            incumbent.cycle_bound, stride = cycle + 1, 8 * stride


def _plausible(request: Request, cycle: int, workers: int) -> tuple[Request, int] | None:
    """The request for that cycle and its bound, unless that is above the workers."""
    try:
        shorter = request.at_cycle(cycle)
    except InfeasibleError:
        return None
    bound = lower_bound(shorter.free)
    return (shorter, bound) if bound <= workers else None


def _ask(request: Request, cycle: int, incumbent: Incumbent, budget: Budget) -> bool:
    """Says whether it found a plan for the cycle, or proved that there is none."""
    if plausible := _plausible(request, cycle, incumbent.most):
        shorter, bound = plausible
        if incumbent.best:
            shorter = replace(shorter, preferences=[incumbent.best.plan])
        probe = Incumbent(bound, incumbent.most, request.goal.today, enough=incumbent.most)
        # With the same seed, a longer probe would only tread the path of the one before.
        seed = request.seed + int(1e3 * budget.work_limit)
        fewest_workers(replace(shorter, seed=seed), probe, budget)
        if probe.best:
            incumbent.offer(
                probe.best.plan, probe.best.engine, span(request.problem, probe.best.plan)
            )
            return True
        if not probe.is_settled():
            budget.spend(LEAST_WORK)
            return False
    incumbent.cycle_bound = cycle + 1
    return True
