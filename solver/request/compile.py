"""A request, compiled: all that the stages of a search need to know."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from operator import attrgetter
from threading import Event
from typing import NamedTuple

from taktline.model.aims import SECOND_AIMS
from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.aims.goal import Goal
from taktline.model.aims.measures import measure
from taktline.model.aims.overload import OVERLOAD
from taktline.model.aims.workers import MOVES, WORKERS
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.errors import InfeasibleError
from taktline.model.options import ENGINE_CHOICES, Engines, Options, balance_of
from taktline.model.problem import Feature, Plan, Problem
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import tightened
from taktline.model.rules.ergonomic_limit import ErgonomicLimit
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.solver.checking import tuning
from taktline.solver.checking.check import check_given
from taktline.solver.checking.completion import CompletionLimits, is_complete
from taktline.solver.cores import thread_count
from taktline.solver.request.able_engines import able_engines
from taktline.solver.request.changes import Changes
from taktline.solver.request.current import CurrentBalance
from taktline.solver.request.cycles import (
    longest_group,
    longest_useful_cycle,
    needs_ticks,
    stretches_of,
)
from taktline.solver.request.outdated import preferred_plan
from taktline.solver.request.spare_stations import without_spare_stations
from taktline.v1.solution_pb2 import Balance


class FrozenError(Exception):
    """Proof that the line has no balance with its frozen parts as they are, or with no move."""

    def __init__(self, proof: InfeasibleError) -> None:
        super().__init__(proof)
        self.proof = proof


class Given(NamedTuple):
    """A request's line and balances, as they are before it is compiled."""

    line: ValidLine
    """The line. Where the shortest cycle is the question, it has the longest of any use."""
    starts: list[Balance]
    """The caller's start, and then the current balance, each with times."""
    changes: Changes | None
    own_cycle: int
    """The cycle that the line came with, in ticks, or 0 if it had none."""


@dataclass(frozen=True)
class Request:
    """A line with its options, in the engines' terms."""

    line: ValidLine
    problem: Problem
    free: Problem
    """The problem with no cap on moves. It is open-ended if only moves numbered its stations."""
    names: Names
    goal: Goal
    preferences: list[Plan]
    """Where the given balances have the blocks. See `repaired_plan`."""
    current: CurrentBalance | None
    crew: int | None
    """The most workers, where the shortest cycle is the question."""
    extra_workers: int
    fewest_moves: bool
    """Whether the changes from the current balance rank before the workers."""
    engines: Engines
    threads: int
    seed: int
    stretches: list[range]
    """The cycles that the shortest may be, where that is the question. See `cycles`."""
    own_cycle: int
    """The cycle that the line came with. Like the stretches, it is in the problem's units."""
    recompile: Callable[[int], tuple[Problem, Problem]] | None
    """Gives `problem` and `free` at a cycle if there are several stretches, which they relax."""

    @property
    def has_heuristics(self) -> bool:
        """Whether the compiled engines take part."""
        return not self.engines.isdisjoint(ENGINE_CHOICES["heuristic"])

    @property
    def most_copies(self) -> int:
        """The most copies that a shorter cycle can bring a station; 1 where the cycle is given."""
        return self.line.most_copies if self.recompile else 1

    def stretch_of(self, cycle: int) -> range:
        """The stretch that holds the cycle."""
        return self.stretches[bisect_right(self.stretches, cycle, key=attrgetter("start")) - 1]

    def at_cycle(self, cycle: int) -> "Request":
        """The request at a cycle of its stretches. Raises InfeasibleError if that is too short."""
        problem, free = self.problem, self.free
        if self.recompile:
            problem, free = self.recompile(self.stretch_of(cycle)[-1])
            if longest_group(problem) > cycle * problem.most_copies:
                raise InfeasibleError
        shorter = tightened(problem._replace(cycle=cycle))
        free = shorter if free is problem else tightened(free._replace(cycle=cycle))
        measures = self.goal.measures._replace(cycle=cycle * self.names.time_unit)
        goal, line = self.goal._replace(measures=measures), self.line
        if OVERLOAD in goal.aims:  # It alone reads the line, and a copy takes time.
            line = line.with_cycle(number(measures.cycle))
        return replace(self, line=line, problem=shorter, free=free, goal=goal)


