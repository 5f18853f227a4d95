"""Balances a line. `LineSolver.run` lists the steps, and `_search` the stages of the search."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event
from typing import Any, Unpack

from taktline.heuristics.kernels.cache_root import were_ever_compiled
from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError, InputError
from taktline.model.options import (
    ENGINE_CHOICES,
    MOST_COUNT,
    Engines,
    Keywords,
    Options,
    shows_options,
)
from taktline.model.valid_line import ValidLine
from taktline.solver.explain.no_balance import NoBalance
from taktline.solver.first_run import MOST_TASKS_WITH_AIMS, FirstRun
from taktline.solver.garbage import collection_paused
from taktline.solver.request.compile import FrozenError, Request, compile_request, review_given
from taktline.solver.request.validation import validate_request
from taktline.solver.results.reporter import Reporter
from taktline.solver.results.watch import Listener, Watch
from taktline.solver.running.simulate import glance
from taktline.solver.search.deadline import TooLateError
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.limits import UNUSED_SHARE, SolveLimits
from taktline.solver.stages.aims import fewest_changes, pursue_second_aims, share_of_time
from taktline.solver.stages.cycle import fit_cycle, shortest_cycle
from taktline.solver.stages.starts import first_incumbent
from taktline.solver.stages.tuning import CREW_SHARE, LEAST_CREW_WORK
from taktline.solver.stages.workers import fewest_workers
from taktline.solver.warm_up import kernels_are_compiled, warm_up
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution


@shows_options
def solve(
    line: Line,
    *,
    on_incumbent: Listener | None = None,
    cancel: Event | None = None,
    **keywords: Unpack[Keywords],
) -> Solution:
    """The balance with the fewest workers that can be found within the limits.

    Args:
        line: The line to balance.
        time_limit: Seconds of wall time. 60 unless given, or none if there is a work limit.
        threads: How many to search with. One for each core unless given.
        seed: Seeds the search's random choices.
        work_limit: In units of roughly a second of one core, counted the same on every run. With
            one thread, the same line, seed and work limit give the same balance.
        engine: "hybrid" for all engines, "heuristic" for all but CP-SAT, "cp" for CP-SAT alone,
            "ip" for the integer program.
        start: A balance to start from. It binds nothing; if it is valid, the result is no worse.
        current: Today's balance. After the fewest workers, the fewest tasks change station.
        max_moves: The most tasks that may leave their current station.
        frozen_tasks: Ids of tasks that keep their current station and worker.
        frozen_stations: Ids of stations that keep their tasks and workers, and take no others.
        then: Second aims, in order, out of "level", "strain", "stations", "horizontal" and
            "overload". Unless given: "overload" on a line with orders, and else "level".
        workers: Asks for the shortest cycle with at most so many, in place of the line's. "all"
            stands for everyone who is present.
        extra_workers: How many workers more than the fewest the second aims may use.
        fewest_moves: Changes the current balance only where it must, and seeks no fewer workers.
            It takes no `start`, since the current balance is that.
        on_incumbent: Called on this thread with each better balance or bound. The search goes on
            meanwhile; if it finds several, the next call gets the newest.
        cancel: Set it to stop the search and get the best so far.

    Raises:
        InputError: The line or an option is malformed. A line with no balance is not an error.
    """
    cancel = cancel or Event()
    run = LineSolver(line, Options(**keywords)).prepare(cancel, on_incumbent)
    return run(on_incumbent, cancel)


def solve_with(
    engines: Engines | None,
    line: Line,
    *,
    explains: bool = True,
    on_incumbent: Listener | None = None,
    cancel: Event | None = None,
    **keywords: Unpack[Keywords],
) -> Solution:
    """Solves with any set of engines, for the benchmark and the tests. See `LineSolver`."""
    cancel = cancel or Event()
    run = LineSolver(line, Options(**keywords), engines, explains).prepare(cancel, on_incumbent)
    return run(on_incumbent, cancel)


@dataclass(frozen=True)
class LineSolver:
    """One solve of a line. Call `prepare`, and then what it returns."""

    line: Line | ValidLine
    options: Options
    engines: Engines | None = None
    """The engines to search with, in place of those that `options.engine` names."""
    explains: bool = True
    """Whether to seek the conflict in a line that has no balance, and to run one that has."""
    is_last: bool = False
    """Whether the process ends after this solve, so that loading the kernels serves no other."""

    def prepare(
        self,
        cancel: Event,
        listener: Listener | None = None,
        on_compile: Callable[[], None] | None = None,
    ) -> Callable[..., Solution]:
        """Loads the kernels, which the time limit does not count, and returns `run`.

        If they must first be compiled, or would take longer to load than the solve, a `FirstRun`
        stands in for `run`. `listener` hears what CP-SAT finds meanwhile, `on_compile` of a wait.
        """
        if faults := list(self.options.faults()):
            raise InputError(faults)
        if not self.options.needs_kernels(self._message):
            return self.run
        is_tiny = self.is_last and len(self._message.tasks) <= MOST_TASKS_WITH_AIMS
        is_warm = is_tiny and were_ever_compiled()
        if not is_warm and kernels_are_compiled():
            warm_up()
            return self.run
        line = validate_request(self.line, self.options)
        first_run = FirstRun(
            line.message, self.options, replace(self, line=line)._run_with, is_warm
        )
        first_run.prepare(listener, cancel, on_compile)
        return first_run.run

    def run(self, on_incumbent: Listener | None, cancel: Event) -> Solution:
        """Starts the clock, validates, compiles, searches, and checks each balance that leaves."""
        options, given = self.options, None
        if options.crew == MOST_COUNT and (people := self._message.people):
            options = replace(options, workers=max(1, sum(not each.absent for each in people)))
        limits = SolveLimits(options, cancel)
        in_time = limits.deadline.wait_for
        no_balance = NoBalance(options, limits, self._solve_eased if self.explains else None)
        try:
            with collection_paused():
                line = in_time(validate_request, self.line, options)
                given = in_time(review_given, line, options, limits.budget, cancel)
                engines = self.engines or ENGINE_CHOICES[options.engine]
                request = in_time(compile_request, given, options, engines)
                reporter = Reporter(given, request, limits)
                incumbent = in_time(first_incumbent, request, reporter.is_valid)
            limits.deadline.owes_balance = incumbent.best is not None
            watch = Watch(lambda: reporter.update(incumbent), limits, on_incumbent)
            if solution := watch.follow(lambda budget: _search(request, incumbent, budget)):
                reporter.complete(solution)
                is_run = self.explains and not cancel.is_set()
                if is_run and (run := glance(given.line, solution, options)):
                    solution.run.CopyFrom(run)
                solution.engine_counts.extend(incumbent.engine_counts.values())
                return limits.ended(solution)
            solution = no_balance.after_search(given.line, request, incumbent, reporter.near_miss)
            solution.engine_counts.extend(incumbent.engine_counts.values())
        except (InfeasibleError, FrozenError) as proof:
            assert given
            solution = no_balance.before_search(given.line, proof)
        except TooLateError:
            solution = no_balance.unknown(self._message)
        solution.cycle_time = 0 if options.workers else self._message.cycle_time
        if given and given.changes:
            solution.rebalancing.CopyFrom(given.changes.review)
        solution.elapsed.CopyFrom(limits.elapsed())
        return solution

    @property
    def _message(self) -> Line:
        return self.line.message if isinstance(self.line, ValidLine) else self.line

    def _run_with(self, options: Options, on_incumbent: Listener | None, cancel: Event) -> Solution:
        engines = self.engines if options.engine == self.options.engine else None
        return replace(self, options=options, engines=engines).run(on_incumbent, cancel)

    def _solve_eased(self, line: Line, **keywords: Any) -> Solution:
        """Tries a cure for a line that has no balance, with the same choice of engine."""
        keywords.setdefault("engine", self.options.engine)
        return solve_with(None, line, explains=False, **keywords)


def _search(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """Seeks the shortest cycle or the fewest workers, and then pursues the later aims.

    Those may stall before their share of the time is spent. What they leave goes back to the
    first question, and they are pursued anew if that finds a better plan.
    """
    whole, general_bound, finished = budget.left(), incumbent.bound, None
    later = share_of_time(request, whole) + CREW_SHARE * bool(request.crew)
    if request.fewest_moves:
        fewest_changes(request, incumbent, budget.sparing(later / 2))
        if incumbent.best:
            pursue_second_aims(request, incumbent, budget, whole)
        return
    while True:
        first = budget.sparing(later, when=lambda: incumbent.best is not None)
        if request.crew:
            incumbent.bound = general_bound  # One proven at the best cycle may hold for no other.
            shortest_cycle(request, incumbent, first)
        else:
            fewest_workers(request, incumbent, first)
        was_cut_short = first.stopped()
        if incumbent.best is not finished and not budget.stopped():
            _pursue_later_aims(request, incumbent, budget, whole)
            finished = incumbent.best
        if not was_cut_short or budget.stopped() or budget.left() <= UNUSED_SHARE * whole:
            return
        request = replace(request, seed=(request.seed + 1) % 2**31)


def _pursue_later_aims(
    request: Request, incumbent: Incumbent, budget: Budget, whole: float
) -> None:
    """Saves workers at the shortest cycle if that was the question, and pursues the second aims."""
    assert incumbent.best
    if request.crew:
        request = request.at_cycle(incumbent.best.rank.cycle)
        incumbent.prove(lower_bound(request.free))
        for_aims = share_of_time(request, whole)
        for_crew = budget.sparing(for_aims / (for_aims + CREW_SHARE))
        work = max(CREW_SHARE * whole, LEAST_CREW_WORK)
        fewest_workers(request, incumbent, for_crew.at_most(work))
    pursue_second_aims(request, incumbent, budget, whole)
    if request.crew:
        fit_cycle(request, incumbent)
