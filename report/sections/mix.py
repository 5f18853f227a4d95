"""Each worker's load on each model, and with every option: who drifts past the cycle, and when.

The loads are worked out from the balance, since those in a solution may predate a change by hand.
"""

from collections.abc import Iterable
from typing import NamedTuple

from taktline.model.weights import ticks
from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.charts.columns import ChartColumn, ColumnChart, Piece
from taktline.report.sections.worker_charts import by_station, worker_name

SYMBOLS = 6
"""Those in charts.css. With more models than these, the table alone tells them apart."""


class Loads(NamedTuple):
    """A worker's time on average, on each model, and on the worst one with every option.

    All are in ticks for one cycle, with the walks and setups of the whole round.
    """

    worker: Worker
    mean: int
    by_model: list[int]
    full: int


class Mix(NamedTuple):
    """The loads by model, how many workers run past the cycle, and their chart."""

    models: list[str]
    has_options: bool
    marked: bool
    """The chart has a symbol for each model."""
    loads: list[Loads]
    late_by_model: list[int]
    late_when_full: int
    chart: ColumnChart


def mix(page: PageData) -> Mix | None:
    """The section on models and options, or None if the line has neither."""
    varied = any(task.model_durations for task in page.line.tasks)
    models = [model.id for model in page.line.models] if varied else []
    has_options = any(
        task.HasField("proportion") and task.proportion < 1 for task in page.line.tasks
    )
    if not (models or has_options):
        return None
    loads = {worker.seat: _loads(page, worker, models) for worker in page.floor.workers}
    marked = len(models) <= SYMBOLS

    def column(worker: Worker) -> ChartColumn:
        _, mean, by_model, full = loads[worker.seat]
        who = worker_name(worker)
        pieces = [Piece(f"{who}: {page.time(mean)} on average", mean, "mean")]
        if full > mean:
            pieces.append(Piece(f"{who}: {page.time(full)} at most", full - mean, "extra"))
        markers = list(enumerate(by_model)) if marked else []
        over = full > page.cycle
        return ChartColumn(worker.number, pieces, over, markers=markers, place=worker.place)

    def late(times: Iterable[int]) -> int:
        pairs = zip(page.floor.workers, times, strict=True)
        return sum(worker.copies for worker, time in pairs if time > page.cycle)

    per_model = zip(*(each.by_model for each in loads.values()), strict=True)
    return Mix(
        models=models,
        has_options=has_options,
        marked=marked,
        loads=list(loads.values()),
        late_by_model=list(map(late, per_model)),
        late_when_full=late(each.full for each in loads.values()),
        chart=ColumnChart(by_station(page, column), page.cycle, page.time),
    )


def _loads(page: PageData, worker: Worker, models: list[str]) -> Loads:
    tasks = [page.tasks[slot.task] for slot in worker.slots if slot.task in page.tasks]
    varied = [task.model_durations for task in tasks if task.model_durations]
    alike = [task for task in tasks if not task.model_durations]
    own = [sum(ticks(times.get(model, 0)) for times in varied) for model in models]
    on_average = sum(page.valid.duration[task.id] for task in alike)
    all_present = sum(ticks(task.duration) for task in alike)
    times = [worker.load, max(own, default=0) + all_present, *(time + on_average for time in own)]
    mean, full, *by_model = (worker.per_cycle(time + worker.walking) for time in times)
    return Loads(worker, mean, by_model, full)
