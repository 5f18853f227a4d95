"""A station's cycle, worker by worker: the steps of its Gantt chart and of its work sheet."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from taktline.model.weights import ticks
from taktline.report.balance.floor import FloorStation, Slot, Worker
from taktline.report.balance.page_data import PageData
from taktline.report.numerals import round_values
from taktline.report.sections.task_index import condition, is_optional, option

FARTHEST = 3
"""The time axis ends at this multiple of the station's time. Later bars are drawn at its edge."""
MOST_TIERS = 4
SHORT_SHEET = 18
"""A work sheet of at most this many rows fits a page in large type."""


class RoundStep(NamedTuple):
    """A step of a worker's round. It is a task, or a walk or a wait if `task` is None."""

    task: str | None
    start: int | None
    duration: int
    tier: int = 0
    """The step's level in its row. A worker's overlapping tasks are drawn below each other."""
    cause: str = ""
    walk: str = ""
    """The words for a walk or setup, which say where it leads."""


class JointLink(NamedTuple):
    """One row's part of the line that joins tasks which start together."""

    time: int
    up: bool
    down: bool


class GanttRow(NamedTuple):
    """One worker's tasks, walks and waits, in order of time."""

    worker: Worker
    steps: list[RoundStep]
    tiers: int
    carried: int
    """The part of the way back that falls after the station's time, and so at its beginning."""

    @property
    def untimed(self) -> list[str | None]:
        """The tasks without a start time, which the chart cannot place."""
        return [step.task for step in self.steps if step.start is None and not step.walk]

    @property
    def bars(self) -> list[RoundStep]:
        """The steps that the chart can place, with the way back in two parts if it is carried."""
        bars = [step for step in self.steps if step.start is not None]
        if self.carried:
            back = bars.pop()
            bars.insert(0, back._replace(start=0, duration=self.carried))
            if back.duration > self.carried:
                bars.append(back._replace(duration=back.duration - self.carried))
        return bars


