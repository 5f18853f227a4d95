"""Makes long lines of short ones."""

from copy import copy

from taktline import Line, Solution


def repeated(line: Line, solution: Solution, times: int) -> tuple[Line, Solution]:
    """A floor so many times in a row, with its balance."""
    long_line, given = copy(line), Solution(cycle_time=solution.cycle_time)
    del long_line.tasks[:], long_line.stations[:], long_line.rules.simultaneous[:]
    for turn in range(times):
        part, named = copy(line), f"{turn}-{{}}".format
        for station in part.stations:
            station.id = named(station.id)
        for task in part.tasks:
            task.id = named(task.id)
        for ids in (
            *(ids for task in part.tasks for ids in (task.predecessors, task.eligible_stations)),
            *(group.tasks for group in part.rules.simultaneous),
        ):
            ids[:] = list(map(named, ids))
        long_line.stations.extend(part.stations)
        long_line.tasks.extend(part.tasks)
        long_line.rules.simultaneous.extend(part.rules.simultaneous)
        for placed in map(copy, solution.balance.assignments):
            placed.task, placed.station = named(placed.task), named(placed.station)
            given.balance.assignments.append(placed)
    return long_line, given


def stations_only(solution: Solution) -> Solution:
    """The balance with nothing but tasks and stations, in an order that says nothing."""
    given = Solution()
    for placed in sorted(solution.balance.assignments, key=lambda each: each.task):
        given.balance.assignments.add(task=placed.task, station=placed.station)
    return given
