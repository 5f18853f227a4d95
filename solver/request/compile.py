"""A request, compiled: all that the stages of a search need to know."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.aims.goal import Goal
from taktline.model.aims.measures import measure
from taktline.model.compile import compile_line
from taktline.model.errors import InfeasibleError
from taktline.model.options import Engines, Options, balance_of
from taktline.model.problem import Plan, Problem
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import tightened
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, number
from taktline.solver.checking.check import check_given
from taktline.solver.checking.completion import is_complete
from taktline.solver.cores import thread_count
from taktline.solver.request.able_engines import able_engines
from taktline.solver.request.changes import Changes
from taktline.solver.request.current import CurrentBalance
from taktline.solver.request.outdated import preferred_plan
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION, Balance


class FrozenError(Exception):
    """Proof that the line has no balance with its frozen parts as they are."""

    def __init__(self, proof: InfeasibleError) -> None:
        super().__init__(proof)
        self.proof = proof


class Given(NamedTuple):
    """A request's line and balances, as they are before it is compiled."""

    line: ValidLine
    """Where the shortest cycle is the question, it has the longest that could be of use."""
    starts: list[Balance]
    """The caller's start, and then the current balance, each with times."""
    changes: Changes | None


@dataclass(frozen=True)
class Request:
    """A line with its options, in the engines' terms."""

    problem: Problem
    free: Problem
    """The same with no cap on moves, and open-ended if only rebalancing numbered the stations."""
    names: Names
    goal: Goal
    preferences: list[Plan]
    """Where the given balances have the blocks. See `repaired_plan`."""
    current: CurrentBalance | None
    crew: int | None
    """The most workers, where the shortest cycle is the question."""
    engines: Engines
    threads: int
    seed: int

    @property
    def is_rebalancing(self) -> bool:
        """Whether moves count."""
        return self.current is not None

    @property
    def has_heuristics(self) -> bool:
        """Whether the compiled engines take part."""
        return ENGINE_CONSTRUCTION in self.engines

    def at_cycle(self, cycle: int) -> "Request":
        """For a cycle that is no longer, yet has room for every worker's group of blocks.

        Raises InfeasibleError if that leaves a block no station.
        """
        problem = tightened(self.problem._replace(cycle=cycle))
        free = problem if self.free is self.problem else tightened(self.free._replace(cycle=cycle))
        measures = self.goal.measures._replace(cycle=cycle * self.names.time_unit)
        return replace(self, problem=problem, free=free, goal=self.goal._replace(measures=measures))


def review_given(line: ValidLine, options: Options) -> Given:
    """Finds the times that the caller's balances lack, and what the current one breaks."""
    if options.workers is not None:
        line = line.with_cycle(min(number(max(sum(line.durations), 1)), LARGEST_NUMBER))
    starts, changes = [], None
    if (start := balance_of(options.start)) is not None:
        starts.append(start if is_complete(start) else check_given(line, start)[0])
    if (current := balance_of(options.current)) is not None:
        changes = Changes(line, current)
        starts.append(changes.review.before)
    return Given(line, starts, changes)


def compile_request(given: Given, options: Options, engines: Engines) -> Request:
    """Raises InfeasibleError, FrozenError, or InputError for a rule that no engine handles."""
    line, then = given.line, options.then
    problem, names = compile_line(line)
    free, current, today, aims = problem, None, CurrentPlan.empty(problem.blocks), ["workers"]
    if (balance := balance_of(options.current)) is not None:
        frozen = options.frozen_tasks, options.frozen_stations
        current = CurrentBalance.of(line, balance, options.max_moves, *frozen)
        problem, names, today = _rebalancing(line, current, problem, names)
        if current.freezes or not free.open_ended:
            free = problem._replace(move_cap=None) if problem.move_cap else problem
        aims.append("moves")
    measures = measure(line, names, strain="strain" in then, models="horizontal" in then)
    return Request(
        problem,
        free,
        names,
        Goal([*aims, *then], today, measures),
        [preferred_plan(start, problem, names) for start in given.starts if start.assignments],
        current,
        options.workers,
        able_engines(engines, problem.features),
        thread_count(options),
        options.seed,
    )


def _rebalancing(
    line: ValidLine, current: CurrentBalance, problem: Problem, names: Names
) -> tuple[Problem, Names, CurrentPlan]:
    try:
        if current.frozen_tasks:
            problem, names = compile_line(current.with_frozen_crews(line))
        return current.compiled(line, problem, names)
    except InfeasibleError as proof:
        raise FrozenError(proof) from None
