"""How many of a station's places are worth searching. Some lines give "unlimited" as a number."""

import numpy as np

from taktline.model.problem import Problem
from taktline.solver.search import tuning


def largest_useful_crew(problem: Problem) -> int:
    """An estimate of the busiest station's crew, with headroom. It is not a bound."""
    size = np.maximum(problem.duration / problem.cycle, problem.strain / problem.strain_limit)
    open_before = np.concatenate(([0], np.cumsum(problem.places > 0)))
    choices = open_before[problem.last + 1] - open_before[problem.first]
    sites = problem.sites.sizes()
    share = size / np.where(sites > 0, np.minimum(sites, choices), choices)
    arriving = np.bincount(problem.first, share, problem.stations + 1)
    leaving = np.bincount(problem.last + 1, share, problem.stations + 1)
    groups = (problem.same_station, problem.different_workers)
    return max(
        tuning.LARGE_CREW,
        int(tuning.CREW_HEADROOM * np.cumsum(arriving - leaving).max()),
        *(int(group.sizes().max(initial=0)) for group in groups),
    )


def is_nearly_full(problem: Problem, bound: int) -> bool:
    """Whether so many workers, at least, would take nearly all the places."""
    return bool(bound >= tuning.MOST_PLACES_NEEDED * problem.places.sum())


def idle_share(problem: Problem, workers: int) -> float:
    """The idle share of so many workers' capacity, by time or by strain, whichever is less."""
    load = max(problem.duration.sum() / problem.cycle, problem.strain.sum() / problem.strain_limit)
    return 1 - float(load / workers)
