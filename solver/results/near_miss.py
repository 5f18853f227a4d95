"""The nearest miss of a search that found no balance, as the checker sees it."""

from taktline.model.checker import Checker, violation
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.v1.solution_pb2 import Balance, NearMiss, OverfullStation, Solution


def judged_near_miss(line: ValidLine, broken: Balance) -> NearMiss:
    """The assignments, with all that they break. The search's own view of that is not used."""
    timetable = Timetable(line, Solution(balance=broken))
    near_miss = NearMiss(assignments=broken.assignments, workers=timetable.workers)
    overfull: dict[str, OverfullStation] = {}
    for rule, breach in Checker(line).breaches(timetable):
        if not breach.tasks:
            continue  # It only says that the list of its rule is cut short.
        name = breach.station or timetable.seat[breach.tasks[0]][0]
        station = overfull.setdefault(name, OverfullStation(station=name))
        station.excess_time = max(station.excess_time, number(breach.excess_time))
        station.excess_strain = max(station.excess_strain, number(breach.excess_strain))
        station.excess_uses.update({k: number(v) for k, v in breach.excess_uses.items()})
        station.violations.append(violation(rule, breach))
    near_miss.stations.extend(overfull[name] for name in timetable.position if name in overfull)
    return near_miss
