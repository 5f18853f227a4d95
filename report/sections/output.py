"""What a balance really makes, and how much each worker's time varies."""

from collections.abc import Iterator
from statistics import NormalDist
from typing import NamedTuple

from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.run_words import run_sentences, run_table, share_text, with_margin
from taktline.report.sections.headline import KeyFigure
from taktline.v1.run_pb2 import Run


class WorkerSpread(NamedTuple):
    """A worker, and how often they do not finish in time."""

    worker: Worker
    chance: str


class Output:
    """The section on a run. The chances are the run's on a paced line, and else reckoned."""

    def __init__(self, page: PageData, run: Run) -> None:
        self.run, self.table = run, run_table(run)
        self.sentences = run_sentences(page.line, run)
        seen = {(each.station, each.worker): each.overrun_share for each in run.workers}
        self.spreads = [
            WorkerSpread(each, share_text(seen.get(each.seat, overrun_chance(each))))
            for each in page.floor.workers
            if seen or each.deviation
        ]


def overrun_chance(worker: Worker) -> float:
    """The chance that the round outlasts the station's time, by its deviations alone."""
    if not worker.deviation:
        return float(worker.busy > worker.time)
    return NormalDist(worker.time, worker.deviation).cdf(worker.busy)


def output_figures(page: PageData, run: Run | None) -> Iterator[KeyFigure]:
    """The simulated output, beside the planned one."""
    if run and run.HasField("units_per_shift"):
        planned = f"{run.shift / run.cycle_time:,.0f} planned"
        yield KeyFigure("Units a shift", f"{run.units_per_shift:,.0f}", f"simulated; {planned}")
    elif run:
        taken = with_margin(run.time_per_unit, run.time_per_unit_margin)
        yield KeyFigure("Time per unit", taken, f"simulated; {page.time(page.cycle)} planned")
