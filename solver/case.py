"""A request, compiled: all that the stages of a search need to know."""

from dataclasses import dataclass, replace

from taktline.model.anchor import Anchor
from taktline.model.compile import compile_line
from taktline.model.current import Current
from taktline.model.errors import InfeasibleError
from taktline.model.goal import Goal
from taktline.model.measures import measure
from taktline.model.names import Names
from taktline.model.nearest import wishes
from taktline.model.number_faults import LARGEST_NUMBER
from taktline.model.problem import Plan, Problem
from taktline.model.ranges import tightened
from taktline.model.weights import number, weigh
from taktline.solver.options import Engines, Options, balance_of
from taktline.v1 import solution_pb2
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance


class FrozenError(Exception):
    """Proof that the line has no balance with its frozen parts as they are."""


@dataclass(frozen=True)
class Case:
    problem: Problem
    free: Problem
    """The same, but still open-ended if only rebalancing has numbered the stations."""
    names: Names
    goal: Goal
    wishes: list[Plan]
    """Where the caller's start has the blocks, and then the current balance. See `nearest_plan`."""
    current: Current | None
    crew: int | None
    """The most workers, where the shortest cycle is the question."""
    engines: Engines
    threads: int
    seed: int

    @property
    def is_rebalancing(self) -> bool:
        return "moves" in self.goal.aims

    @property
    def has_heuristics(self) -> bool:
        return solution_pb2.ENGINE_CONSTRUCTION in self.engines

    def at_cycle(self, cycle: int) -> "Case":
        """For a cycle that is no longer, yet has room for every worker's group of blocks.

        Raises InfeasibleError if that leaves a block no station.
        """
        problem = tightened(self.problem._replace(cycle=cycle))
        free = problem if self.free is self.problem else tightened(self.free._replace(cycle=cycle))
        measures = self.goal.measures._replace(cycle=cycle * self.names.time_unit)
        return replace(self, problem=problem, free=free, goal=self.goal._replace(measures=measures))


def with_longest_cycle(line: Line) -> Line:
    """The line with time for all its work at one station."""
    longest = Line()
    longest.CopyFrom(line)
    longest.cycle_time = min(number(max(sum(weigh(line)[0]), 1)), LARGEST_NUMBER)
    return longest


def compile_case(line: Line, options: Options, engines: Engines, starts: list[Balance]) -> Case:
    """`starts` are the given balances, with times. Raises InfeasibleError or FrozenError."""
    problem, names = compile_line(line)
    free, anchor, aims = problem, Anchor.loose(problem.blocks), ["workers"]
    current = None
    if (given := balance_of(options.current)) is not None:
        frozen = options.frozen_tasks, options.frozen_stations
        current = Current.of(line, given, options.max_moves, *frozen)
        problem, names, anchor = _anchored(line, current, problem, names)
        free = free if free.open_ended and not current.freezes else problem
        aims.append("moves")
    then = options.then
    measures = measure(line, names, strain="strain" in then, models="horizontal" in then)
    return Case(
        problem,
        free,
        names,
        Goal([*aims, *then], anchor, measures),
        [wishes(start, problem, names) for start in starts if start.assignments],
        current,
        options.workers,
        engines,
        options.thread_count,
        options.seed,
    )


def _anchored(
    line: Line, current: Current, problem: Problem, names: Names
) -> tuple[Problem, Names, Anchor]:
    try:
        if current.frozen_tasks:
            problem, names = compile_line(current.with_frozen_crews(line))
        return current.anchored(line, problem, names)
    except InfeasibleError as proof:
        raise FrozenError(str(proof)) from None
