"""Puts the orders of a line in sequence."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from random import Random
from threading import Event
from time import monotonic

from taktline.model.errors import InputError
from taktline.model.options import Options
from taktline.model.sequences.problem import kinds_of, sequence_problem
from taktline.model.sequences.rounds import rounds_of
from taktline.model.valid_line import ValidLine
from taktline.solver.cores import thread_count
from taktline.solver.request.sequence import GivenBalance, review_for_sequence
from taktline.solver.results.sequences import SequenceReporter
from taktline.solver.results.watch import Listener, Watch
from taktline.solver.search.deadline import TooLateError
from taktline.solver.search.limits import SolveLimits
from taktline.solver.warm_up import warm_up
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Solution

LEAST_REST = 0.25
"""The fewest seconds between two updates. Annealing betters its sequence in nearly every round."""


def sequence(
    line: Line,
    solution: Solution | Balance | None = None,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    work_limit: float | None = None,
    on_incumbent: Listener | None = None,
    cancel: Event | None = None,
) -> Solution:
    """The launch order with the fewest spacing faults, and then the least overload.

    The result has the given balance and a `sequence`, which is never worse than the orders as
    listed. Its status is OPTIMAL only if that sequence is proven best.

    Args:
        line: A line with orders. For the spacing alone, it needs no tasks and no cycle time.
        solution: A valid balance, which may leave out times. Without one, only the spacing counts.
            If it has a sequence of the line's orders, the result is no worse than that either.
        time_limit: Seconds of wall time. 60 unless given, or none if there is a work limit.
        threads: How many to search with. One for each core unless given.
        seed: Seeds the search's random choices.
        work_limit: As for `solve`. With one thread, it gives the same sequence on every run.
        on_incumbent: Called on this thread with each better sequence or bound.
        cancel: Set it to stop the search and get the best so far.

    Raises:
        InputError: The line or an option is malformed, or the balance is not valid.
    """
    cancel = cancel or Event()
    options = Options(time_limit=time_limit, threads=threads, seed=seed, work_limit=work_limit)
    return prepare_sequence(line, solution, options, cancel)(on_incumbent, cancel)


def prepare_sequence(
    line: Line | ValidLine,
    solution: Solution | Balance | None,
    options: Options,
    cancel: Event,
    *,
    on_compile: Callable[[], None] | None = None,
) -> Callable[..., Solution]:
    """Does what the time limit does not count. Returns the search, of `on_incumbent` and `cancel`.

    Bad input is refused before any wait for the compile, which `on_compile` hears of.
    """
    if faults := list(options.faults()):
        raise InputError(faults)
    began = monotonic()
    given = review_for_sequence(line, solution)
    return partial(_run, given, options, monotonic() - began, warm_up(on_compile, cancel))


def _run(
    given: GivenBalance,
    options: Options,
    reviewed_in: float,
    has_kernels: bool,
    on_incumbent: Listener | None,
    cancel: Event,
) -> Solution:
    limits = SolveLimits(options, cancel, reviewed_in)
    line, reporter = given.line, SequenceReporter(given, limits)
    if not has_kernels:  # It was cancelled during the compile.
        return limits.ended(reporter.unsearched())
    from taktline.solver.sequencing.incumbent import BestSequence
    from taktline.solver.sequencing.search import search_sequence

    problem = sequence_problem(line, rounds_of(line, given.solution.balance))
    best = BestSequence(problem, kinds_of(line.book, line.book.listed))
    if given.start:
        best.offer(kinds_of(line.book, given.start))
    limits.deadline.owes_balance = True
    watch = Watch(lambda: reporter.update(best.found), limits, on_incumbent, LEAST_REST)
    with suppress(TooLateError):
        watch.catch_up()  # The listener hears of the start first.
    search = partial(search_sequence, best, thread_count(options), Random(options.seed))
    return limits.ended(watch.follow(search) or reporter.unsearched())
