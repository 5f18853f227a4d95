"""The stage that finds the shortest cycle for so many workers, by probing one after another."""

from dataclasses import replace

import numpy as np

from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Plan, Problem, leaders
from taktline.solver.request.compile import Request
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.stages import tuning
from taktline.solver.stages.workers import fewest_workers


def span(problem: Problem, plan: Plan) -> int:
    """The shortest cycle that has room for the plan."""
    return max(1, int((plan.start + problem.duration).max()))


def shortest_cycle(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """Lowers the incumbent's cycle and raises its bound, until they meet or the budget ends.

    The request has the longest cycle of any use, and the incumbent's `most` are the workers.
    """
    longest = request.problem.cycle
    _raise_bound(request, incumbent, budget)
    work = max(tuning.PROBE_WORK_PER_BLOCK * request.problem.blocks, tuning.LEAST_PROBE_WORK)

    stride = max(1, int(tuning.FIRST_STRIDE * incumbent.cycle_bound))
    while not (incumbent.best or incumbent.cycle_bound > longest or budget.stopped()):
        cycle = min(incumbent.cycle_bound + stride - 1, longest)
        _probe(request, cycle, incumbent, budget.at_most(work))
        stride *= tuning.STRIDE_FACTOR
        if cycle == longest:
            work *= tuning.LAST_PROBE_WORK_GROWTH
    if incumbent.cycle_bound > longest:
        incumbent.prove(incumbent.most + 1)

    # A success costs little and a failure all the work, so it steps down from the best.
    stride = longest
    while incumbent.best and not budget.stopped():
        best = incumbent.best.rank.cycle
        if not (gap := best - incumbent.cycle_bound):
            return
        stride = min(stride, -(-gap // 2))
        if not _probe(request, best - stride, incumbent, budget.at_most(work)):
            work *= tuning.LAST_PROBE_WORK_GROWTH if stride == 1 else tuning.PROBE_WORK_GROWTH
            stride = max(1, stride // tuning.STRIDE_FACTOR)
        elif incumbent.best.rank.cycle < best:
            stride *= tuning.SUCCESS_STRIDE_FACTOR
        elif stride > 1:
            # A proof just below the best would settle all that is left between.
            _probe(request, best - 1, incumbent, budget.at_most(work))


def _raise_bound(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """Raises the bound to the first cycle that the quick bounds allow.

    Below one that they rule out, none fits.
    """
    problem = request.problem
    group_times = np.bincount(leaders(problem.same_worker, problem.blocks), problem.duration)
    least = max(1, int(group_times.max()), -(-int(problem.duration.sum()) // incumbent.most))
    incumbent.cycle_bound, allowed, stride = least, problem.cycle, 1
    while incumbent.cycle_bound < allowed and not budget.stopped():
        cycle = min(incumbent.cycle_bound + stride - 1, (incumbent.cycle_bound + allowed) // 2)
        if _within_bound(request, cycle, incumbent.most):
            allowed = cycle
        else:
            incumbent.cycle_bound, stride = cycle + 1, tuning.BOUND_STRIDE_FACTOR * stride


def _within_bound(request: Request, cycle: int, workers: int) -> tuple[Request, int] | None:
    """The request for that cycle and its bound, unless that is above the workers."""
    try:
        shorter = request.at_cycle(cycle)
    except InfeasibleError:
        return None
    bound = lower_bound(shorter.free)
    return (shorter, bound) if bound <= workers else None


def _probe(request: Request, cycle: int, incumbent: Incumbent, budget: Budget) -> bool:
    """Searches at one cycle. Says whether it found a plan, or proved that there is none."""
    if allowed := _within_bound(request, cycle, incumbent.most):
        shorter, bound = allowed
        if incumbent.best:
            shorter = replace(shorter, preferences=[incumbent.best.plan])
        probe = Incumbent(bound, incumbent.most, request.goal.today, enough=incumbent.most)
        # With the same seed, a longer probe would only repeat the one before.
        seed = request.seed + int(1e3 * budget.work_limit)
        fewest_workers(replace(shorter, seed=seed), probe, budget)
        if probe.best:
            incumbent.offer(
                probe.best.plan, probe.best.engine, span(request.problem, probe.best.plan)
            )
            return True
        if not probe.is_settled():
            budget.spend(tuning.LEAST_PROBE_WORK)
            return False
    incumbent.cycle_bound = cycle + 1
    return True
