"""Rule 12: the time between a worker's tasks, for walks and setups."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.transition_times import TransitionTimes
from taktline.model.rules.base import Breach, LineRule, Member, Scope
from taktline.model.timetable import Seat, Timetable
from taktline.model.weights import LARGEST_NUMBER, range_faults
from taktline.model.wording import amount, worker_at
from taktline.v1.line_pb2 import Line, Task, Transition
from taktline.v1.solution_pb2 import Rule

MOST_SETUPS = 250_000
"""The most setups: every pair of 500 tasks. Each takes some microseconds to read."""
MOST_WALK_ZONES = 500
"""The search keeps a table of every pair of the zones that walks name."""
LONGEST_TIME = LARGEST_NUMBER // 1000
"""The longest walk or setup with which a round of many tasks still adds up in 64-bit integers."""


class Transitions(LineRule):
    """A worker has time to get from each task to the next, and from the last back to the first."""

    kind = Rule.RULE_TRANSITIONS
    scope = Scope.TIMES

    def faults(self) -> Iterator[Fault]:
        line, tasks = self.line.message, self.line.columns
        if (
            len(line.walks) > MOST_WALK_ZONES**2
            or len({zone for walk in line.walks for zone in (walk.origin, walk.destination)})
            > MOST_WALK_ZONES
        ):
            yield Fault("walks", f"they may link at most {MOST_WALK_ZONES} zones, each pair once.")
        else:
            yield from _entry_faults("walk", line.walks, None)
        if (count := len(line.setups)) > MOST_SETUPS:
            yield Fault(
                "setups",
                f"a line has at most {MOST_SETUPS:,}, not {count:,}. Leave out those of no time, "
                "or give the tasks zones and list walks between those.",
            )
        else:
            yield from _entry_faults("setup", line.setups, tasks)

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for seat in balance.crews if self.line.has_transitions else ():
            if order := balance.order_of_work(seat):
                yield from self._round_breaches(balance, seat, order)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        line, ids = self.line, list(self.line.tasks)
        if not line.has_transitions:
            return {"transitions": None}
        entries, exits = ([ids[tasks[end]] for tasks in blocks.tasks] for end in (0, -1))
        # Number 0 stands for every zone that no walk names.
        number = {zone: k for k, zone in enumerate(sorted({zone for zone, _ in line.walks}), 1)}
        walks = np.zeros((2, len(number) + 1, len(number) + 1), np.int64)
        for (origin, destination), times in line.walks.items():
            walks[:, number[origin], number[destination]] = times
        entered, left = ({task: k for k, task in enumerate(ends)} for ends in (entries, exits))
        rows = [
            (left[origin], entered[destination], *times)
            for (origin, destination), times in line.setups.items()
            if origin in left and destination in entered and any(times)
        ]
        setups = np.array(rows, np.int64).reshape(-1, 4).T
        zones = ([number.get(line.zone.get(t, ""), 0) for t in ends] for ends in (entries, exits))
        entry_zone, exit_zone = (np.array(each, np.int64) for each in zones)
        unit = blocks.time_unit
        return {
            "transitions": TransitionTimes(
                entry_zone, exit_zone, walks // unit, setups[0], setups[1], setups[2:] // unit
            )
        }

    def members(self) -> Iterator[Member]:
        if self.line.has_transitions:
            yield Member(self.kind)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        if members:
            whole = self.line.message
            if whole.crossing_time:
                part.crossing_time = whole.crossing_time
            part.walks.extend(whole.walks)
            part.setups.extend(
                s for s in whole.setups if s.origin in tasks and s.destination in tasks
            )

    def statement(self, member: Member) -> str:
        whole = self.line.message
        given = {"walks": whole.walks, "setups": whole.setups, "crossings": whole.crossing_time}
        kinds = " and ".join(name for name in given if given[name])
        return f"a worker needs time for the {kinds} between tasks, and back to the first"

    @classmethod
    def leave_out(cls, line: Line) -> None:
        del line.walks[:], line.setups[:]
        line.ClearField("crossing_time")

    def _round_breaches(self, balance: Timetable, seat: Seat, order: list[str]) -> Iterator[Breach]:
        line, span, who = balance.line, balance.span, worker_at(*seat)
        for first, second in pairwise(order):
            needed, spare = line.between(first, second), span[second][0] - span[first][1]
            # Two tasks that take time and overlap break a rule of their own.
            overlap = spare < 0 < min(line.duration[first], line.duration[second])
            if spare < needed and not overlap:
                yield Breach(
                    f'{who} needs {amount(needed)} from "{first}" to "{second}", '
                    f"but has {amount(spare)}.",
                    [first, second],
                    *seat,
                    excess_time=needed - spare,
                )
        last, first = order[-1], order[0]
        needed = line.between(last, first, returning=True)
        spare = span[first][0] + balance.station_time(seat[0]) - span[last][1]
        if 0 < needed > spare:
            yield Breach(
                f'{who} needs {amount(needed)} from "{last}" back to "{first}" on the next '
                f"workpiece, but has {amount(spare)}.",
                list(dict.fromkeys([last, first])),
                *seat,
                excess_time=needed - spare,
            )
        blocks = [head for head, _ in groupby(order, lambda task: line.head.get(task, task))]
        for position, head in enumerate(blocks):
            if head in line.head and head in blocks[position + 1 :]:
                other = blocks[position + 1]
                message = f'{who} does "{other}" in the middle of {balance.block_name(head)}.'
                yield Breach(message, [head, other], *seat)


def _entry_faults(kind: str, entries: Sequence[Transition], tasks: Ids | None) -> Iterator[Fault]:
    seen = set()
    for row, each in enumerate(entries):
        pair = each.origin, each.destination
        is_timed = each.HasField("time") or each.HasField("return_time")
        in_range = 0 <= each.time <= LONGEST_TIME and 0 <= each.return_time <= LONGEST_TIME
        is_known = not tasks or (pair[0] in tasks.row and pair[1] in tasks.row)
        if pair in seen or not (is_timed and in_range and is_known):
            path, name = f"{kind}s[{row}]", f'the {kind} from "{pair[0]}" to "{pair[1]}"'
            if pair in seen:
                yield Fault(path, f"{name} is given twice. Keep one.")
            if not is_timed:
                yield Fault(f"{path}.time", f"{name} has no time. Give 0 if it takes none.")
            for field in ("time", "return_time"):
                what = f"the {field.replace('_', ' ')} of {name}"
                yield from range_faults(f"{path}.{field}", what, getattr(each, field), LONGEST_TIME)
            for field, task in zip(("origin", "destination"), pair, strict=True):
                if tasks and task not in tasks.row:
                    yield tasks.unknown(f"{path}.{field}", f"the {kind} names", task)
        seen.add(pair)
