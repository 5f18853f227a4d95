"""Fills in what follows from a balance without any search: workers from names, and legs."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from taktline.model.problem.matching import UNMATCHED, cheapest_matching
from taktline.model.rules.reach import Reach
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Assignment


def number_the_people(line: ValidLine, assignments: Collection[Assignment]) -> None:
    """Gives each task that has people and no worker the number of those people at its station.

    People who have none get one in the order listed, or a named place that reaches their tasks.
    """
    stations = defaultdict[str, dict[frozenset[str], list[Assignment]]](lambda: defaultdict(list))
    for each in assignments if line.message.people else ():
        if each.people:
            stations[each.station][frozenset(each.people)].append(each)
    reach = Reach(line)
    for teams in stations.values():
        numbers = {team: max(each.worker for each in own) for team, own in teams.items()}
        new = [team for team, number in numbers.items() if not number]
        highest = max(len(teams), len(line.message.places))
        free = [number for number in range(1, highest + 1) if number not in numbers.values()]
        chosen = list(range(len(new)))
        if new and line.message.places:
            unreached = [
                [sum(n - 1 not in reach.places_for(a.task) for a in teams[team]) for n in free]
                for team in new
            ]
            chosen = cheapest_matching(np.array(unreached, np.float64)).tolist()
        numbers.update(
            (team, free[k]) for team, k in zip(new, chosen, strict=True) if k != UNMATCHED
        )
        for team, own in teams.items():
            for each in own:
                each.worker = each.worker or numbers[team]


def turn_back(line: ValidLine, given: dict[str, Assignment]) -> None:
    """On a U with no task on the way back, puts those there that the order of stations forces."""
    if not line.message.u_shaped or any(each.return_leg for each in given.values()):
        return
    following, late = defaultdict(list), []
    for before, after in line.precedences:
        following[before].append(after)
        if before in given and after in given:
            there, here = (line.position(given[task].station) or 0 for task in (before, after))
            late += [after] * (there > here)
    for group in [*line.chains, *(each.tasks[:] for each in line.message.rules.simultaneous)]:
        for task in group:
            following[task] += group
    seen = set(late)
    for task in (late := list(dict.fromkeys(late))):
        late += [other for other in dict.fromkeys(following[task]) if other not in seen]
        seen.update(following[task])
        if task in given:
            given[task].return_leg = True
