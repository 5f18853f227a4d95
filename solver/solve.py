"""Balances a line. `_run` lists the steps, and `_search` the stages of the search."""

from collections.abc import Callable, Sequence
from functools import partial
from threading import Event
from typing import Unpack

from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError, InputError
from taktline.model.options import ENGINE_CHOICES, Engines, Keywords, Options
from taktline.model.valid_line import ValidLine
from taktline.solver.explain.no_balance import NoBalance, Remedy
from taktline.solver.first_run import FirstRun
from taktline.solver.garbage import collection_paused
from taktline.solver.request.compile import FrozenError, Request, compile_request, review_given
from taktline.solver.request.validation import validate_request
from taktline.solver.results.durations import since
from taktline.solver.results.reporter import Reporter
from taktline.solver.results.watch import Listener, Watch
from taktline.solver.search.deadline import TooLateError
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.limits import SolveLimits
from taktline.solver.stages.aims import pursue_second_aims, share_of_time
from taktline.solver.stages.cycle import shortest_cycle
from taktline.solver.stages.starts import first_incumbent
from taktline.solver.stages.tuning import CREW_SHARE, LEAST_CREW_WORK
from taktline.solver.stages.workers import fewest_workers
from taktline.solver.warm_up import kernels_are_compiled, warm_up
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Solution


def solve(
    line: Line,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    work_limit: float | None = None,
    engine: str = "hybrid",
    start: Solution | Balance | None = None,
    current: Solution | Balance | None = None,
    max_moves: int | None = None,
    frozen_tasks: Sequence[str] = (),
    frozen_stations: Sequence[str] = (),
    then: Sequence[str] | None = None,
    workers: int | None = None,
    extra_workers: int = 0,
    on_incumbent: Listener | None = None,
    cancel: Event | None = None,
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
        workers: Asks for the shortest cycle with at most so many, in place of the line's.
        extra_workers: How many workers more than the fewest the second aims may use.
        on_incumbent: Called on this thread with each better balance or bound. The search goes on
            meanwhile; if it finds several, the next call gets the newest.
        cancel: Set it to stop the search and get the best so far.

    Raises:
        InputError: The line or an option is malformed. A line with no balance is not an error.
    """
    return solve_with(
        None,
        line,
        time_limit=time_limit,
        threads=threads,
        seed=seed,
        work_limit=work_limit,
        engine=engine,
        start=start,
        current=current,
        max_moves=max_moves,
        frozen_tasks=frozen_tasks,
        frozen_stations=frozen_stations,
        then=then,
        workers=workers,
        extra_workers=extra_workers,
        on_incumbent=on_incumbent,
        cancel=cancel,
    )


def solve_with(
    engines: Engines | None,
    line: Line,
    *,
    explains: bool = True,
    on_incumbent: Listener | None = None,
    cancel: Event | None = None,
    **keywords: Unpack[Keywords],
) -> Solution:
    """Like `solve`, with any set of engines in place of the named ones."""
    cancel = cancel or Event()
    search = prepare(line, Options(**keywords), cancel, engines, explains, listener=on_incumbent)
    return search(on_incumbent=on_incumbent, cancel=cancel)


def prepare(
    line: Line | ValidLine,
    options: Options,
    cancel: Event,
    engines: Engines | None = None,
    explains: bool = True,
    *,
    listener: Listener | None = None,
    on_compile: Callable[[], None] | None = None,
) -> Callable[..., Solution]:
    """Does what the time limit does not count. Returns the search, of `on_incumbent` and `cancel`.

    On a first run, `listener` hears what CP-SAT finds meanwhile, and `on_compile` of a wait.
    """
    if faults := list(options.faults()):
        raise InputError(faults)
    chosen = engines or ENGINE_CHOICES[options.engine]
    remedy = partial(solve_with, None, explains=False, engine=options.engine) if explains else None
    if options.needs_kernels(line.message if isinstance(line, ValidLine) else line):
        if not kernels_are_compiled():
            first_run = FirstRun(_run, validate_request(line, options), options, chosen, remedy)
            first_run.prepare(listener, cancel, on_compile)
            return first_run.solve
        warm_up()
    return partial(_run, line, options, chosen, remedy)


def _run(
    line: Line | ValidLine,
    options: Options,
    engines: Engines,
    remedy: Remedy | None,
    on_incumbent: Listener | None,
    cancel: Event,
) -> Solution:
    """One solve, from the start of its clock."""
    limits = SolveLimits(options, cancel)
    in_time, no_balance = limits.deadline.wait_for, NoBalance(options, limits, remedy)
    message, given = line.message if isinstance(line, ValidLine) else line, None
    try:
        with collection_paused():
            valid = in_time(validate_request, line, options)
            given = in_time(review_given, valid, options)
            request = in_time(compile_request, given, options, engines)
            reporter = Reporter(given, request, limits.began)
            incumbent = in_time(first_incumbent, request, reporter.is_valid)
        watch = Watch(incumbent, reporter, limits, on_incumbent)
        if solution := watch.follow(partial(_search, request, incumbent)):
            return solution
        solution = no_balance.after_search(given.line, request, incumbent, reporter.near_miss)
    except (InfeasibleError, FrozenError) as proof:
        assert given
        solution = no_balance.before_search(given.line, proof)
    except TooLateError:
        solution = no_balance.unknown(message)
    solution.cycle_time = 0 if options.workers else message.cycle_time
    if given and given.changes:
        solution.rebalancing.CopyFrom(given.changes.review)
    solution.elapsed.CopyFrom(since(limits.began))
    return solution


def _search(request: Request, incumbent: Incumbent, budget: Budget) -> bool:
    """The cycle if that is the question, the workers, and then the second aims.

    Says whether the first question used up all the time or work that it was given.
    """
    whole = budget.left()
    for_aims = share_of_time(request, whole)
    later = for_aims + CREW_SHARE * bool(request.crew)
    first = budget.sparing(later, when=lambda: incumbent.best is not None)
    if request.crew:
        shortest_cycle(request, incumbent, first)
    else:
        fewest_workers(request, incumbent, first)
    ran_out = first.stopped()
    if not incumbent.best or budget.stopped():
        return ran_out
    if request.crew:
        request = request.at_cycle(incumbent.best.rank.cycle)
        incumbent.prove(lower_bound(request.free))
        for_crew = budget.sparing(for_aims / later).at_most(
            max(CREW_SHARE * whole, LEAST_CREW_WORK)
        )
        fewest_workers(request, incumbent, for_crew)
    pursue_second_aims(request, incumbent, budget, whole)
    return ran_out
