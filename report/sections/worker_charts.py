"""The yamazumi, and the chart of strain."""

from collections.abc import Callable

from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.charts.columns import ChartColumn, ColumnChart, Group, Piece


def yamazumi(page: PageData) -> ColumnChart:
    """Each worker's tasks, stacked against the cycle."""

    def column(worker: Worker) -> ChartColumn:
        faulty = worker.seat in page.violations.seats
        return ChartColumn(
            worker.number, stack(page, worker, page.look), worker.load > page.cycle, faulty
        )

    return ColumnChart(by_station(page, column), page.cycle, page.time)


def strain_chart(page: PageData) -> ColumnChart | None:
    """Each worker's score against the ergonomic limit. None if nobody has a score."""
    limit = page.valid.ergonomic_limit
    if not any(worker.strain for worker in page.floor.workers):
        return None

    def column(worker: Worker) -> ChartColumn:
        over = limit is not None and worker.strain > limit
        text = f"{worker_name(worker)}: strain {page.score(worker.strain)}"
        piece = Piece(text, worker.strain, "strain faulty" if over else "strain")
        return ChartColumn(worker.number, [piece], over, over)

    return ColumnChart(by_station(page, column), limit, page.score)


def stack(page: PageData, worker: Worker, look: Callable[[str], str]) -> list[Piece]:
    """A piece for each of the worker's tasks that takes time, styled by `look`."""
    return [
        Piece(task, duration, look(task), page.rows[task], page.tasks[task].description)
        for task, _, duration in worker.slots
        if duration
    ]


def by_station(page: PageData, column: Callable[[Worker], ChartColumn]) -> list[Group]:
    """A group for each station, with `column` of each of its workers."""
    return [
        Group(
            label=station.id,
            anchor=page.floor.anchors.get(station.id),
            views=[[column(worker) for worker in station.workers]],
            closed=station.places == 0,
        )
        for station in page.floor.stations
    ]


def worker_name(worker: Worker) -> str:
    """The worker's station and number, in words."""
    return f"Station {worker.station}, worker {worker.number}"
