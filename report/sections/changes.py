"""A rebalancing: the line before and after, and the tasks that go elsewhere."""

from collections.abc import Iterator

from taktline.report.balance.floor import Floor, in_line_order
from taktline.report.balance.page_data import Scene
from taktline.report.balance.violations import Findings
from taktline.report.charts.columns import Column, ColumnChart, Group, is_dense
from taktline.report.sections.headline import Figure
from taktline.report.sections.worker_charts import stack
from taktline.v1.solution_pb2 import Move, Rebalancing


class Changes:
    """Compares the two balances itself, since the new one may have been changed by hand."""

    def __init__(self, scene: Scene, rebalancing: Rebalancing) -> None:
        self._scene = scene
        self._before = Floor(scene.line, scene.needs, rebalancing.before)
        self.broken = Findings(rebalancing.broken_before, self._before)
        self.added = [task for task in rebalancing.added_tasks if task in scene.tasks]
        self.removed = rebalancing.removed_tasks[:]

        shifts = list(self._shifts())
        self.moves = [each for each in shifts if each.from_station != each.to_station]
        self.worker_changes = [
            each for each in shifts if each.from_station == each.to_station and each.from_worker
        ]
        self._looks = dict.fromkeys(self.added, "added")
        self._looks |= {each.task: "handed" for each in self.worker_changes}
        self._looks |= {each.task: "moved" for each in self.moves}

        # A line that is too long for a roomy chart shows only the stations that are touched.
        groups = self._groups()
        touched = list(filter(_is_touched, groups))
        self.abridged = is_dense(groups) and 0 < len(touched) < len(groups)
        self.chart = ColumnChart(touched if self.abridged else groups, scene.cycle, scene.time)

    def figures(self) -> Iterator[Figure]:
        before, after = self._before.workers, self._scene.floor.workers
        if before and all(worker.number for worker in before):
            difference = (
                f"{len(after) - len(before):+,}" if len(after) != len(before) else "as before"
            )
            yield Figure("Workers", f"{len(before):,} → {len(after):,}", difference)
        yield Figure("Moves", f"{len(self.moves):,}", "to another station")
        yield Figure("Worker changes", f"{len(self.worker_changes):,}", "within a station")
        yield Figure("New tasks", f"{len(self.added):,}", "not counted as moves")
        yield Figure("Removed tasks", f"{len(self.removed):,}", "not counted as moves")
        yield Figure(
            "Violations",
            f"{self.broken.count:,} → {self._scene.findings.count:,}",
            "on today's line",
        )

    def _shifts(self) -> Iterator[Move]:
        for task, (old, _) in self._before.whereabouts.items():
            if task in self._scene.floor.whereabouts:
                new, _ = self._scene.floor.whereabouts[task]
                if old.seat != new.seat:
                    yield Move(
                        task=task,
                        from_station=old.station,
                        from_worker=old.number,
                        to_station=new.station,
                        to_worker=new.number,
                    )

    def _groups(self) -> list[Group]:
        scene = self._scene
        before = self._columns(self._before, self.broken)
        after = self._columns(scene.floor, scene.findings)
        closed = {station.id for station in scene.floor.stations if station.places == 0}
        return [
            Group(
                label=name,
                anchor=scene.floor.anchors.get(name),
                views=[before.get(name, []), after.get(name, [])],
                closed=name in closed,
            )
            for name in in_line_order(scene.needs, [*after, *before])
        ]

    def _columns(self, floor: Floor, findings: Findings) -> dict[str, list[Column]]:
        return {
            station.id: [
                Column(
                    worker.number,
                    stack(self._scene, worker, lambda task: self._looks.get(task, "kept")),
                    # Without a number, the column holds a whole station's work.
                    over=bool(worker.number) and worker.load > self._scene.cycle,
                    faulty=worker.seat in findings.seats,
                )
                for worker in station.workers
            ]
            for station in floor.stations
        }


def _is_touched(group: Group) -> bool:
    return any(
        column.faulty or any(piece.look != "kept" for piece in column.pieces)
        for view in group.views
        for column in view
    )
