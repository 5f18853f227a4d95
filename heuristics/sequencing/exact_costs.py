"""The costs of a whole sequence, unrounded, as the search ranks it."""

import numpy as np

from taktline.heuristics.kernels.decorators import entry
from taktline.heuristics.state.overload import carried_over
from taktline.model.problem.lists import Ints
from taktline.model.sequences.problem import Costs, Overruns, SequenceProblem, SpacingRules


def costs_of(problem: SequenceProblem, sequence: Ints) -> Costs:
    """The sequence's spacing faults and overload."""
    return Costs(_faults(problem.spacing, sequence), overload_of(problem.overruns, sequence))


def overload_of(overruns: Overruns, sequence: Ints) -> int:
    """The sequence's overload, in ticks."""
    lateness = np.zeros((overruns.copies.max(initial=1), len(overruns.copies)), np.int64)
    return overruns.fixed + _overload(overruns, sequence, lateness)


@entry
def _faults(rules: SpacingRules, sequence: Ints) -> int:
    total, launched = 0, rules.launched.shape[1]
    for rule in range(len(rules.out_of)):
        size, count = rules.out_of[rule], 0
        for end in range(-launched, len(sequence)):
            for at, sign in ((end, 1), (end - size, -1)):
                if at >= 0:
                    count += sign * int(rules.marks[rule, sequence[at]])
                elif at >= -launched:
                    count += sign * int(rules.launched[rule, at])
            if end >= 0 and end + launched + 1 >= size:
                total += rules.weights[rule] * max(0, count - rules.at_most[rule])
    return total


@entry
def _overload(overruns: Overruns, sequence: Ints, lateness: Ints) -> int:
    total = begin = 0
    while begin < len(overruns.copies):
        copies, end = overruns.copies[begin], begin
        while end < len(overruns.copies) and overruns.copies[end] == copies:
            end += 1
        drifts = overruns.drifts[begin:end]
        for position, kind in enumerate(sequence):
            late, times = lateness[position % copies, begin:end], overruns.times[kind, begin:end]
            for worker in range(len(late)):
                late[worker], overload = carried_over(late[worker] + times[worker], drifts[worker])
                total += overload
        begin = end
    return total
