"""The yamazumi, station by station. A station is drawn again only when something of it changes."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from taktline.clients.editor.editing import objections
from taktline.clients.editor.editing.board import Board, Inspector
from taktline.clients.editor.editing.targets import vacant_places
from taktline.clients.editor.views.templates import render
from taktline.model.run_problem import times_vary
from taktline.model.wording import worker_at
from taktline.report.balance.colouring import Colouring
from taktline.report.balance.floor import FloorStation, Worker, in_line_order
from taktline.report.balance.page_data import PageData
from taktline.report.charts.columns import ChartColumn, ColumnChart, Group
from taktline.report.run_words import share_text
from taktline.report.sections.output import overrun_chance
from taktline.report.sections.worker_charts import stack
from taktline.v1.solution_pb2 import Balance, Rule, Violation

HEADROOM = 1.2
"""The chart's height, in cycles. A taller column is squeezed, so that each task can be held."""
_RULES_OF_LOAD = (Rule.RULE_CYCLE_TIME, Rule.RULE_TRANSITIONS, Rule.RULE_WORKER_OVERLAP)


class DrawnStation(NamedTuple):
    """A station's part of the chart, with what the figures and the list of faults need of it."""

    key: str
    """A hash of the HTML, by which a tab says that it has it."""
    html: str
    workers: list[Worker]
    faults: list[Violation]


class Chart:
    """Draws the boards of one line in one colouring."""

    def __init__(self, inspector: Inspector, label: str | None) -> None:
        self.inspector, self.page = inspector, PageData(inspector.line, Balance(), [])
        self.colouring = self.page.zones if label is None else Colouring(inspector.line, label)
        self.objections = objections.objections_of(inspector.line.message)
        self.varies = times_vary(inspector.line.message)
        self._pinned = {task for each in self.objections for task in each.pinned}
        self._drawn: dict[str, tuple[object, DrawnStation]] = {}

    def station_ids(self, board: Board) -> list[str]:
        """The stations to show. Of those that a line may have to spare, that is only the first."""
        line = board.line
        if line.listed_places and not objections.has_spare_stations(line.message):
            return list(line.listed_places)
        used = in_line_order(
            line, [*board.stations, *(o.station for o in self.objections if o.station)]
        )
        if line.listed_places:
            return list(line.listed_places)[: (line.position(used[-1]) or 0) + 2 if used else 1]
        last = int(used[-1]) if used else 0
        numbers = [*range(1, min(last, 2 * len(used)) + 1), last + 1]
        return in_line_order(line, [*used, *map(str, numbers)])

    def stations(self, board: Board, marks: Mapping[str, str]) -> dict[str, DrawnStation]:
        """Each station, in order. `marks` has more CSS classes for some tasks."""
        violations, marked = defaultdict(list), defaultdict(list)
        for each in board.violations:
            places = {board.assigned[task].station for task in each.tasks}
            for name in places | {each.station}:
                violations[name].append(each)
        for task in sorted(marks.keys() & board.assigned.keys()):
            marked[board.assigned[task].station].append((task, marks[task]))
        causes = {
            name: (board.stations.get(name, []), violations[name], marked[name])
            for name in self.station_ids(board)
        }
        stale = [name for name in causes if self._drawn.get(name, [None])[0] != causes[name]]
        assignments = [each for name in stale for each in causes[name][0]]
        page = self.page.showing(Balance(assignments=assignments), []) if stale else self.page
        floor = {station.id: station for station in page.floor.manned}
        for name in stale:
            station = floor.get(name) or FloorStation(name, "", board.line.places(name), [], [], 1)
            faults = list(_in_plain_words(violations[name], station, page))
            self._drawn[name] = causes[name], self._draw(board, station, faults, marks)
        return {name: self._drawn[name][1] for name in causes}

    def _draw(
        self, board: Board, station: FloorStation, faults: list[Violation], marks: Mapping[str, str]
    ) -> DrawnStation:
        page, faulty = self.page, {task for each in faults for task in each.tasks}

        def look(task: str) -> str:
            flags = " faulty" * (task in faulty) + " pinned" * (task in self._pinned)
            flags += " back" * board.assigned[task].return_leg
            return f"{page.look(task, self.colouring)}{flags} {marks.get(task, '')}".rstrip()

        columns = {
            worker.number: ChartColumn(
                worker.number,
                stack(page, worker, look),
                over=worker.busy > worker.time,
                faulty=any(slot.task in faulty for slot in worker.slots),
                place=worker.details,
            )
            for worker in station.workers
        }
        group = Group(station.id, None, [list(columns.values())], station.places == 0)
        chart = ColumnChart([group], page.cycle or 1, page.time)
        chart.top, chart.has_crews = int(HEADROOM * (page.cycle or 1)), True
        chances = {each.number: share_text(overrun_chance(each)) for each in station.workers}
        html = render(
            "post.html",
            chart=chart,
            group=group,
            station=station,
            columns=columns,
            vacant=vacant_places(board, station.id),
            place_name=board.line.place_name,
            line=page.line,
            time=page.time,
            chances=chances,
            spreads={
                each.number: f"A deviation of {page.time.with_unit(each.deviation)}, and a chance "
                f"of {chances[each.number]} to overrun"
                for each in station.workers
                if each.deviation
            },
            is_broken=bool(faults),
            faults=[
                each.message.removeprefix(f"{worker_at(station.id, each.worker)}: ")
                for each in sorted(faults, key=lambda each: each.rule != Rule.RULE_CYCLE_TIME)
                if each.station in (station.id, "")
            ],
            kinds=[each.kind for each in self.objections if each.station == station.id],
        )
        return DrawnStation(
            hashlib.sha256(html.encode()).hexdigest()[:12], html, station.workers, faults
        )


def _in_plain_words(
    violations: Sequence[Violation], station: FloorStation, page: PageData
) -> Iterator[Violation]:
    """Says once of each worker that the time does not suffice, in place of each task's lateness."""
    late: dict[int, list[Violation]] = defaultdict(list)
    workers = {worker.number: worker for worker in station.workers}
    for each in violations:
        worker = workers.get(each.worker) if each.station == station.id else None
        is_full = worker and worker.busy > worker.time and each.rule in _RULES_OF_LOAD
        if is_full or (worker and each.rule == Rule.RULE_CYCLE_TIME and _end(worker) > worker.time):
            late[each.worker].append(each)
        elif each.rule == Rule.RULE_STATION_LIMITS and f'"{objections.TASK_COUNT}"' in each.message:
            message = f'station "{station.id}" is frozen, and takes no other tasks.'
            yield Violation(rule=each.rule, message=message, station=station.id, tasks=each.tasks)
        else:
            yield each
    for number, own in late.items():
        worker, exactly = workers[number], page.time.exactly
        time = page.time if page.time(worker.busy) != page.time(worker.time) else exactly
        what = f"load {time(worker.busy)}" + f" with {page.walking_name.lower()}" * bool(
            worker.walking
        )
        if worker.busy <= worker.time:
            what += f", but waits for others and ends at {exactly(_end(worker))}"
        limit = "cycle" if worker.copies == 1 else f"{worker.copies} cycles"
        yield Violation(
            rule=Rule.RULE_CYCLE_TIME,
            message=f"{worker_at(station.id, number)}: {what}, {limit} {time(worker.time)}.",
            tasks=dict.fromkeys(task for each in own for task in each.tasks),
            station=station.id,
            worker=number,
        )


def _end(worker: Worker) -> int:
    return max((slot.start or 0) + slot.duration for slot in worker.slots)
