"""Partition crossover, for lines whose stations are alike and can come in any order.

Two plans fall into *parts*: sets of blocks that fill whole stations in both. A child takes each
part from either parent, as long as precedence leaves its stations some order. With few blocks to a
station, even unrelated plans fall into many parts, and each is better in some.
"""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.genetic import tuning
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.state.layout import Floats
from taktline.heuristics.state.scored import Scored
from taktline.model.problem import Problem
from taktline.model.problem.lists import Ints, Lists

UNSEEN, ON_PATH, ORDERED = range(3)


class _Parents(NamedTuple):
    """The father's stations are numbered on from the mother's. A part has the number of one."""

    station: Ints
    """The blocks' stations, by `[parent, block]`."""
    waits_for: Lists
    """For each station, the predecessors of its blocks."""
    part: Ints
    """For each station, the number of its part."""
    loss: Floats
    from_father: Ints
    """For each part: how much worse the father is, and in which trial his was taken, or 0."""
    state: Ints
    path: Ints
    cursor: Ints
    order: Ints
    """These four arrays serve the depth-first search of the child's stations."""


def partition_crossover(problem: Problem, mother: Scored, father: Scored) -> Scored:
    """The mother, with those parts of the father that make her better."""
    count = problem.stations
    station = np.array([mother.plan.station, father.plan.station + count])
    rows = np.concatenate((mother.stations, father.stations))
    links = problem.predecessors
    waits_for = Lists.grouped(
        station[:, links.owners()].ravel(), np.tile(links.items, 2), 2 * count
    )
    part, *others = np.zeros((6, 2 * count), np.int64)
    parents = _Parents(station, waits_for, part, np.zeros(2 * count), *others)
    scores = np.repeat([-1.0, 1.0], count) * (rows @ tuning.SCORE_WEIGHTS)
    order = parents.order[: _choose(parents, scores)]

    if len(order) > count:
        return mother
    place = np.zeros(2 * count, np.int64)
    place[order] = np.arange(len(order)) * count // len(order)
    from_father = parents.from_father[part[station[0]]] > 0
    plan = father.plan.mixed(from_father, mother.plan)
    plan = plan._replace(station=place[np.where(from_father, station[1], station[0])])
    if ((plan.station < problem.first) | (plan.station > problem.last)).any():
        return mother
    if problem.roster and not problem.admits(plan):
        return mother
    child = Scored(plan, np.zeros_like(mother.stations))
    child.stations[place[order]] = rows[order]
    return child


@entry
def _choose(parents: _Parents, scores: Floats) -> int:
    """Tries the father's best parts, one in each trial. Returns the stations in `order`."""
    _find_parts(parents)
    for station, part in enumerate(parents.part):
        parents.loss[part] += scores[station]
    for trial in range(1, tuning.MOST_PARTS + 1):
        best = 0
        for part in range(len(scores)):
            is_open = not parents.from_father[part]
            if is_open and (parents.from_father[best] or parents.loss[part] < parents.loss[best]):
                best = part
        if parents.from_father[best] or parents.loss[best] > -tuning.LEAST_GAIN:
            break
        _try_part(parents, best, trial)
    return _order_stations(parents)


@kernel
def _find_parts(parents: _Parents) -> None:
    part = parents.part
    for station in range(len(part)):
        part[station] = station
    for block in range(parents.station.shape[1]):
        part[_root(part, parents.station[1, block])] = _root(part, parents.station[0, block])
    for station in range(len(part)):
        part[station] = _root(part, station)


@inlined
def _root(part: Ints, station: int) -> int:
    while part[station] != station:
        part[station] = part[part[station]]
        station = part[station]
    return station


@kernel
def _try_part(parents: _Parents, first: int, trial: int) -> None:
    """Takes a part, and those that it takes to order the stations, unless they undo its gain."""
    part, loss = first, 0.0
    while part >= 0 and loss + parents.loss[part] < 0:
        parents.from_father[part], loss = trial, loss + parents.loss[part]
        circle = -_order_stations(parents)
        if circle < 0:
            return
        part = -1
        for station in parents.order[:circle]:
            other = parents.part[station]
            is_better = part < 0 or parents.loss[other] < parents.loss[part]
            if not parents.from_father[other] and is_better:
                part = other
    for part in range(len(parents.loss)):
        if parents.from_father[part] == trial:
            parents.from_father[part] = 0
    parents.loss[first] = 0.0


@inlined
def _station_of(parents: _Parents, block: int) -> int:
    from_father = parents.from_father[parents.part[parents.station[0, block]]] > 0
    return int(parents.station[int(from_father), block])


@kernel
def _order_stations(parents: _Parents) -> int:
    """Puts the child's stations in `order`, and counts them.

    If some wait for each other in a circle, it lists those, and returns their count negated.
    """
    state, path, cursor, waits_for = parents.state, parents.path, parents.cursor, parents.waits_for
    for station in range(len(state)):
        state[station], cursor[station] = UNSEEN, waits_for.starts[station]
    ordered = 0
    for block in range(parents.station.shape[1]):
        path[0] = _station_of(parents, block)
        depth = 0 if state[path[0]] == UNSEEN else -1
        while depth >= 0:
            station = path[depth]
            state[station] = ON_PATH
            if cursor[station] == waits_for.starts[station + 1]:
                state[station], parents.order[ordered] = ORDERED, station
                ordered, depth = ordered + 1, depth - 1
                continue
            earlier = _station_of(parents, waits_for.items[cursor[station]])
            cursor[station] += 1
            if state[earlier] == UNSEEN:
                depth += 1
                path[depth] = earlier
            elif state[earlier] == ON_PATH and earlier != station:
                return -_list_circle(parents, depth, earlier)
    return ordered


@inlined
def _list_circle(parents: _Parents, depth: int, first: int) -> int:
    for count in range(depth + 1):
        parents.order[count] = parents.path[depth - count]
        if parents.order[count] == first:
            break
    return count + 1
