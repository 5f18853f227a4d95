"""Makes a line infeasible by changing a few of its tasks, in each of several ways.

The `KINDS` need five places at each of the line's stations, and an ergonomic limit. The
`FLOOR_KINDS` need walks between the zones 1, 2 and 4.
"""

from collections.abc import Callable
from itertools import pairwise
from random import Random

from taktline.model.rules import TASK_RULES
from taktline.v1.line_pb2 import Line, Station, Task

Plant = Callable[[Line, list[Task], list[Station]], None]
"""Gets tasks that it may change, and the stations of the line's second half."""


def with_conflict(line: Line, kind: str, seed: int) -> Line:
    """A copy of the line with a conflict of this kind, among tasks that the seed chooses."""
    changed, random = Line(), Random(seed)
    changed.CopyFrom(line)
    tasks = _free_tasks(changed)
    random.shuffle(tasks)
    count = len(changed.stations)
    (KINDS | FLOOR_KINDS)[kind](
        changed, tasks, changed.stations[random.randrange(count // 2, count - 3) :]
    )
    return changed


def tool_too_early(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """A task needs a tool that is only upstream of its predecessors' station."""
    stations[0].tools.append("crane")
    _in_sequence(tasks[:4])
    tasks[0].eligible_stations.append(stations[2].id)
    tasks[3].tools.append("crane")


def together_and_apart(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Two tasks must be apart, and both at the station of a third."""
    line.rules.same_worker.add(tasks=_ids(tasks[:2]))
    line.rules.same_station.add(tasks=_ids(tasks[1:3]))
    line.rules.different_stations.add(tasks=_ids(tasks[0:3:2]))


def long_chain(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Three tasks in sequence share a station, and take longer than the cycle."""
    _in_sequence(_lasting(line, tasks[:3], 0.4))
    line.rules.same_station.add(tasks=_ids(tasks[0:3:2]))


def short_stretch(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Four long tasks in sequence have only three stations."""
    _in_sequence(_lasting(line, tasks[:4], 0.6))
    tasks[0].eligible_stations.append(stations[0].id)
    tasks[3].eligible_stations.append(stations[2].id)


def strained_worker(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """One worker must do three tasks whose scores pass the ergonomic limit."""
    for task in _lasting(line, tasks[:3], 0.1):
        task.ergonomic_score = 0.4 * line.ergonomic_limit
    line.rules.adjacent.add(tasks=_ids(tasks[:2]))
    line.rules.same_worker.add(tasks=_ids(tasks[1:3]))


def incompatible_zones(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """One worker must do tasks in two incompatible zones."""
    tasks[0].zone, tasks[1].zone = "roof", "floor"
    line.rules.incompatible_zones.add(zones=["roof", "floor"])
    line.rules.same_worker.add(tasks=_ids(tasks[:2]))


def busy_zone(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Three tasks share a station and a zone, and take longer than the cycle."""
    for task in _lasting(line, tasks[:3], 0.4):
        task.zone = "1"
    line.rules.same_station.add(tasks=_ids(tasks[:3]))


def busy_zone_at_a_tool(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Three long tasks in one zone need a tool that only two stations have."""
    for station in stations[0:3:2]:
        station.tools.append("crane")
    for task in _lasting(line, tasks[:3], 0.6):
        task.zone = "1"
        task.tools.append("crane")


def too_few_stations(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Three tasks must be apart, and are eligible at only two stations."""
    for task in tasks[:3]:
        task.eligible_stations.extend([stations[0].id, stations[2].id])
    for pair in ([0, 1], [1, 2], [0, 2]):
        line.rules.different_stations.add(tasks=[tasks[each].id for each in pair])


def too_few_places(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Six tasks need a worker each at one station."""
    line.rules.same_station.add(tasks=_ids(tasks[:6]))
    line.rules.different_workers.add(tasks=_ids(tasks[:6]))


def crowded_station(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Six tasks, each over half a cycle, are eligible at one station alone."""
    for task in _lasting(line, tasks[:6], 0.55):
        task.ClearField("zone")
        task.eligible_stations.append(stations[0].id)


def crossed_pairs(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Each of two pairs shares a station and waits for the other, so all four share one."""
    _in_sequence(tasks[0:3:2])
    _in_sequence(tasks[3:0:-2])
    line.rules.same_station.add(tasks=_ids(tasks[:2]))
    line.rules.same_station.add(tasks=_ids(tasks[2:4]))
    line.rules.different_stations.add(tasks=_ids(tasks[1:3]))


def apart_on_a_stretch(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Four tasks in sequence must be apart, and have only three stations."""
    _in_sequence(tasks[:4])
    tasks[0].eligible_stations.append(stations[0].id)
    tasks[3].eligible_stations.append(stations[2].id)
    line.rules.different_stations.add(tasks=_ids(tasks[:4]))


def too_few_racks(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Three tasks need a rack each, and are eligible at two stations with room for one each."""
    line.station_limits["rack"] = 1.5
    for task in _lasting(line, tasks[:3], 0.1):
        task.uses["rack"] = 1
        task.eligible_stations.extend([stations[0].id, stations[2].id])


def lone_worker(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """A new station with one place and one copy must do three tasks that outlast the cycle."""
    _at_a_new_station(line, 20.5 / 60, zones=["", "", ""])


def lone_walker(line: Line, tasks: list[Task], stations: list[Station]) -> None:
    """Three tasks at such a station fit the cycle, but not with the walks between them."""
    _at_a_new_station(line, 19 / 60, zones=["1", "2", "4"])


def _by_name(*plants: Plant) -> dict[str, Plant]:
    return {plant.__name__.replace("_", "-"): plant for plant in plants}


KINDS = _by_name(
    *(tool_too_early, together_and_apart, long_chain, short_stretch, strained_worker),
    *(incompatible_zones, busy_zone, busy_zone_at_a_tool, too_few_stations, too_few_places),
    *(crowded_station, crossed_pairs, apart_on_a_stretch, too_few_racks),
)
FLOOR_KINDS = _by_name(lone_worker, lone_walker)


def _at_a_new_station(line: Line, share: float, zones: list[str]) -> None:
    station = line.stations.add(id="booth", max_workers=1, max_copies=1)
    for number, zone in enumerate(zones, 1):
        duration = round(share * line.cycle_time, 3)
        line.tasks.add(
            id=f"booth-{number}", duration=duration, zone=zone, eligible_stations=[station.id]
        )


def _free_tasks(line: Line) -> list[Task]:
    """No task follows these and no group holds them, so new rules among them make no loop."""
    groups = (group for field in TASK_RULES for group in getattr(line.rules, field))
    tied = {task for group in groups for task in group.tasks}
    tied.update(before for task in line.tasks for before in task.predecessors)
    return [t for t in line.tasks if not (t.id in tied or t.tools or t.eligible_stations)]


def _lasting(line: Line, tasks: list[Task], share: float) -> list[Task]:
    for task in tasks:
        task.duration, task.ergonomic_score = round(share * line.cycle_time, 3), 0
        task.ClearField("proportion")
    return tasks


def _in_sequence(tasks: list[Task]) -> None:
    for before, after in pairwise(tasks):
        after.predecessors.append(before.id)


def _ids(tasks: list[Task]) -> list[str]:
    return [task.id for task in tasks]