def review_given(line: ValidLine, options: Options, budget: Budget, cancel: Event) -> Given:
    """Finds the times and workers that the caller's balances lack, and what today's breaks."""
    share = tuning.FIXED_CREW_SHARE if options.max_moves == 0 else tuning.GIVEN_CREW_SHARE
    limits = CompletionLimits(
        for_verdict=Budget(interrupted=cancel.is_set),
        for_crews=budget.sparing(1 - share),
        threads=thread_count(options),
        is_solving=True,
    )
    start = None if options.fewest_moves else balance_of(options.start)
    current = balance_of(options.current)
    own, lines = line.cycle, [line]
    if options.workers is not None:
        given = [balance for balance in (start, current) if balance is not None]
        line = line.with_cycle(longest_useful_cycle(line, given))
        # With copies or ways back, times that were found for the longest cycle may suit no other.
        lines = [*lines, line] if own and (line.has_transitions or line.most_copies > 1) else [line]
    starts, changes = [], None
    if start is not None:
        starts.append(start if is_complete(start) else _with_times(lines, start, limits))
    if current is not None:
        for each in lines:
            if not (changes := Changes(each, current, limits)).review.broken_before:
                break
        assert changes
        starts.append(changes.review.before)
    return Given(line, starts, changes, own)


def compile_request(given: Given, options: Options, engines: Engines) -> Request:
    """Puts the line and the options in the engines' terms.

    Raises InfeasibleError, FrozenError, or InputError for a rule that no engine handles.
    """
    line, balance = given.line, balance_of(options.current)
    then = [SECOND_AIMS[name] for name in options.aims(line.message)]
    current = None if balance is None else CurrentBalance(line, balance, options)
    named = {each.station for start in given.starts for each in start.assignments}
    short = without_spare_stations(line, named.union(options.frozen_stations))
    stretches = stretches_of(line, options.crew) if options.crew else []
    recompile = lru_cache(1)(partial(_recompiled, short, current)) if stretches[1:] else None
    is_instant = options.workers and not any(line.quickest.durations)
    in_ticks = recompile or is_instant or (options.workers and needs_ticks(line))
    problem, free, names, today = _compiled(
        _eased(short) if recompile else short, current, 1 if in_ticks else None
    )
    if stretches and not recompile:
        least = -(-stretches[0].start // names.time_unit)
        for_groups = -(-longest_group(problem) // problem.most_copies)
        stretches = [range(max(least, for_groups), problem.cycle + 1)]
    measures = measure(line, names, [aim.measure for aim in then])
    return Request(
        line,
        problem,
        free,
        names,
        Goal([WORKERS, *([MOVES] if current else []), *then], today, measures),
        [preferred_plan(start, problem, names) for start in given.starts if start.assignments],
        current,
        options.crew,
        options.extra_workers,
        options.fewest_moves,
        able_engines(engines, problem.features | ({Feature.COPIES} if recompile else set())),
        thread_count(options),
        options.seed,
        stretches,
        given.own_cycle // names.time_unit,
        recompile,
    )


def _with_times(lines: list[ValidLine], balance: Balance, limits: CompletionLimits) -> Balance:
    """The balance, timed on the first of the lines on which it is valid, or else on the last."""
    for line in lines:
        timed, result = check_given(line, balance, limits)
        if result.valid:
            break
    return timed


def _eased(line: ValidLine) -> ValidLine:
    """The line without its ergonomic limit, which copies raise.

    If this has no balance at the longest cycle, the line has none at any.
    """
    eased = line.copy()
    ErgonomicLimit.leave_out(eased.message)
    return eased


def _recompiled(
    line: ValidLine, current: CurrentBalance | None, cycle: int
) -> tuple[Problem, Problem]:
    """The request's problem and its free one at a cycle, in ticks. Raises InfeasibleError."""
    try:
        return _compiled(line.with_cycle(number(cycle)), current, 1)[:2]
    except FrozenError as frozen:
        raise frozen.proof from None


def _compiled(
    line: ValidLine, current: CurrentBalance | None, time_unit: int | None
) -> tuple[Problem, Problem, Names, CurrentPlan]:
    """The request's problem, its free one, their names, and today's balance in their terms."""
    free, names = compile_line(line, time_unit)
    if current is None:
        return free, free, names, CurrentPlan.empty(free.blocks)
    problem = free
    try:
        if current.frozen_tasks:
            problem, names = compile_line(current.with_frozen_crews(line), time_unit)
        problem, names, today = current.compiled(line, problem, names)
    except InfeasibleError as proof:
        raise FrozenError(proof) from None
    if current.freezes or not free.open_ended:
        free = problem._replace(move_cap=None) if problem.move_cap else problem
    return problem, free, names, today
