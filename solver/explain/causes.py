"""What, beside its rules, makes a conflict: found by easing one thing at a time."""

from typing import NamedTuple

from taktline.model.budget import Budget
from taktline.model.shrinking import shrunk
from taktline.solver.explain.members import LineMembers, LinePart
from taktline.solver.explain.trials import has_balance
from taktline.solver.explain.tuning import QUICK, SMALL_LINE
from taktline.v1.line_pb2 import Line


class Causes(NamedTuple):
    """What stands in the way beside the rules."""

    timed: list[str]
    """The tasks whose durations do."""
    places: bool
    """Whether more places at the stations would help."""
    start: bool
    end: bool
    """Whether more stations before the first would help, and whether more after the last."""


def find_causes(members: LineMembers, part: LinePart, budget: Budget) -> Causes:
    """Where a trial settles nothing, the thing counts as a cause, which costs only a clause."""

    def helps(eased: Line) -> bool:
        return has_balance(eased, QUICK, budget) is not False

    def is_enough(timed: list[str]) -> bool:
        return not helps(_timing_only(members, part, timed))

    timed = [] if is_enough([]) else [task for task in part.tasks if members.line.duration[task]]
    if 1 < len(timed) <= SMALL_LINE:
        timed = shrunk(timed, is_enough, budget.stopped)
    return Causes(
        timed=timed,
        places=helps(_with_more_places(members, part)),
        start=bool(members.line.listed_places) and helps(_with_more_stations(members, part, at=0)),
        end=bool(members.line.listed_places)
        and helps(_with_more_stations(members, part, at=len(members.line.listed_places))),
    )


def _timing_only(members: LineMembers, part: LinePart, timed: list[str]) -> Line:
    line = members.line_of(part)
    for task in line.tasks:
        if task.id not in timed:
            task.duration = 0
    return line


def _with_more_places(members: LineMembers, part: LinePart) -> Line:
    line = members.line_of(part)
    line.max_workers_per_station = len(line.tasks)
    for station in line.stations:
        station.max_workers = len(line.tasks) if members.line.listed_places[station.id] else 0
    return line


def _with_more_stations(members: LineMembers, part: LinePart, at: int) -> Line:
    line = members.line_of(part)
    stations = list(members.line.message.stations)
    del line.stations[at:]
    for _ in line.tasks:
        # No station of a line has an empty id, so no task is eligible for these.
        line.stations.add(max_workers=max(members.line.listed_places.values()))
    line.stations.extend(stations[at:])
    return line
