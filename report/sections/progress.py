"""How the search went: its best balance and its bound over time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from taktline.model.timetable import exact
from taktline.model.wording import ENGINE_NAMES
from taktline.report.charts.plot import Plot, Point, Series
from taktline.report.numerals import Numerals, round_values
from taktline.v1.solution_pb2 import Milestone, Solution, StopReason

STOPS = {
    StopReason.STOP_REASON_PROOF: "Proven",
    StopReason.STOP_REASON_TIME_LIMIT: "Reached the time limit",
    StopReason.STOP_REASON_WORK_LIMIT: "Reached the work limit",
    StopReason.STOP_REASON_CANCELLED: "Cancelled",
    StopReason.STOP_REASON_EXHAUSTED: "Had nothing left to try",
    StopReason.STOP_REASON_ENGINE_KILLED: "The engine was killed",
}


class Stage(NamedTuple):
    """The best result and the bound at one moment of the search."""

    milliseconds: int
    best: int
    """The best balance's workers, or its cycle in ticks. It is 0 while there is no balance."""
    bound: int
    engine: str


class ProgressSection:
    """The stages of a solution's search, and their plot."""

    def __init__(self, solution: Solution, time: Numerals) -> None:
        self._solution = solution
        self.of_cycle = solution.HasField("cycle_time_bound")
        self.written = time if self.of_cycle else "{:,}".format
        self.stages = [self._stage(each) for each in solution.progress]
        moments = [stage.milliseconds for stage in self.stages]
        self._end = max(1, solution.elapsed.ToMilliseconds(), *moments)
        self.plot = self._plot() if self.stages else None

    @property
    def summary(self) -> str:
        """Why and when the search ended, and which engine found the balance."""
        solution = self._solution
        stop = STOPS.get(solution.stop_reason, "Still searching")
        summary = f"{stop} after {self.seconds(self._end)} s."
        if solution.engine in ENGINE_NAMES:
            found = self.seconds(solution.found_after.ToMilliseconds())
            summary += f" This balance came from {ENGINE_NAMES[solution.engine]}, after {found} s."
        return summary

    @staticmethod
    def seconds(milliseconds: int) -> str:
        """Milliseconds written as seconds, with fewer decimals from one second on."""
        return f"{round(milliseconds / 1000, 3 if milliseconds < 1000 else 1):g}"

    def _stage(self, milestone: Milestone) -> Stage:
        best, bound = milestone.workers, milestone.lower_bound
        if self.of_cycle:
            # Milestones have no bound on the cycle, so the last one stands for the whole search.
            best = (exact(milestone.cycle_time) or 0) if best else 0
            bound = exact(self._solution.cycle_time_bound) or 0
        moment = max(0, milestone.elapsed.ToMilliseconds())
        return Stage(moment, max(0, best), max(0, bound), ENGINE_NAMES.get(milestone.engine, ""))

    def _plot(self) -> Plot:
        best = [(stage.milliseconds, stage.best) for stage in self.stages if stage.best]
        bound = [(stage.milliseconds, stage.bound) for stage in self.stages if stage.bound]
        series = [
            Series("Cycle" if self.of_cycle else "Workers", "best", list(self._stairs(best))),
            Series("Lower bound", "bound", list(self._stairs(bound))),
        ]
        moments = round_values(0, self._end, 8)
        labels = [(moment / self._end, [f"{moment / 1000:g}"]) for moment in moments]
        return Plot(series, "Seconds", labels, self.written)

    def _stairs(self, values: Sequence[tuple[int, int]]) -> Iterator[Point]:
        """The points of a line on which each value holds until the next, or until the end."""
        held = None
        for moment, value in values:
            if value != held:
                if held is not None:
                    yield Point(moment / self._end, held)
                title = f"{self.written(value)} after {self.seconds(moment)} s"
                yield Point(moment / self._end, value, title)
                held = value
        if held is not None:
            yield Point(1, held, label=self.written(held))
