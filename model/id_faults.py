"""Ids that are empty or repeated, and references to ids that the line does not have."""

from collections.abc import Iterator, Sequence

from taktline.model.errors import Fault
from taktline.model.spelling import Speller
from taktline.v1.line_pb2 import Line, Model, Station, Task

TASK_RULES = ("adjacent", "same_worker", "same_station", "different_workers", "different_stations")


class Ids:
    """The ids of one kind of thing, each with the first row that has it."""

    def __init__(self, kind: str, things: Sequence[Task | Station | Model]) -> None:
        self.kind = kind
        self.listed = [thing.id for thing in things]
        self.row = {name: row for row, name in reversed(list(enumerate(self.listed))) if name}
        self._speller = Speller(self.row)

    def faults(self) -> Iterator[Fault]:
        if len(self.row) == len(self.listed):
            return
        for row, name in enumerate(self.listed):
            place = f"{self.kind}s[{row}].id"
            if not name:
                yield Fault(place, f"this {self.kind} has no id.")
            elif self.row[name] != row:
                yield Fault(place, f'an earlier {self.kind} has the id "{name}" too. Rename one.')

    def unknown(self, place: str, lead: str, name: str, besides: str = "") -> Fault:
        suggestion = self._speller.suggestion(name, besides)
        return Fault(place, f'{lead} "{name}", which is not a {self.kind} of the line.{suggestion}')


def reference_faults(line: Line, tasks: Ids, stations: Ids) -> Iterator[Fault]:
    for row, task in enumerate(line.tasks):
        for index, name in enumerate(task.predecessors[:]):
            if name not in tasks.row:
                place = f"tasks[{row}].predecessors[{index}]"
                yield tasks.unknown(place, f'task "{task.id}" follows', name, besides=task.id)
        if stations.listed:
            for index, name in enumerate(task.eligible_stations[:]):
                if name not in stations.row:
                    place = f"tasks[{row}].eligible_stations[{index}]"
                    yield stations.unknown(place, f'task "{task.id}" is eligible for', name)
        else:
            yield from _needs_stations(row, task)
    yield from _groups(line, tasks)


def unknown_models(line: Line, models: Ids) -> Iterator[Fault]:
    for row, task in enumerate(line.tasks):
        if not task.model_durations:
            continue
        for name in sorted(task.model_durations):
            if name not in models.row:
                place = f'tasks[{row}].model_durations["{name}"]'
                yield models.unknown(place, f'task "{task.id}" has a duration for', name)


def _needs_stations(row: int, task: Task) -> Iterator[Fault]:
    if task.tools:
        yield Fault(
            f"tasks[{row}].tools",
            f'task "{task.id}" needs tools, but the line lists no stations to offer them.',
        )
    if task.eligible_stations:
        yield Fault(
            f"tasks[{row}].eligible_stations",
            f'task "{task.id}" names eligible stations, but the line lists no stations.',
        )


def _groups(line: Line, tasks: Ids) -> Iterator[Fault]:
    for rule in TASK_RULES:
        for row, group in enumerate(getattr(line.rules, rule)):
            seen = set()
            for index, name in enumerate(group.tasks):
                place = f"rules.{rule}[{row}].tasks[{index}]"
                if name not in tasks.row:
                    yield tasks.unknown(place, "the group names", name)
                elif name in seen:
                    yield Fault(place, f'the group names task "{name}" twice.')
                seen.add(name)
