"""A rebalancing: the line before and after, and the tasks that go elsewhere."""

from collections.abc import Iterator

from taktline.model.changes import person_changes
from taktline.report.balance.floor import Floor, in_line_order
from taktline.report.balance.page_data import PageData
from taktline.report.balance.violations import Violations
from taktline.report.charts.columns import ChartColumn, ColumnChart, Group, is_dense
from taktline.report.sections.headline import KeyFigure
from taktline.report.sections.worker_charts import load_column
from taktline.v1.solution_pb2 import Move, Rebalancing


class Comparison:
    """Compares today's balance with the new one afresh, since that may be edited by hand."""

    def __init__(self, page: PageData, rebalancing: Rebalancing) -> None:
        self._page = page
        self._before = Floor(page.valid, rebalancing.before)
        self.broken = Violations(rebalancing.broken_before, self._before)
        self.added = [task for task in rebalancing.added_tasks if task in page.tasks]
        self.removed = rebalancing.removed_tasks[:]

        shifts = list(self._shifts())
        self.moves = [each for each in shifts if each.from_station != each.to_station]
        self.worker_changes = [
            each for each in shifts if each.from_station == each.to_station and each.from_worker
        ]
        floors = self._before, page.floor
        old, new = ({p: each.seat for each in f.workers for p in each.people} for f in floors)
        self.people = list(person_changes(old | new, old, new))
        self._looks = dict.fromkeys(self.added, "added")
        self._looks |= {each.task: "handed" for each in self.worker_changes}
        self._looks |= {each.task: "moved" for each in self.moves}

        # A line that is too long for a roomy chart shows only the stations that are touched.
        groups = self._groups()
        touched = list(filter(_is_touched, groups))
        self.abridged = is_dense(groups) and 0 < len(touched) < len(groups)
        self.chart = ColumnChart(touched if self.abridged else groups, page.cycle, page.time)

    def figures(self) -> Iterator[KeyFigure]:
        """The counts of workers, moves, changed tasks and violations."""
        page = self._page
        before, after = self._before.head_count, page.floor.head_count
        if before and all(worker.number for worker in self._before.workers):
            difference = f"{after - before:+,}" if after != before else "as before"
            yield KeyFigure("Workers", f"{before:,} → {after:,}", difference)
            if self._before.walking or page.floor.walking:
                old = self._before.walking / (before * page.cycle)
                new = page.floor.walking / (after * page.cycle)
                yield KeyFigure(page.walking_name, f"{new:.1%}", f"{old:.1%} before")
        yield KeyFigure("Moves", f"{len(self.moves):,}", "to another station")
        yield KeyFigure("Worker changes", f"{len(self.worker_changes):,}", "within a station")
        yield KeyFigure("New tasks", f"{len(self.added):,}", "not counted as moves")
        yield KeyFigure("Removed tasks", f"{len(self.removed):,}", "not counted as moves")
        yield KeyFigure(
            "Violations",
            f"{self.broken.count:,} → {self._page.violations.count:,}",
            "on today's line",
        )

    def _shifts(self) -> Iterator[Move]:
        for task, (old, _) in self._before.by_task.items():
            if task in self._page.floor.by_task:
                new, _ = self._page.floor.by_task[task]
                if old.seat != new.seat:
                    yield Move(
                        task=task,
                        from_station=old.station,
                        from_worker=old.number,
                        to_station=new.station,
                        to_worker=new.number,
                    )

    def _groups(self) -> list[Group]:
        page = self._page
        before = self._columns(self._before, self.broken)
        after = self._columns(page.floor, page.violations)
        closed = {station.id for station in page.floor.stations if station.places == 0}
        copies = [
            {station.id: station.copies for station in floor.stations}
            for floor in (self._before, page.floor)
        ]
        return [
            Group(
                label=name,
                anchor=page.floor.anchors.get(name),
                views=[before.get(name, []), after.get(name, [])],
                closed=name in closed,
                copies=[view.get(name, 1) for view in copies],
            )
            for name in in_line_order(page.valid, [*after, *before])
        ]

    def _columns(self, floor: Floor, violations: Violations) -> dict[str, list[ChartColumn]]:
        return {
            station.id: [
                load_column(self._page, worker, self._look, violations)
                for worker in station.workers
            ]
            for station in floor.stations
        }

    def _look(self, task: str) -> str:
        return self._looks.get(task, "kept")


def _is_touched(group: Group) -> bool:
    return any(
        column.faulty or any(piece.look not in ("kept", "walk") for piece in column.pieces)
        for view in group.views
        for column in view
    )
