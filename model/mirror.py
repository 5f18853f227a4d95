"""A line read from its end. Whatever works forward then works backward too."""

import numpy as np

from taktline.model.lists import Lists
from taktline.model.problem import Plan, Problem


def mirrored(problem: Problem) -> Problem:
    """The problem with its blocks, its stations and time itself reversed."""
    backward = np.arange(problem.blocks - 1, -1, -1)
    final = problem.stations - 1

    def flipped(lists: Lists, highest: int = problem.blocks - 1) -> Lists:
        return Lists.sized(lists.sizes()[::-1], highest - lists.items[::-1])

    return problem._replace(
        places=problem.places[::-1].copy(),
        duration=problem.duration[backward],
        strain=problem.strain[backward],
        predecessors=flipped(problem.successors),
        successors=flipped(problem.predecessors),
        zones=problem.zones.take(backward),
        first=final - problem.last[backward],
        last=final - problem.first[backward],
        sites=flipped(problem.sites, final),
        same_worker=flipped(problem.same_worker),
        same_station=flipped(problem.same_station),
        different_workers=flipped(problem.different_workers),
        different_stations=flipped(problem.different_stations),
    )


def mirrored_plan(problem: Problem, plan: Plan) -> Plan:
    """A plan of `problem` as a plan of its mirror image. Each station's work begins at 0."""
    end = plan.start + problem.duration
    finish = np.zeros(problem.stations, np.int64)
    np.maximum.at(finish, plan.station, end)
    return Plan(
        station=(problem.stations - 1 - plan.station)[::-1].copy(),
        worker=plan.worker[::-1].copy(),
        start=(finish[plan.station] - end)[::-1].copy(),
    )
