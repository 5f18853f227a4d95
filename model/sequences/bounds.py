"""Costs that no sequence can beat."""

import numpy as np

from taktline.model.problem.lists import Ints
from taktline.model.sequences.problem import Costs, Overruns, SequenceProblem


def least_costs(problem: SequenceProblem) -> Costs:
    """Each rule and each worker is taken alone, so each bound holds whatever the other cost."""
    rules = problem.spacing
    faults = sum(
        int(weight) * _least_faults(problem.cars, int(problem.counts @ marks), before, most, run)
        for most, run, weight, marks, before in zip(*rules, strict=True)
    )
    return Costs(faults, _least_overload(problem.counts, problem.overruns))


def _least_faults(cars: int, marked: int, launched: Ints, at_most: int, out_of: int) -> int:
    """The runs that end `out_of` apart do not overlap. Such a set of runs holds every marked
    workpiece but those outside it, and each of its runs takes `at_most` without a fault."""
    first_ends = max(0, out_of - 1 - len(launched)) + np.arange(out_of)
    first_ends = first_ends[first_ends < cars]
    runs = (cars - 1 - first_ends) // out_of + 1
    earlier = np.maximum(0, out_of - 1 - first_ends)
    outside = cars - (runs * out_of - earlier)
    latest_marks = np.concatenate(([0], np.cumsum(launched[::-1], dtype=np.int64)))
    inside = np.maximum(0, marked - outside) + latest_marks[earlier]
    return int(np.maximum(0, inside - runs * at_most).sum())


def _least_overload(counts: Ints, overruns: Overruns) -> int:
    """What a worker runs over in all is overload, but for the drift of each copy at the end."""
    surplus = counts @ overruns.times - overruns.copies * overruns.drifts
    return overruns.fixed + int(np.maximum(0, surplus).sum())
