"""One function for each target."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from statistics import median
from threading import Event
from time import monotonic
from typing import NamedTuple

import taktline
from benchmarks.sequences.books import costed, larger_book, published_cars
from benchmarks.sequences.peer import peer_sequence
from benchmarks.timing import peak_megabytes
from benchmarks.what_ifs.runner import THREADS, TargetResult, TrialRunner
from taktline.solver.warm_up import warm_up
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Sequence, Solution

JOINT_SECONDS = {"orders-12": 120, "orders-100": 120, "orders-300": 300}


class _Spaced(NamedTuple):
    name: str
    published: int
    faults: int
    seconds: float
    peer: int | None
    peer_seconds: float


def sat200(runner: TrialRunner) -> Iterator[TargetResult]:
    """No fault on any, with a median under 0.2 s."""
    if runs := list(_spaced(runner, "sat200")):
        zeros, seconds = sum(not run.faults for run in runs), median(run.seconds for run in runs)
        figures = f"{zeros} of {len(runs)} without a fault, median {seconds:.3f} s"
        if runner.with_peer:
            peer_zeros, peer = (
                [run.peer for run in runs].count(0),
                [run.peer_seconds for run in runs],
            )
            figures += f"; CP-SAT {peer_zeros}, {median(peer):.1f} s"
        yield TargetResult("sat200", figures, zeros == len(runs) and seconds < 0.2)


def classic(runner: TrialRunner) -> Iterator[TargetResult]:
    """The published values."""
    for run in _spaced(runner, "classic"):
        yield TargetResult(run.name, _faults(runner, [run]), run.faults <= run.published)


def gagne(runner: TrialRunner) -> Iterator[TargetResult]:
    """No more than the published values in all, and each of their zeros."""
    if runs := list(_spaced(runner, "gagne")):
        zeros = [not run.faults for run in runs if not run.published]
        figures = f"{_faults(runner, runs)}; {sum(zeros)} of {len(zeros)} zeros"
        in_all = sum(run.faults - run.published for run in runs) <= 0
        yield TargetResult("gagne", figures, in_all and all(zeros))


def levelled(runner: TrialRunner) -> Iterator[TargetResult]:
    """On a levelled balance, at most 64% of the overload of the orders as listed."""
    for name in JOINT_SECONDS:
        line, balance = _levelled(runner, name)
        found = taktline.sequence(
            line, balance, time_limit=30, threads=THREADS, seed=runner.seed
        ).sequence
        own = costed(line, balance.balance, found.orders[:], runner.verifier)
        bound = found.overload_bound / own.listed_overload
        figures = f"{_overload(line, own, own)}, bound {bound:.1%}"
        if runner.with_peer:
            peer = peer_sequence(line, balance.balance, 30, runner.seed)
            theirs = peer.orders and costed(line, balance.balance, peer.orders, None)
            figures += f"; CP-SAT {_overload(line, theirs, own) if theirs else peer.verdict}"
        yield TargetResult(name, figures, own.overload <= 0.64 * own.listed_overload)


def joint(runner: TrialRunner) -> Iterator[TargetResult]:
    """No more workers than the levelled balance, and at most 36% of its overload as listed."""
    for name, seconds in JOINT_SECONDS.items():
        line, level = _levelled(runner, name)
        before = taktline.check(line, level).sequence
        found = runner.solve(line, time_limit=seconds, then=["overload"])
        own = costed(line, found.balance, found.sequence.orders[:], runner.verifier)
        figures = f"{level.workers} workers levelled, {found.workers} so; "
        figures += f"{_overload(line, own, before)}; {found.elapsed.seconds} s"
        met = found.workers <= level.workers and own.overload <= 0.36 * before.overload
        yield TargetResult(name, figures, met)


def month(runner: TrialRunner) -> Iterator[TargetResult]:
    """With ten times the cars, a first sequence in at most 12 times the time, and under 1 GB."""
    line, level = _levelled(runner, "orders-300")
    larger = larger_book(line, 10)
    balances = level.balance, runner.solve(larger, start=level, time_limit=10, then=[]).balance
    runs = []
    for each, balance in zip((line, larger), balances, strict=True):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            packed = each.SerializeToString(), balance.SerializeToString()
            runs.append(pool.submit(_first_sequence, *packed).result())
    figures = "; ".join(
        f"{len(each.orders):,} cars: first {seconds:.2f} s, {share:.1%} after 30 s, {memory:.0f} MB"
        for each, (seconds, share, memory) in zip((line, larger), runs, strict=True)
    )
    yield TargetResult("orders-300", figures, runs[1][0] <= 12 * runs[0][0] and runs[1][2] < 1000)


def _first_sequence(line: bytes, balance: bytes) -> tuple[float, float, float]:
    """The seconds until one beats the orders as listed, the last one's share, and the MB."""
    warm_up(None, Event())
    moments, began = [], monotonic()

    def note(found: Solution) -> None:
        if found.sequence.overload < found.sequence.listed_overload:
            moments.append(monotonic() - began)

    last = taktline.sequence(
        Line.FromString(line),
        Balance.FromString(balance),
        time_limit=30,
        threads=THREADS,
        on_incumbent=note,
    ).sequence
    return moments[0], last.overload / last.listed_overload, peak_megabytes()


def _spaced(runner: TrialRunner, suite: str) -> Iterator[_Spaced]:
    """Nothing without the public lines."""
    for name, line, published in published_cars(runner.lines, suite) if runner.lines else ():
        began = monotonic()
        found = taktline.sequence(line, time_limit=10, threads=THREADS, seed=runner.seed).sequence
        seconds, peer_faults, peer_seconds = monotonic() - began, None, 0.0
        faults = costed(line, Balance(), found.orders[:], runner.verifier).spacing_faults
        if runner.with_peer:
            orders, peer_seconds, _ = peer_sequence(line, Balance(), 10, runner.seed)
            peer_faults = costed(line, Balance(), orders, None).spacing_faults if orders else None
        yield _Spaced(name, published, faults, seconds, peer_faults, peer_seconds)


def _faults(runner: TrialRunner, runs: list[_Spaced]) -> str:
    own, published = sum(run.faults for run in runs), sum(run.published for run in runs)
    figures = f"{own} faults, {published} published"
    if not runner.with_peer:
        return figures
    found = [run.peer for run in runs if run.peer is not None]
    return f"{figures}; CP-SAT {sum(found)} on {len(found)} of {len(runs)}"


def _overload(line: Line, after: Sequence, before: Sequence) -> str:
    worth = len(after.orders) * line.cycle_time
    return (
        f"overload {before.listed_overload / worth:.2f} to {after.overload / worth:.2f} workers, "
        f"{after.overload / before.listed_overload:.1%}"
    )


@cache
def _levelled(runner: TrialRunner, name: str) -> tuple[Line, Solution]:
    line = runner.line("orders", name)
    return line, runner.solve(line, time_limit=60, then=["level"])


TRIALS = {each.__name__: each for each in (sat200, classic, gagne, levelled, joint, month)}
