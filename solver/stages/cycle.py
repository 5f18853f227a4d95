"""The stage that finds the shortest cycle for so many workers, by probing one after another."""

from dataclasses import replace
from itertools import count
from math import inf

from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.solver.request.compile import Request
from taktline.solver.request.cycles import TightCycles
from taktline.solver.request.plan_timing import CycleFit
from taktline.solver.search.incumbent import FoundPlan, Incumbent
from taktline.solver.stages import tuning
from taktline.solver.stages.open_cycles import OpenCycles
from taktline.solver.stages.workers import fewest_workers


def shortest_cycle(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """Lowers the incumbent's cycle and raises its bound, until they meet or the budget ends.

    The request has the longest cycle of any use, and the incumbent's `most` are the workers.
    """
    longest, cycles = request.problem.cycle, OpenCycles(request.stretches, incumbent)
    _raise_bound(request, cycles, incumbent, budget)
    work = max(tuning.PROBE_WORK_PER_BLOCK * request.problem.blocks, tuning.LEAST_PROBE_WORK)
    tight = TightCycles(request.line, incumbent.most)

    def probe(wanted: int, is_last: bool = False) -> bool:
        """Says whether it found a plan, or proved that there is none. The last has all the time."""
        cycle = cycles.at_most(wanted)
        # CP-SAT can be very slow to refute a cycle that is only a few ticks too short.
        alike = max(tight.at_most(cycle), request.stretch_of(cycle).start)
        has_plan = _probe(request, alike, incumbent, budget if is_last else budget.at_most(work))
        if has_plan is False:
            cycles.rule_out(cycle)
        return has_plan is not None

    is_long = request.problem.blocks > tuning.MOST_BLOCKS_ONLY_PROBED and request.has_heuristics
    stride = max(1, int(tuning.FIRST_STRIDES[is_long] * incumbent.cycle_bound))
    while cycles.left and not (incumbent.best or budget.stopped()):
        cycle = min(incumbent.cycle_bound + stride - 1, longest)
        is_ruled_out = probe(cycle) and not incumbent.best
        stride = min(stride * tuning.STRIDE_FACTOR, longest)
        if (is_long or cycle == longest) and not (is_ruled_out or incumbent.best):
            work *= tuning.LAST_PROBE_WORK_GROWTH
    if not cycles.left:
        incumbent.prove(incumbent.most + 1)

    near = tuning.NEAR_BOUND * incumbent.cycle_bound
    is_near = is_long and incumbent.best and incumbent.best.rank.cycle < near
    if is_near and cycles.left and not request.current:
        _approach(request, cycles, incumbent, budget, work)

    # A success costs little and a failure all the work, so it steps down from the best.
    stride = 1 + int(tuning.APPROACHED_STRIDE * incumbent.cycle_bound) if is_near else longest
    failures = count()
    while incumbent.best and not budget.stopped():
        best = incumbent.best.rank.cycle
        if not (gap := best - incumbent.cycle_bound):
            return
        stride = min(stride, -(-gap // 2))
        others = cycles.longest_below(cycles.at_most(best - stride))
        if not probe(best - stride, is_last=stride == 1 and not others):
            if others:
                # A cycle that is too short may have a shorter one below it that is not.
                probe(others[-1 - next(failures) % len(others)])
            work *= tuning.LAST_PROBE_WORK_GROWTH if stride == 1 else tuning.PROBE_WORK_GROWTH
            stride = max(1, stride // tuning.STRIDE_FACTOR)
        elif incumbent.best.rank.cycle < best:
            stride *= tuning.SUCCESS_STRIDE_FACTOR
        elif stride > 1 and incumbent.cycle_bound < best:
            # A proof just below the best would settle all that is left of its stretch.
            probe(best - 1)


def fit_cycle(request: Request, incumbent: Incumbent) -> None:
    """Shortens the cycle to what the best plan needs, after later stages have changed the plan.

    A plan with a sequence stays, since the sequence's overload is that of its cycle.
    """
    if (best := incumbent.best) and not best.sequence:
        needed, plan = CycleFit(request.problem, best.plan)(request.stretch_of(best.rank.cycle))
        if needed < best.rank.cycle:
            incumbent.offer(plan, best.engine, needed)


def _raise_bound(
    request: Request, cycles: OpenCycles, incumbent: Incumbent, budget: Budget
) -> None:
    """Raises the bound to the first cycle that the quick bounds allow.

    Below one that they rule out, none of its stretch fits.
    """
    while cycles.left[1:] and not budget.stopped():
        if _within_bound(request, cycles.left[0][-1], incumbent.most):
            break
        cycles.rule_out(cycles.left[0][-1])
    allowed, stride = cycles.left[0][-1] if cycles.left else 0, 1
    while incumbent.cycle_bound < allowed and not budget.stopped():
        cycle = min(incumbent.cycle_bound + stride - 1, (incumbent.cycle_bound + allowed) // 2)
        if _within_bound(request, cycle, incumbent.most):
            allowed = cycle
        else:
            cycles.rule_out(cycle)
            stride *= tuning.BOUND_STRIDE_FACTOR


def _approach(
    request: Request, cycles: OpenCycles, incumbent: Incumbent, budget: Budget, work: float
) -> None:
    """Seeks the fewest workers at a hopeful cycle, and lengthens that by their excess.

    The hopeful search has a share of the time. Each next one starts from its plan, with less work.
    """
    assert incumbent.best
    best, fewest, preferences = incumbent.best.rank.cycle, inf, request.preferences
    cycle = int(max((1 + tuning.FIRST_STRIDES[0]) * incumbent.cycle_bound, tuning.HOPEFUL * best))
    part = budget.sparing(1 - tuning.APPROACH_SHARE)
    while cycle < best and not budget.stopped():
        if not (allowed := _within_bound(request, cycle := cycles.at_most(cycle), incumbent.most)):
            return
        shorter, bound = allowed
        own = Incumbent(bound, shorter.problem.most_workers, enough=incumbent.most)
        own.engine_counts = incumbent.engine_counts
        fewest_workers(replace(shorter, preferences=preferences), own, part)
        if not own.best or own.best.workers >= fewest:
            return
        if (fewest := own.best.workers) <= incumbent.most:
            _offer(request, cycle, own.best, incumbent)
            return
        cycle = 1 + int(cycle * (fewest + tuning.SPARE_WORKERS) / incumbent.most)
        preferences, part = [own.best.plan], budget.at_most(tuning.LENGTHENED_WORK_FACTOR * work)


def _offer(request: Request, cycle: int, found: FoundPlan, incumbent: Incumbent) -> None:
    needed, plan = CycleFit(request.problem, found.plan)(request.stretch_of(cycle))
    incumbent.offer(plan, found.engine, needed)


def _within_bound(request: Request, cycle: int, workers: int) -> tuple[Request, int] | None:
    """The request for that cycle and its bound, unless that is above the workers."""
    try:
        shorter = request.at_cycle(cycle)
    except InfeasibleError:
        return None
    bound = lower_bound(shorter.free)
    return (shorter, bound) if bound <= workers else None


def _probe(request: Request, cycle: int, incumbent: Incumbent, budget: Budget) -> bool | None:
    """Searches at one cycle. Says whether there is a plan, or None if that stays open."""
    if allowed := _within_bound(request, cycle, incumbent.most):
        shorter, bound = allowed
        if incumbent.best:
            shorter = replace(shorter, preferences=[incumbent.best.plan])
        probe = Incumbent(bound, incumbent.most, request.goal.today, enough=incumbent.most)
        probe.engine_counts = incumbent.engine_counts
        # With the same seed, a longer probe would only repeat the one before.
        seed = request.seed + int(1e3 * min(budget.work_limit, 1e3))
        fewest_workers(replace(shorter, seed=seed), probe, budget)
        if probe.best:
            _offer(request, cycle, probe.best, incumbent)
            return True
        if not probe.is_settled():
            budget.spend(tuning.LEAST_PROBE_WORK)
            return None
    return False