class Gantt:
    """The rows and the time axis of one station."""

    def __init__(self, page: PageData, station: FloorStation) -> None:
        self._page = page
        self._ending: dict[int, list[Slot]] = defaultdict(list)
        self.time = page.cycle * station.copies
        times = [0, self.time]
        for worker in station.workers:
            for slot in worker.slots:
                if slot.start is not None:
                    self._ending[slot.start + slot.duration].append(slot)
                    times.append(slot.start)
        self._first = max(min(times), -self.time)
        self.rows = [self._row(worker) for worker in station.workers]
        ends = [(bar.start or 0) + bar.duration for row in self.rows for bar in row.bars]
        self._last = min(max(times + ends), FARTHEST * self.time)
        self.grid = round_values(self._first, self._last, 12)
        self.links = self._links(station)
        """The parts of the lines between joint tasks, for each row."""
        steps = [step for row in self.rows for step in row.steps]
        self.is_short = len(steps) + len(self.rows) <= SHORT_SHEET
        self.has_waiting = any(step.task is None and not step.walk for step in steps)
        self.has_walking = any(step.walk for step in steps)
        tasks = [step.task for step in steps if step.task and step.task in page.tasks]
        self.zone_keys = page.zones.keys_of(tasks)
        self.has_zones = any(map(page.zone, tasks))
        averages = (page.time(page.valid.duration[task]) for task in tasks)
        self.has_averages = list(averages) != list(map(self.own_time, tasks))
        self.has_notes = any(note for task in tasks for note in self.notes(task))

    def at(self, time: int) -> float:
        """A time as a share of the chart's width."""
        return min(1, max(0, (time - self._first) / (self._last - self._first)))

    def own_time(self, name: str) -> str:
        """The time on a workpiece that needs the task, as a range if the models differ in it."""
        task = self._page.tasks[name]
        times = [time for time in task.model_durations.values() if time] or [task.duration]
        slowness = float(self._page.valid.slowness(name))
        ends = (self._page.time(ticks(time * slowness)) for time in (min(times), max(times)))
        return "\N{EN DASH}".join(dict.fromkeys(ends))

    def notes(self, name: str) -> Iterator[str]:
        """The notes on the work sheet for the worker who does the task."""
        task, time = self._page.tasks[name], self._page.time.with_unit
        if task.description:
            yield task.description
        if name in self._page.valid.returning:
            yield "On the way back"
        for partner in self._page.partners.get(name, ()):
            yield f"Together with {self._with_worker(partner)}"
        for rule in self._page.rules:
            yield from rule.work_sheet_notes(task)
        if is_optional(task):
            yield f"Optional: {option(self._page, task)}"
        if task.when:
            yield f"Optional · Only when {condition(self._page, task)}"
        if times := task.model_durations:
            models = self._page.valid.demands
            yield ", ".join(f"{model} {time(ticks(times.get(model, 0)))}" for model in models)
        yield from (f"{key}: {value}" for key, value in sorted(task.labels.items()) if value)

    def _row(self, worker: Worker) -> GanttRow:
        steps, free_from = [], [self._first]
        finish = carried = _carried(worker)
        for slot in worker.slots:
            task, start, duration = slot[:3]
            if start is None:
                steps.append(RoundStep(task, None, duration))
                if slot.walk:
                    steps.append(RoundStep(None, None, slot.walk, walk=self._way(slot)))
                continue
            if start > finish:
                cause = next(self._causes(task, start), "")
                steps.append(RoundStep(None, finish, start - finish, cause=cause))
            steps.append(RoundStep(task, start, duration, _take_tier(free_from, start, duration)))
            end = start + duration
            if slot.walk:
                tier = _take_tier(free_from, end, slot.walk)
                steps.append(RoundStep(None, end, slot.walk, tier, walk=self._way(slot)))
            finish = max(finish, end + slot.walk)
        return GanttRow(worker, steps, len(free_from), carried)

    def _way(self, slot: Slot) -> str:
        """The walk after a task in words, such as "Walk back to zone 1 and set up for OP10"."""
        page, zone = self._page, self._page.zone(slot.to)
        setup = page.valid.setups.get((slot.task, slot.to), (0, 0))[slot.returning]
        where = f"zone {zone}" if zone else "the side of the line"
        parts = [f"walk {'back ' * slot.returning}to {where}"] if slot.walk > setup else []
        if setup:
            parts.append(f"set up for {slot.to}{' on the next workpiece' * slot.returning}")
        if (slot.task in page.valid.returning) != (slot.to in page.valid.returning):
            parts[: slot.walk > setup] = ["cross to the other leg"]
        words = " and ".join(parts)
        return words[0].upper() + words[1:]

    def _links(self, station: FloorStation) -> list[list[JointLink]]:
        """The lines between joint tasks, by row. Tasks that fail to start together get none."""
        partners = self._page.partners
        where = {
            slot.task: (row, slot.start)
            for row, worker in enumerate(station.workers)
            for slot in worker.slots
            if slot.task in partners and slot.start is not None
        }
        spans = {
            (start, row, where[other][0])
            for task, (row, start) in where.items()
            for other in partners[task]
            if other in where and where[other][1] == start and where[other][0] > row
        }
        links: list[list[JointLink]] = [[] for _ in station.workers]
        for start, top, bottom in sorted(spans):
            for row in range(top, bottom + 1):
                link = JointLink(start, up=row > top, down=row < bottom)
                if link not in links[row]:
                    links[row].append(link)
        return links

    def _with_worker(self, task: str) -> str:
        found = self._page.floor.by_task.get(task)
        return f"{task}, worker {found[0].name}" if found else task

    def _causes(self, task: str, start: int) -> Iterator[str]:
        """The reasons for a wait before the task: what had to end just as its block starts."""
        page = self._page
        block = self._block(task)
        awaited = {before for member in block for before in page.tasks[member].predecessors}
        zones = set(map(page.zone, block)) - page.valid.shared_zones - {""}
        ended = [member for slot in self._ending[start] for member in self._block(slot.task)]
        others = [other for other in ended if other not in block]
        yield from (f"for {other}" for other in others if other in awaited)
        yield from (f"for zone {zone}" for zone in map(page.zone, others) if zone in zones)
        for member in block:
            yield from (f"to start with {other}" for other in page.partners.get(member, ()))

    def _block(self, task: str) -> list[str]:
        if task not in self._page.tasks:
            return []
        block, follower = [self._page.valid.head.get(task, task)], self._page.valid.follower
        while block[-1] in follower:
            block.append(follower[block[-1]])
        return block


def _carried(worker: Worker) -> int:
    """The part of the way back that falls in the next cycle, if it is over by the first task."""
    first, last = worker.slots[0], worker.slots[-1]
    if first.start is None or last.start is None:
        return 0
    late = last.start + last.duration + last.walk - worker.time
    return late if 0 < late <= min(first.start, last.walk) else 0


def _take_tier(free_from: list[int], start: int, duration: int) -> int:
    if not duration:
        return 0
    tier = next((tier for tier, free in enumerate(free_from) if free <= start), len(free_from))
    tier = min(tier, MOST_TIERS - 1)
    free_from[tier : tier + 1] = [start + duration]
    return tier
