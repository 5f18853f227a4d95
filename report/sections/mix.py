"""Each worker's load on each model, and with every option: who drifts past the cycle, and when.

The loads are worked out from the balance, since those in a solution may predate a change by hand.
On a line with orders they are those of the real orders, of which none may have every option.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from taktline.model.sequences.costs import Workforce
from taktline.model.weights import ticks
from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.charts.columns import ChartColumn, ColumnChart, Piece
from taktline.report.sections.task_index import is_optional
from taktline.report.sections.worker_charts import by_station, worker_name

SYMBOLS = 6
"""The number of symbols in charts.css. With more models, the table alone tells them apart."""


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
    of_orders: bool
    """Whether the loads are means over the orders, and the full load that of the longest order."""
    marked: bool
    """Whether the chart has a symbol for each model."""
    loads: list[Loads]
    late_by_model: list[int]
    late_when_full: int
    chart: ColumnChart


def mix(page: PageData, workforce: Workforce | None) -> Mix | None:
    """The section on models and options, or None if the line has neither."""
    varied = any(task.model_durations for task in page.line.tasks)
    conditional = any(task.when for task in page.line.tasks)
    models = list(page.valid.demands) if varied else []
    has_options = conditional or any(map(is_optional, page.line.tasks))
    if not (models or has_options):
        return None
    if workforce and (varied or conditional):
        models = [model for model in models if page.valid.demands[model]]
        of_orders, each_worker = True, _loads_of_orders(page, workforce, models)
    else:
        of_orders, each_worker = False, (_loads(page, each, models) for each in page.floor.workers)
    loads = {each.worker.seat: each for each in each_worker}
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
        of_orders=of_orders,
        marked=marked,
        loads=list(loads.values()),
        late_by_model=list(map(late, per_model)),
        late_when_full=late(each.full for each in loads.values()),
        chart=ColumnChart(by_station(page, column), page.cycle, page.time),
    )


def _loads_of_orders(page: PageData, workforce: Workforce, models: list[str]) -> Iterator[Loads]:
    book, times = page.valid.book, workforce.times
    mixes = [book.counts, *(book.counts * book.of_model(model) for model in models)]
    longest = times.max(axis=0, where=book.counts[:, None] > 0, initial=0)
    columns = np.array([longest, *(counts @ times // counts.sum() for counts in mixes)])
    by_seat = dict(zip(workforce.seats, columns.T.tolist(), strict=True))
    for worker in page.floor.workers:
        # A worker who has only tasks that the line lacks is not of the workforce.
        full, mean, *by_model = map(worker.per_cycle, by_seat.get(worker.seat, [0] * len(columns)))
        yield Loads(worker, mean, by_model, full)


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
