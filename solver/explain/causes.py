"""What, beside its rules, makes a conflict: found by easing one thing at a time."""

from typing import NamedTuple

from taktline.model.budget import Budget
from taktline.model.shrinking import shrunk
from taktline.solver.explain.members import LineMembers, LinePart
from taktline.solver.explain.trials import has_balance
from taktline.solver.explain.tuning import QUICK, SMALL_LINE
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Rule


class Causes(NamedTuple):
    """What stands in the way beside the rules."""

    timed: list[str]
    """The tasks whose durations are part of the conflict."""
    places: bool
    """Whether more places at the stations would help."""
    start: bool
    end: bool
    """Whether more stations before the first would help, and whether more after the last."""


def find_causes(members: LineMembers, part: LinePart, budget: Budget) -> Causes:
    """The causes of a conflict. Whatever a trial cannot rule out counts as one."""

    def helps(eased: Line) -> bool:
        return has_balance(eased, QUICK, budget) is not False

    def is_enough(timed: list[str]) -> bool:
        # To take a long task's time away takes its station's copies too, which eases nothing.
        variants = [timed, *[[*timed, *members.copied]] * bool(members.copied)]
        return not any(helps(_timing_only(members, part, each)) for each in variants)

    timed = [] if is_enough([]) else [task for task in part.tasks if members.line.duration[task]]
    if len(timed) > SMALL_LINE:
        likely = dict.fromkeys([*part.named, *members.line.copies_needed])
        few = [task for task in likely if members.line.duration[task]]
        timed = few if 0 < len(few) < len(timed) and is_enough(few) else timed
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
    line, kept = members.line_of(part), set(timed)
    for task in line.tasks:
        if task.id not in kept:
            task.duration = 0
            for person in line.people:
                person.durations.pop(task.id, None)
    return line


def _with_more_places(members: LineMembers, part: LinePart) -> Line:
    line = members.line_of(part)
    if not any(member.rule == Rule.RULE_REACH for member in part.members):
        del line.places[:]  # They reach everything here, and only their number counts.
    line.max_workers_per_station = len(line.tasks)
    for station in line.stations:
        station.max_workers = len(line.tasks) if members.line.listed_places[station.id] else 0
    return line


def _with_more_stations(members: LineMembers, part: LinePart, at: int) -> Line:
    line = members.line_of(part)
    stations = list(members.line.message.stations)
    places = max(members.places.values())
    del line.stations[at:]
    longest = max(members.places, key=len)  # Longer ids are new, so no task is eligible there.
    for number in range(len(line.tasks)):
        added = line.stations.add(id=f"{longest}+{number}", max_workers=places)
        added.max_copies = members.line.most_copies
    line.stations.extend(stations[at:])
    return line
