"""A station's cycle, worker by worker: the steps of its Gantt chart and of its work sheet."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from taktline.model.weights import ticks
from taktline.report.balance.floor import FloorStation, Slot, Worker
from taktline.report.balance.page_data import PageData
from taktline.report.numerals import round_values
from taktline.report.sections.task_index import option

FARTHEST = 3
"""Cycles. What lies further out is drawn at the edge, or it would squeeze the rest."""
MOST_TIERS = 4
SHORT_SHEET = 18
"""Rows. So many fit a page in large type."""


class Step(NamedTuple):
    """A task, or a wait if `task` is None."""

    task: str | None
    start: int | None
    duration: int
    tier: int = 0
    """Tasks that one worker has at the same time are drawn below each other."""
    cause: str = ""


class GanttRow(NamedTuple):
    """One worker's tasks and waits, in order of time."""

    worker: Worker
    steps: list[Step]
    tiers: int

    @property
    def untimed(self) -> list[str | None]:
        """The tasks without a start time, which the chart cannot place."""
        return [step.task for step in self.steps if step.start is None]


class Gantt:
    """The rows and the time axis of one station."""

    def __init__(self, page: PageData, station: FloorStation) -> None:
        self._page = page
        self._ending: dict[int, list[Slot]] = defaultdict(list)
        times = [0, page.cycle]
        for worker in station.workers:
            for slot in worker.slots:
                if slot.start is not None:
                    self._ending[slot.start + slot.duration].append(slot)
                    times += slot.start, slot.start + slot.duration
        self._first = max(min(times), -page.cycle)
        self._last = min(max(times), FARTHEST * page.cycle)
        self.grid = round_values(self._first, self._last, 12)
        self.rows = [self._row(worker) for worker in station.workers]
        tasks = [step.task for row in self.rows for step in row.steps]
        self.is_short = len(tasks) + len(self.rows) <= SHORT_SHEET
        self.has_waiting = None in tasks
        self.zones = {page.zone(task) for task in tasks if task in page.tasks}

    def at(self, time: int) -> float:
        """A time as a share of the chart's width."""
        return min(1, max(0, (time - self._first) / (self._last - self._first)))

    def notes(self, name: str) -> Iterator[str]:
        """What the worker who does the task should know."""
        task, time = self._page.tasks[name], self._page.time.with_unit
        if task.description:
            yield task.description
        for rule in self._page.rules:
            yield from rule.work_sheet_notes(task)
        if task.HasField("proportion") and task.proportion < 1:
            yield option(self._page, task)
        if times := task.model_durations:
            models = [model.id for model in self._page.line.models]
            yield ", ".join(f"{model} {time(ticks(times.get(model, 0)))}" for model in models)
        yield from (f"{key}: {value}" for key, value in sorted(task.labels.items()))

    def _row(self, worker: Worker) -> GanttRow:
        steps, free_from = [], [self._first]
        finish = 0
        for slot in worker.slots:
            if slot.start is None:
                steps.append(Step(*slot))
                continue
            if slot.start > finish:
                cause = next(self._causes(slot.task, slot.start), "")
                steps.append(Step(None, finish, slot.start - finish, cause=cause))
            steps.append(Step(*slot, tier=_take_tier(free_from, slot.start, slot.duration)))
            finish = max(finish, slot.start + slot.duration)
        return GanttRow(worker, steps, len(free_from))

    def _causes(self, task: str, start: int) -> Iterator[str]:
        """What ends just as the task's block starts, and had to."""
        page = self._page
        block = self._block(task)
        awaited = {before for member in block for before in page.tasks[member].predecessors}
        zones = set(map(page.zone, block)) - page.valid.shared_zones - {""}
        ended = [member for slot in self._ending[start] for member in self._block(slot.task)]
        others = [other for other in ended if other not in block]
        yield from (f"for {other}" for other in others if other in awaited)
        yield from (f"for zone {zone}" for zone in map(page.zone, others) if zone in zones)

    def _block(self, task: str) -> list[str]:
        if task not in self._page.tasks:
            return []
        block, follower = [self._page.valid.head.get(task, task)], self._page.valid.follower
        while block[-1] in follower:
            block.append(follower[block[-1]])
        return block


def _take_tier(free_from: list[int], start: int, duration: int) -> int:
    if not duration:
        return 0
    tier = next((tier for tier, free in enumerate(free_from) if free <= start), len(free_from))
    tier = min(tier, MOST_TIERS - 1)
    free_from[tier : tier + 1] = [start + duration]
    return tier
