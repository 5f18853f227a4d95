"""Runs a balance until its time per unit is known well enough, and says how well that is."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from taktline.heuristics.running.flow import BLOCKED, STOPS, WORKING, Flow, advance, new_flow
from taktline.model.budget import Budget
from taktline.model.run_problem import RunBuilder, RunProblem, is_paced
from taktline.model.time_units import SECONDS, unit_named
from taktline.model.valid_line import ValidLine
from taktline.model.weights import TICKS
from taktline.v1.run_pb2 import Run, RunOptions
from taktline.v1.solution_pb2 import Solution

STREAMS, BATCHES = 4, 8
"""So many lines run side by side, whatever the cores, and each is timed in so many batches."""
STUDENT_95 = 2.0395
"""The margin of the mean of 32 batches, in its standard errors."""
STEPS_PER_SECOND = 2e7
"""About how many tasks one core does on one workpiece each, if all times are drawn."""
SHIFT_HOURS = 8
MOST_GROWTH = 64
QUICK_STEPS = 20_000_000
LONGEST_CALL = 2_000_000
"""The most steps between two looks at the budget."""


class Effort(NamedTuple):
    """When a run of no given length ends: at a margin, as a share, or else after so much work."""

    margin: float = 0.002
    work: float = 20.0
    least_steps: float = 2e6
    """Rare stops show only in many workpieces, so even a small margin takes so many steps."""
    is_optional: bool = False
    """Whether to give no result for a line that takes far more work just to fill."""

    def most_workpieces(self, problem: RunProblem) -> int:
        """The workpieces that the work allows for."""
        return max(STREAMS * BATCHES, int(self.work * STEPS_PER_SECOND / len(problem.steps)))

    def next_round(self, problem: RunProblem, last: Run, wanted: int) -> int:
        """The workpieces of the round after this one, or 0 if it is the last."""
        steps, period, done = len(problem.steps), len(problem.sequence), last.workpieces
        if wanted:  # A long run has short rounds first, to show how it is going.
            quick = max(MOST_GROWTH * done, QUICK_STEPS // steps, STREAMS * BATCHES)
            return (wanted if wanted <= 8 * quick else quick) * (done < wanted)
        count = max(512, min(int(self.least_steps / steps), 2**16))
        if done:
            lack = (last.time_per_unit_margin / (self.margin * last.time_per_unit or 1)) ** 2
            count = int(done * min(max(1.5 * lack, 2), MOST_GROWTH)) * (lack > 1)
        count = min(count, self.most_workpieces(problem))
        if 0 < period <= count:  # Whole sequences have no bias.
            whole = period * (STREAMS * BATCHES if count > 16 * period else STREAMS)
            count = max(round(count / whole), 1) * whole
        return count * (count > 1.5 * done)


class Simulation:
    """Runs one valid balance of a straight line, as often as is asked."""

    def __init__(self, line: ValidLine, solution: Solution, threads: int) -> None:
        self._line, self._threads = line.message, min(threads, STREAMS)
        self._layout = RunBuilder(line, solution)

    def run(
        self,
        options: RunOptions,
        effort: Effort,
        budget: Budget,
        added: Mapping[str, int] | None = None,
        on_progress: Callable[[Run], None] | None = None,
    ) -> Run:
        """The last and longest of some rounds. The earlier ones warm up, and tell its length.

        With `added` buffer places, be they none, the line is unpaced. If the budget ends first, the
        result is that of the round before, or else empty.
        """
        problem, paced = self._layout.problem(added or {}), added is None and is_paced(self._line)
        streams = [_Stream(problem, paced, options.seed, number) for number in range(STREAMS)]
        # A paced line starts full, and soon forgets how. An unpaced one takes a while to fill.
        warm = 20 if paced else 100 + int(problem.stations["ring_size"].sum())
        result, most = Run(), max(effort.most_workpieces(problem), options.workpieces)
        if effort.is_optional and not paced and STREAMS * warm > 4 * most:
            return result
        with ThreadPoolExecutor(self._threads, "taktline-run") as pool:
            list(pool.map(lambda each: each.time_for(min(warm, most), budget), streams))
            while count := effort.next_round(problem, result, options.workpieces):
                if on_progress and result.workpieces:
                    on_progress(result)
                sizes = np.diff(np.arange(STREAMS * BATCHES + 1) * count // (STREAMS * BATCHES))
                timed = partial(_Stream.batches, budget=budget)
                times = np.ravel(list(pool.map(timed, streams, sizes.reshape(STREAMS, BATCHES))))
                if np.isnan(times).any():
                    break
                result = self._result(problem, [each.flow for each in streams], paced, sizes, times)
                self._count_units(result, options)
        return result

    def _result(
        self,
        problem: RunProblem,
        flows: list[Flow],
        paced: bool,
        sizes: np.ndarray,
        times: np.ndarray,
    ) -> Run:
        count, total = int(sizes.sum()), times.sum()
        error = np.std(times - sizes * total / count, ddof=1) / sizes.mean() / math.sqrt(len(sizes))
        late = np.sum([each.late for each in flows], axis=0) / count
        spent = np.sum([each.spent for each in flows], axis=0) / (
            problem.stations["copies"][:, None] * (total or 1)
        )
        stops = np.add.reduceat(late[:, STOPS], problem.stations["first_worker"])
        run = Run(
            time_per_unit=round(total / count / TICKS, 6),
            time_per_unit_margin=round(STUDENT_95 * error / TICKS, 6),
            cycle_time=self._line.cycle_time,
            workpieces=count,
            paced=paced,
            stop_share=round(stops.sum(), 6),
        )
        for station, own, share in zip(self._layout.stations, spent, stops, strict=True):
            shares = {"working": min(own[WORKING], 1), "stop_share": share}
            if not paced:
                shares |= {"blocked": own[BLOCKED], "starved": max(1 - own.sum(), 0)}
            run.stations.add(station=station, **{k: round(v, 6) for k, v in shares.items()})
        for (station, worker), (share, overruns) in zip(
            self._layout.seats * paced, late.round(6), strict=False
        ):
            run.workers.add(
                station=station, worker=worker, stop_share=share, overrun_share=overruns
            )
        if (pressure := stops if paced else spent[:, WORKING]).any():
            run.bottleneck = self._layout.stations[pressure.argmax()]
        return run

    def _count_units(self, run: Run, options: RunOptions) -> None:
        unit = unit_named(self._line.time_unit)
        hour = float(3600 / SECONDS[unit]) if unit else 0
        if shift := options.shift or SHIFT_HOURS * hour:
            run.shift = shift
        for period, time in (("hour", hour), ("shift", shift)):
            if time and run.time_per_unit:
                units = time / run.time_per_unit
                margin = units * run.time_per_unit_margin / run.time_per_unit
                setattr(run, f"units_per_{period}", round(units, 6))
                setattr(run, f"units_per_{period}_margin", round(margin, 6))


class _Stream:
    """One line in motion. The streams begin at even distances in the sequence."""

    def __init__(self, problem: RunProblem, paced: bool, seed: int, number: int) -> None:
        self._problem, self._paced = problem, paced
        self._next = number * len(problem.sequence) // STREAMS
        self.flow = new_flow(problem, seed, number)

    def batches(self, sizes: np.ndarray, budget: Budget) -> list[float]:
        """Starts the tallies anew, and gives the time of each batch."""
        self.flow.spent[:], self.flow.late[:] = 0, 0
        return [self.time_for(int(size), budget) for size in sizes]

    def time_for(self, count: int, budget: Budget) -> float:
        """The time for so many more workpieces, or NaN if the budget ends before."""
        end, passed = self._next + count, 0.0
        at_once = max(1, min(LONGEST_CALL // len(self._problem.steps), 100_000))
        while self._next < end:
            if budget.stopped():
                return math.nan
            pieces = range(self._next, min(end, self._next + at_once))
            passed += advance(self._problem, self.flow, pieces, self._paced)
            self._next = pieces.stop
        return passed
