"""Rule 13: a station whose longest block outlasts the cycle is built several times."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from taktline.model.errors import Fault, InfeasibleError
from taktline.model.problem.blocks import Blocks
from taktline.model.rules.base import Breach, LineRule, Member, Scope, Setting
from taktline.model.timetable import Timetable
from taktline.model.wording import amount, counted, listed
from taktline.v1.line_pb2 import Line, Station, Task
from taktline.v1.solution_pb2 import Rule

MOST_COPIES = 100
"""Times as long as so many of the longest cycles still fit 64-bit integers, with room to spare."""


class Copies(LineRule):
    """A station is built as often as its longest block needs, which `max_copies` must allow.

    `Timetable.copies` has how often that is, for the rules whose limits grow with it.
    """

    kind = Rule.RULE_COPIES
    scope = Scope.STATIONS
    settings = (Setting("max_copies", "max_copies", whole=True),)

    def faults(self) -> Iterator[Fault]:
        line = self.line.message
        owners: dict[str, Line | Station] = {"": line}
        owners |= {f"stations[{row}].": each for row, each in enumerate(line.stations)}
        for path, owner in owners.items():
            if owner.HasField("max_copies") and not 1 <= (most := owner.max_copies) <= MOST_COPIES:
                message = f"the most copies are {most}, but must be from 1 to {MOST_COPIES}."
                yield Fault(f"{path}max_copies", message)

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        line = balance.line
        # Where no station may be built twice, a long task simply breaks the cycle. One that is
        # too long only with its own return may break nothing else, since a detour can be shorter.
        may_show = line.most_copies > 1 or line.has_transitions
        for task, needed in line.copies_needed.items() if may_show else ():
            if task in balance.seat and line.head.get(task, task) == task:
                station = balance.seat[task][0]
                if needed > (most := line.max_copies(station)):
                    yield Breach(
                        f'{balance.block_name(task)} needs {needed} copies of station "{station}", '
                        f"which may have {most}.",
                        [task],
                        station,
                    )

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        line, extra = self.line, np.zeros(len(blocks.tasks), np.int64)
        # The longest first, so that the copies which the reason asks for are enough for all.
        for task, needed in sorted(line.copies_needed.items(), key=lambda item: -item[1]):
            if needed > line.most_copies:
                raise self._too_long(blocks, blocks.block_of[task], needed)
            extra[blocks.block_of[task]] = needed - 1
        return {"extra_copies": extra}

    @cached_property
    def asked(self) -> dict[str, int]:
        """The copies that each long task needs, on a line whose stations may differ in that."""
        return self.line.copies_needed if self.line.listed_places else {}

    def allowed(self, task: str) -> set[str]:
        """The ids of the stations that may have as many copies as the task needs."""
        line = self.line
        return {each for each in line.listed_places if line.max_copies(each) >= self.asked[task]}

    def need(self, task: str) -> str:
        """What follows "a station that" for the task."""
        return f"may have {self.asked[task]} copies"

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        part.max_copies = self.line.max_copies()

    def task_notes(self, task: Task) -> Iterator[str]:
        if needed := self.line.copies_needed.get(task.id):
            yield f"Needs {needed} copies of its station"

    def _too_long(self, blocks: Blocks, block: int, needed: int) -> InfeasibleError:
        line, ids = self.line, list(self.line.tasks)
        tasks = [ids[task] for task in blocks.tasks[block]]
        extras = {
            "walks and setups": any(line.transitions_after(tasks)),
            "the safety margin": line.margin(tasks),
            "the machine's run": any(map(line.machine_time.get, tasks)),
        }
        added = " and ".join(name for name, counts in extras.items() if counts)
        cure = f". --max-copies {needed} lets a station be built so often"
        return InfeasibleError(
            f"one worker must do {listed('task', tasks)}, with a weighted duration of "
            f"{amount(line.alone(tasks))}{added and f' with {added}'}; the cycle time is "
            f"{amount(line.cycle)}, so that takes {counted(needed, 'cycle')}"
            f"{cure * (needed <= MOST_COPIES)}",
            tasks,
        )
