"""Each worker's load on each model, and with every option: who drifts past the cycle, and when.

The loads are worked out from the balance, since those in a solution may predate a change by hand.
"""

from typing import NamedTuple

from taktline.model.weights import ticks
from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.charts.columns import ChartColumn, ColumnChart, Piece
from taktline.report.sections.worker_charts import by_station, worker_name

SYMBOLS = 6
"""Those in charts.css. With more models than these, the table alone tells them apart."""


class Loads(NamedTuple):
    """A worker's time on each model, and on the worst one with every option, in ticks."""

    worker: Worker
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
        _, by_model, full = loads[worker.seat]
        who = worker_name(worker)
        pieces = [Piece(f"{who}: {page.time(worker.load)} on average", worker.load, "mean")]
        if full > worker.load:
            pieces.append(Piece(f"{who}: {page.time(full)} at most", full - worker.load, "extra"))
        markers = list(enumerate(by_model)) if marked else []
        return ChartColumn(worker.number, pieces, full > page.cycle, markers=markers)

    per_model = zip(*(each.by_model for each in loads.values()), strict=True)
    return Mix(
        models=models,
        has_options=has_options,
        marked=marked,
        loads=list(loads.values()),
        late_by_model=[sum(load > page.cycle for load in each) for each in per_model],
        late_when_full=sum(each.full > page.cycle for each in loads.values()),
        chart=ColumnChart(by_station(page, column), page.cycle, page.time),
    )


def _loads(page: PageData, worker: Worker, models: list[str]) -> Loads:
    tasks = [page.tasks[slot.task] for slot in worker.slots if slot.task in page.tasks]
    varied = [task.model_durations for task in tasks if task.model_durations]
    alike = [task for task in tasks if not task.model_durations]
    own = [sum(ticks(times.get(model, 0)) for times in varied) for model in models]
    on_average = sum(page.valid.duration[task.id] for task in alike)
    all_present = sum(ticks(task.duration) for task in alike)
    return Loads(worker, [time + on_average for time in own], max(own, default=0) + all_present)
