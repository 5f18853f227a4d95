"""Balances a line."""

from collections.abc import Callable, Sequence
from functools import partial
from threading import Event
from typing import Unpack

from taktline.model.errors import InputError
from taktline.solver.first_run import FirstRun
from taktline.solver.options import ENGINE_CHOICES, Engines, Keywords, Options
from taktline.solver.run import Listener, Run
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
    then: Sequence[str] = ("level",),
    workers: int | None = None,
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
        then: Second aims, in order, out of "level", "strain", "stations" and "horizontal".
        workers: Asks for the shortest cycle with at most so many, in place of the line's.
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
    line: Line,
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
    if options.needs_kernels:
        if not kernels_are_compiled():
            first_run = FirstRun(line, options, chosen, remedy)
            first_run.prepare(listener, cancel, on_compile)
            return first_run.solve
        warm_up()

    def search(on_incumbent: Listener | None, cancel: Event) -> Solution:
        return Run(line, options, chosen, cancel).solution(on_incumbent, remedy)

    return search
