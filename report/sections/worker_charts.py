"""The yamazumi, and the chart of strain."""

from collections.abc import Callable

from taktline.report.balance.floor import Worker
from taktline.report.balance.page_data import PageData
from taktline.report.balance.violations import Violations
from taktline.report.charts.columns import ChartColumn, ColumnChart, Group, Piece


def yamazumi(page: PageData) -> ColumnChart:
    """Each worker's tasks and walks, stacked against the cycle."""
    groups = by_station(page, lambda worker: load_column(page, worker, page.look, page.violations))
    return ColumnChart(groups, page.cycle, page.time)


def strain_chart(page: PageData) -> ColumnChart | None:
    """The chart of each worker's score against the limit, or None if nobody has a score."""
    limit = page.valid.ergonomic_limit
    if not any(worker.strain for worker in page.floor.workers):
        return None

    def column(worker: Worker) -> ChartColumn:
        strain = worker.strain_per_cycle
        over = limit is not None and strain > limit
        text = f"{worker_name(worker)}: strain {page.score(strain)}"
        piece = Piece(text, strain, "strain faulty" if over else "strain")
        return ChartColumn(worker.number, [piece], over, over, place=worker.place)

    return ColumnChart(by_station(page, column), limit, page.score)


def load_column(
    page: PageData, worker: Worker, look: Callable[[str], str], violations: Violations
) -> ChartColumn:
    """A worker's column in a yamazumi, marked if it passes the cycle or breaks a rule."""
    # Without a number, the column holds a whole station's work.
    over = bool(worker.number) and worker.busy > worker.time
    faulty = worker.seat in violations.seats
    return ChartColumn(worker.number, stack(page, worker, look), over, faulty, place=worker.place)


def stack(page: PageData, worker: Worker, look: Callable[[str], str]) -> list[Piece]:
    """A piece for each task that takes time, styled by `look`, and one on top for all walks.

    Their sizes are for one cycle.
    """
    pieces = [
        Piece(
            task, worker.per_cycle(time), look(task), page.rows[task], page.tasks[task].description
        )
        for task, _, time, *_ in worker.slots
        if time
    ]
    if worker.walking:
        share = f"{worker.walking / worker.time:.0%}"
        time = page.time.with_unit(worker.walking)
        text = f"{worker_name(worker)}: {page.walking_name.lower()} {time}, {share}"
        pieces.append(Piece(text, worker.per_cycle(worker.walking), "walk", detail=share))
    return pieces


def by_station(page: PageData, column: Callable[[Worker], ChartColumn]) -> list[Group]:
    """A group for each station, with `column` of each of its workers."""
    return [
        Group(
            label=station.id,
            anchor=page.floor.anchors.get(station.id),
            views=[[column(worker) for worker in station.workers]],
            closed=station.places == 0,
            copies=[station.copies],
        )
        for station in page.floor.stations
    ]


def worker_name(worker: Worker) -> str:
    """The worker's station and number, in words."""
    return f"Station {worker.station}, worker {worker.name}"
