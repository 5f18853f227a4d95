"""The yamazumi, and the chart of strain."""

from collections.abc import Callable

from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import Scene
from taktline.report.charts.columns import Column, ColumnChart, Group, Piece


def yamazumi(scene: Scene) -> ColumnChart:
    def column(worker: Worker) -> Column:
        faulty = worker.seat in scene.findings.seats
        return Column(
            worker.number, stack(scene, worker, scene.look), worker.load > scene.cycle, faulty
        )

    return ColumnChart(by_station(scene, column), scene.cycle, scene.time)


def strain_chart(scene: Scene) -> ColumnChart | None:
    limit = scene.needs.ergonomic_limit
    if not any(worker.strain for worker in scene.floor.workers):
        return None

    def column(worker: Worker) -> Column:
        over = limit is not None and worker.strain > limit
        text = f"{introduction(worker)}: strain {scene.score(worker.strain)}"
        piece = Piece(text, worker.strain, "strain faulty" if over else "strain")
        return Column(worker.number, [piece], over, over)

    return ColumnChart(by_station(scene, column), limit, scene.score)


def stack(scene: Scene, worker: Worker, look: Callable[[str], str]) -> list[Piece]:
    return [
        Piece(task, duration, look(task), scene.rows[task], scene.tasks[task].description)
        for task, _, duration in worker.slots
        if duration
    ]


def by_station(scene: Scene, column: Callable[[Worker], Column]) -> list[Group]:
    return [
        Group(
            label=station.id,
            anchor=scene.floor.anchors.get(station.id),
            views=[[column(worker) for worker in station.workers]],
            closed=station.places == 0,
        )
        for station in scene.floor.stations
    ]


def introduction(worker: Worker) -> str:
    return f"Station {worker.station}, worker {worker.number}"
