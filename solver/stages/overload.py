"""The aim of the least overload: changes the balance and the sequence together.

A balance that is fitted to one sequence can hardly move any more. So the first passes lower the
expected overload, and only the later ones take turns with the search for a sequence.
"""

from collections.abc import Sequence
from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.model.aims.current_plan import UNCAPPED
from taktline.model.aims.goal import Goal
from taktline.model.aims.workers import MOVES
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints
from taktline.model.problem.windows import without_gaps
from taktline.model.sequences.block_times import BlockTimes
from taktline.model.sequences.problem import FoundSequence, kinds_of, sequence_problem
from taktline.model.sequences.rounds import rounds_of
from taktline.solver.engines.extra_workers import with_extra_workers
from taktline.solver.engines.overload import OverloadMeasure, anneal_line
from taktline.solver.engines.tuning import MOST_CARS_IN_WINDOW
from taktline.solver.request.compile import Request
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.sequencing.incumbent import BestSequence
from taktline.solver.sequencing.search import (
    prove_if_tiny,
    reduce_faults,
    reduce_overload,
    search_sequence,
)
from taktline.solver.stages import tuning
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH


def least_overload(request: Request, goal: Goal, incumbent: Incumbent, budget: Budget) -> None:
    """Gives the incumbent, which must have a plan, a sequence and a plan that suits it."""
    search = _JointSearch(request, goal, incumbent)
    has_cap = goal.today.max_moves < UNCAPPED
    if request.current and not has_cap and incumbent.largest_crew <= search.plan.workers:
        search.finish(budget)  # The fewest moves rank first, and leave the balance no freedom.
        return
    size = request.problem.blocks * min(request.line.book.cars, MOST_CARS_IN_WINDOW)
    budget = budget.at_most(max(tuning.JOINT_WORK * size, tuning.LEAST_JOINT_WORK))
    search.space(budget.sparing(1 - tuning.SPACING_SHARE))
    budget = budget.part(search.has_no_overload)
    search.balance_for_any_sequence(budget.sparing(1 - tuning.EXPECTED_SHARE))
    search.take_turns(budget)


def keep_sequence(request: Request, incumbent: Incumbent, plan: Plan) -> None:
    """Takes a plan that is better in a later aim, if the sequence costs no more on it."""
    assert incumbent.best
    if (before := incumbent.best.sequence) is None or plan is incumbent.best.plan:
        return
    best = _on_plan(request, plan, before.kinds)
    prove_if_tiny(best)
    if (found := best.found).costs <= before.costs:
        bounds = found.bounds._replace(faults=max(found.bounds.faults, before.bounds.faults))
        incumbent.replace_plan(plan, ENGINE_LOCAL_SEARCH, found._replace(bounds=bounds))


def _on_plan(request: Request, plan: Plan, kinds: Ints) -> BestSequence:
    rounds = rounds_of(request.line, request.names.balance(plan))
    return BestSequence(sequence_problem(request.line, rounds), kinds)


class _JointSearch:
    """A plan and a sequence, which may be worse than the incumbent's for a while."""

    def __init__(self, request: Request, goal: Goal, incumbent: Incumbent) -> None:
        assert incumbent.best
        if goal.today.max_moves < UNCAPPED:
            goal = goal.without(MOVES)
        self._request = request
        self._goal = goal
        self._incumbent = incumbent
        self._random = Random(request.seed)
        self._blocks = BlockTimes(request.line, request.names)
        book = request.line.book
        self.plan: Plan = incumbent.best.plan
        self._take(self.plan, kinds_of(book, book.listed))

    def has_no_overload(self) -> bool:
        """Whether the incumbent has a sequence without overload."""
        best = self._incumbent.best
        return bool(best and best.sequence and not best.sequence.costs.overload)

    def space(self, budget: Budget) -> None:
        """Lowers the spacing faults, which no balance changes."""
        reduce_faults(self._best, self._request.threads, self._random, budget)

    def balance_for_any_sequence(self, budget: Budget) -> None:
        """Lowers the expected overload. Extra workers join after the first pass."""
        request = self._request
        measure, passes = OverloadMeasure(request.line, self._blocks), tuning.EXPECTED_PASSES
        for number, (_, hot) in enumerate(passes):
            most_workers = self._incumbent.largest_crew
            if number == 1 and self.plan.workers < most_workers:
                self._goal = self._goal._replace(crew=most_workers)
                larger = with_extra_workers(
                    request.problem,
                    self._goal.today,
                    self.plan,
                    most_workers,
                    measure.by_worker,
                    budget,
                )
                self._take(larger, self._best.found.kinds)
            self._balance(measure, hot, self._work_of_next(passes[number:], budget), budget)

    def take_turns(self, budget: Budget) -> None:
        """Sequences the balance, and then fits each to the other, ever cooler."""
        request = self._request
        turns = tuning.JOINT_TURNS if request.line.book.cars <= MOST_CARS_IN_WINDOW else ()
        self._sequence(1.0, budget.sparing(1 - tuning.FIRST_SEQUENCE_SHARE if turns else 0))
        for number, (_, hot, heat) in enumerate(turns):
            work = self._work_of_next(turns[number:], budget)
            measure = OverloadMeasure(request.line, self._blocks, self._best.found.kinds)
            self._balance(measure, hot, tuning.TURN_BALANCE_SHARE * work, budget)
            self._sequence(heat, budget.at_most((1 - tuning.TURN_BALANCE_SHARE) * work))

    def finish(self, budget: Budget) -> None:
        """Searches for the best sequence of the present plan."""
        search_sequence(self._best, self._request.threads, self._random, budget)

    def _work_of_next(self, steps: Sequence[Sequence[float]], budget: Budget) -> float:
        """Divides what is left among the steps to come, each of which begins with its share."""
        shares = [share for share, *_ in steps]
        return shares[0] / sum(shares) * budget.work_left(self._request.threads)

    def _sequence(self, heat: float, budget: Budget) -> None:
        reduce_overload(self._best, self._request.threads, self._random, budget, heat)

    def _balance(self, measure: OverloadMeasure, hot: float, work: float, budget: Budget) -> None:
        request = self._request
        if budget.stopped():
            return
        unheard = Incumbent(0, 0)
        ranked = RankedPlan(
            request.problem, self._goal._replace(overload=measure), self.plan, unheard
        )
        if ranked.rank[0]:  # The kernels find no schedule for some that CP-SAT or the caller gave.
            return
        cooling = Cooling(hot, tuning.OVERLOAD_COLD, work)
        anneal_line(ranked, measure, cooling, request.threads, self._random, budget)
        self._take(without_gaps(request.problem, ranked.current.plan), self._best.found.kinds)

    def _take(self, plan: Plan, kinds: Ints) -> None:
        self.plan, self._best = plan, _on_plan(self._request, plan, kinds)
        self._best.on_change = self._offer
        self._offer(self._best.found)
        prove_if_tiny(self._best)

    def _offer(self, found: FoundSequence) -> None:
        best = self._incumbent.best
        assert best
        saves_worker = self.plan.workers < best.workers
        if (
            best.sequence is None
            or saves_worker
            or found.costs < best.sequence.costs
            or self.plan is best.plan
        ):
            self._incumbent.replace_plan(self.plan, ENGINE_LOCAL_SEARCH, found)
