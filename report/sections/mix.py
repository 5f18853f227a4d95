"""Each worker's load on each model, and with every option: who drifts past the cycle, and when.

The loads are worked out from the balance, since those in a solution may predate a change by hand.
"""

from typing import NamedTuple

from taktline.model.weights import ticks
from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import Scene
from taktline.report.charts.columns import Column, ColumnChart, Piece
from taktline.report.sections.worker_charts import by_station, introduction

SYMBOLS = 6
"""Those in charts.css. With more models than these, the table alone tells them apart."""


class Loads(NamedTuple):
    worker: Worker
    by_model: list[int]
    full: int


class Mix(NamedTuple):
    models: list[str]
    has_options: bool
    marked: bool
    """The chart has a symbol for each model."""
    loads: list[Loads]
    late_by_model: list[int]
    late_when_full: int
    chart: ColumnChart


def mix(scene: Scene) -> Mix | None:
    varied = any(task.model_durations for task in scene.line.tasks)
    models = [model.id for model in scene.line.models] if varied else []
    has_options = any(
        task.HasField("proportion") and task.proportion < 1 for task in scene.line.tasks
    )
    if not (models or has_options):
        return None
    loads = {worker.seat: _loads(scene, worker, models) for worker in scene.floor.workers}
    marked = len(models) <= SYMBOLS

    def column(worker: Worker) -> Column:
        _, by_model, full = loads[worker.seat]
        who = introduction(worker)
        pieces = [Piece(f"{who}: {scene.time(worker.load)} on average", worker.load, "mean")]
        if full > worker.load:
            pieces.append(Piece(f"{who}: {scene.time(full)} at most", full - worker.load, "extra"))
        markers = list(enumerate(by_model)) if marked else []
        return Column(worker.number, pieces, full > scene.cycle, markers=markers)

    per_model = zip(*(each.by_model for each in loads.values()), strict=True)
    return Mix(
        models=models,
        has_options=has_options,
        marked=marked,
        loads=list(loads.values()),
        late_by_model=[sum(load > scene.cycle for load in each) for each in per_model],
        late_when_full=sum(each.full > scene.cycle for each in loads.values()),
        chart=ColumnChart(by_station(scene, column), scene.cycle, scene.time),
    )


def _loads(scene: Scene, worker: Worker, models: list[str]) -> Loads:
    tasks = [scene.tasks[slot.task] for slot in worker.slots if slot.task in scene.tasks]
    varied = [task.model_durations for task in tasks if task.model_durations]
    alike = [task for task in tasks if not task.model_durations]
    own = [sum(ticks(times.get(model, 0)) for times in varied) for model in models]
    on_average = sum(scene.needs.duration[task.id] for task in alike)
    all_present = sum(ticks(task.duration) for task in alike)
    return Loads(worker, [time + on_average for time in own], max(own, default=0) + all_present)
