"""One function for each target."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from math import inf
from random import Random
from statistics import fmean
from threading import Event
from time import monotonic

import taktline
from benchmarks.long_lines import repeated, stations_only
from benchmarks.what_ifs.runner import TargetResult, TrialRunner
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus

DRAWS = 3
SEEDS = 10
ROOMY_CYCLE = 66
EXACT_ENGINES = ("ip", "cp", "hybrid")
PROOFS = (SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_INFEASIBLE)


def repair(runner: TrialRunner) -> Iterator[TargetResult]:
    """With ten tasks 20% longer and 60 moves, at most two more workers."""
    line = runner.line("plants", "plant-300")
    old = runner.solve(line, time_limit=60)
    for draw in range(DRAWS):
        changed = copy(line)
        for task in Random(f"{runner.seed} {draw}").sample(list(changed.tasks), 10):
            task.duration = round(1.2 * task.duration, 6)
        new = runner.solve(changed, current=old, max_moves=60, time_limit=20)
        moves = len(new.rebalancing.moves)
        figures = f"{old.workers} workers before, {new.workers} after; {moves} moves"
        met = 0 < new.workers <= old.workers + 2 and moves <= 60
        yield TargetResult(f"plant-300, draw {draw + 1}", figures, met)


def unchanged(runner: TrialRunner) -> Iterator[TargetResult]:
    """From its own optimal balance, a line gets that balance back."""
    same = 0
    for case in runner.cases("bands"):
        best = runner.solve(line := case.read())
        same += runner.solve(line, current=best).balance == best.balance
    count = len(runner.cases("bands"))
    yield TargetResult("bands", f"{same} of {count} come back the same", same == count)


def moves(runner: TrialRunner) -> Iterator[TargetResult]:
    """From a balance of 180, with no cap: 178 workers in 30 s, moving at most 15% of the tasks."""
    line = runner.line("plants", "plant-100")
    old = _passing_balance(runner, line, workers=180)
    if not old:
        yield TargetResult("plant-100", "not run: no search passed through 180 workers", False)
        return
    new = runner.solve(line, current=old, time_limit=30)
    moved = len(new.rebalancing.moves)
    share = moved / len(line.tasks)
    figures = f"{old.workers} workers before, {new.workers} after; {moved} moves, {share:.1%}"
    yield TargetResult("plant-100", figures, 0 < new.workers <= 178 and share <= 0.15)


def stations(runner: TrialRunner) -> Iterator[TargetResult]:
    """From only the stations of a valid balance and with no move, its workers come back.

    A check counts the same. At ten times the size and in 3 s, the start is not lost.
    """
    line = runner.line("floors", "floor-100")
    old = runner.solve(line, time_limit=10)
    for times, seconds in ((1, 10), (10, 3)):
        long_line, whole = repeated(line, old, times)
        given = stations_only(whole)
        new = runner.solve(long_line, current=given, max_moves=0, time_limit=seconds)
        figures = (
            f"{times * old.workers} workers before, {new.workers} after "
            f"{new.elapsed.ToMilliseconds() / 1e3:.1f} s"
        )
        met = 0 < new.workers <= (old.workers if times == 1 else inf)
        yield TargetResult(f"floor-100 x {times}", figures, met)
    for times in (1, 7):
        long_line, whole = repeated(line, old, times)
        given = stations_only(whole)
        began, result = monotonic(), taktline.check(long_line, given)
        figures = (
            f"{len(long_line.tasks):,} tasks in {monotonic() - began:.1f} s: {result.workers} "
            f"workers for {times * old.workers}, {len(result.undecided_stations)} undecided"
        )
        met = result.valid and result.workers <= times * old.workers
        yield TargetResult(f"check x {times}", figures, met)


def floor_cycle(runner: TrialRunner) -> Iterator[TargetResult]:
    """Given the workers of a solve and twice its time, the shortest cycle is no longer."""
    line = runner.line("floors", "floor-300")
    old = runner.solve(line, time_limit=10)
    new = runner.solve(line, workers=old.workers, time_limit=20)
    figures = f"{old.workers} workers at a cycle of {old.cycle_time:g}, and then {new.cycle_time:g}"
    yield TargetResult("floor-300", figures, 0 < new.cycle_time <= old.cycle_time)


def level(runner: TrialRunner) -> Iterator[TargetResult]:
    """With time to spare, the loads differ by at most 5% of the cycle, on each of ten seeds."""
    for case in runner.cases("bands"):
        line = case.read()
        line.cycle_time = ROOMY_CYCLE
        solutions = [runner.solve(line, seed=runner.seed + more) for more in range(SEEDS)]
        spreads = [_spread(solution) / ROOMY_CYCLE for solution in solutions]
        level = sum(spread <= 0.05 for spread in spreads)
        seconds = fmean(solution.elapsed.ToMilliseconds() for solution in solutions) / 1e3
        figures = (
            f"{level} of {SEEDS} within 5%; spread {fmean(spreads):.1%} on average and "
            f"{max(spreads):.1%} at most; {seconds:.2f} s on average"
        )
        yield TargetResult(case.name, figures, level == SEEDS)


def horizontal(runner: TrialRunner) -> Iterator[TargetResult]:
    """With the same workers, horizontal balance halves the overload that can be avoided."""
    for case in runner.cases("mixed"):
        usual = runner.solve(line := case.read(), time_limit=30)
        even = runner.solve(line, time_limit=30, then=["horizontal"])
        before, after = _avoidable_overload(line, usual), _avoidable_overload(line, even)
        figures = f"overload {before:.2f} by default, {after:.2f} so; {even.workers} workers"
        yield TargetResult(
            case.name, figures, even.workers == usual.workers and after <= before / 2
        )


def cycle(runner: TrialRunner) -> Iterator[TargetResult]:
    """With the optimum's workers, a cycle no longer than the line's own on 95% of `scholl`."""
    if not (cases := runner.cases("scholl")):
        yield TargetResult(
            "scholl", "not run: its lines are public data; name them with --lines", True
        )
        return
    reached = proven = 0
    for case in cases:
        line = case.read()
        solution = runner.solve(line, workers=case.reference.best_known, time_limit=10)
        reached += 0 < solution.cycle_time <= line.cycle_time
        proven += solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    figures = f"{reached} of {len(cases)} no longer than their own; {proven} proven shortest"
    yield TargetResult("scholl", figures, reached >= 0.95 * len(cases))


def engines(runner: TrialRunner) -> Iterator[TargetResult]:
    """The integer program, CP-SAT and the hybrid agree on every tiny line."""
    agreed, cases = 0, runner.cases("tiny")
    for case in cases:
        solutions = (runner.solve(case.read(), engine=name, then=()) for name in EXACT_ENGINES)
        answers = {(each.status, each.workers) for each in solutions}
        agreed += len(answers) == 1 and answers.pop()[0] in PROOFS
    yield TargetResult(
        "tiny", f"{agreed} of {len(cases)} have one proven answer", agreed == len(cases)
    )


TRIALS = {
    trial.__name__: trial
    for trial in (
        repair,
        unchanged,
        moves,
        stations,
        level,
        horizontal,
        cycle,
        floor_cycle,
        engines,
    )
}


def _passing_balance(runner: TrialRunner, line: Line, workers: int) -> Solution | None:
    """A balance with just so many workers, which a search streams on its way to fewer."""
    streamed: dict[int, Solution] = {}
    enough = Event()

    def keep(solution: Solution) -> None:
        streamed.setdefault(solution.workers, solution)
        if solution.workers <= workers:
            enough.set()

    for seed in range(runner.seed, runner.seed + SEEDS):
        enough.clear()
        taktline.solve(line, threads=1, seed=seed, then=(), on_incumbent=keep, cancel=enough)
        if workers in streamed:
            return streamed[workers]
    return None


def _spread(solution: Solution) -> float:
    loads: dict[tuple[str, int], float] = defaultdict(float)
    for each in solution.balance.assignments:
        loads[each.station, each.worker] += each.end - each.start
    return max(loads.values()) - min(loads.values())


def _avoidable_overload(line: Line, solution: Solution) -> float:
    """By demand, less each model's work beyond what all the workers have time for."""
    overload = 0.0
    for model in line.models:
        excesses = [each.model_loads[model.id] - line.cycle_time for each in solution.worker_loads]
        overload += model.demand * (sum(max(0, each) for each in excesses) - max(0, sum(excesses)))
    return overload / sum(model.demand for model in line.models)
