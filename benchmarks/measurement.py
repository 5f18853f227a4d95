"""Has one solve timed, and checks every balance that it gave."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.records import RunRecord, RunSettings
from benchmarks.solvers import engine_name, prepared
from benchmarks.timing import RunRequest, spooled, timed_in_child
from taktline.model.checker import Checker
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution


def measure(line: Line, settings: RunSettings) -> tuple[RunRecord, Solution]:
    """The record of one run, and its final solution."""
    final = Solution()
    with TemporaryDirectory() as folder:
        request = RunRequest(line.SerializeToString(), settings, Path(folder, "incumbents"))
        run = timed_in_child(prepared, request)
        if not run.errors:
            review = _Review(run, ValidLine(line))
            for seconds, final in spooled(request.spool):
                review.add(seconds, final)
    for count in final.engine_counts:
        run.engines[engine_name(count.engine)] = count.turns, count.gains, count.work
    return run, final


class _Review:
    """Fills in a run's record from its solutions, oldest first."""

    def __init__(self, run: RunRecord, line: ValidLine) -> None:
        self._run = run
        self._line = line
        self._crew = run.settings.crew
        self._checker = None if self._crew else Checker(line)

    def add(self, seconds: float, solution: Solution) -> None:
        run, crew = self._run, self._crew
        run.bound = max(run.bound, solution.cycle_time_bound if crew else solution.lower_bound)
        if not (solution.workers or solution.HasField("balance")):
            return
        checker = self._checker or Checker(self._line.with_cycle(solution.cycle_time))
        verdict = checker.check(solution)
        objections = [violation.message for violation in verdict.violations]
        if crew and verdict.workers > crew:
            objections.append(f"it has {verdict.workers} workers, but the crew is {crew}.")
        result = solution.cycle_time if crew else verdict.workers
        if objections:
            run.errors.append(f"invalid balance at {seconds:.2f} s: {objections[0]}")
        elif run.result and result > run.result:
            run.errors.append(f"went back from {run.result:.15g} to {result:.15g}")
        else:
            if result != run.result:
                run.trace.append((round(seconds, 4), result))
            run.workers, run.cycle = verdict.workers, solution.cycle_time if crew else None
