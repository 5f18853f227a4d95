"""Branch and bound over all sequences of a small book, a workpiece at a time."""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.kernels.decorators import entry, inlined
from taktline.heuristics.state.overload import carried_over
from taktline.heuristics.state.tuning import EFFORT_PER_WORK, SLICE_WORK
from taktline.model.budget import Budget
from taktline.model.problem.lists import Ints
from taktline.model.sequences.problem import Costs, Overruns, SequenceProblem, SpacingRules

_NONE = -1


class _Tree(NamedTuple):
    """The branch that is being searched. Row `depth + 1` holds what that position adds up to."""

    kinds: Ints
    """For each position, the kind that is being tried there."""
    left: Ints
    costs: Ints
    marks: Ints
    """By row and rule, the marks so far. The rows of the launched workpieces come first."""
    lateness: Ints
    best: Ints
    best_costs: Ints
    depth: Ints


def enumerate_sequences(
    problem: SequenceProblem, best: Ints, costs: Costs, budget: Budget
) -> tuple[Ints, bool]:
    """A sequence that is no worse than the one given, and whether it is proven best."""
    rules, overruns, cars = problem.spacing, problem.overruns, problem.cars
    marks = np.zeros((rules.launched.shape[1] + cars + 1, len(rules.out_of)), np.int64)
    marks[1 : len(marks) - cars] = np.cumsum(rules.launched.T, axis=0)
    tree = _Tree(
        kinds=np.full(cars, _NONE),
        left=problem.counts.copy(),
        costs=np.zeros((cars + 1, 2), np.int64),
        marks=marks,
        lateness=np.zeros((cars, len(overruns.drifts)), np.int64),
        best=best.copy(),
        best_costs=np.array([costs.faults, costs.overload - overruns.fixed]),
        depth=np.zeros(1, np.int64),
    )
    node_work = (1 + (len(overruns.drifts) + len(rules.out_of)) / 8) / EFFORT_PER_WORK
    while tree.depth[0] >= 0 and not budget.stopped():
        budget.spend(node_work * _branch(tree, rules, overruns, 1 + int(SLICE_WORK / node_work)))
    return tree.best, bool(tree.depth[0] < 0)


@entry
def _branch(tree: _Tree, rules: SpacingRules, overruns: Overruns, most_nodes: int) -> int:
    """Goes on with the search where it stopped, and returns how many nodes it tried."""
    depth, nodes = tree.depth[0], 0
    while depth >= 0 and nodes < most_nodes:
        nodes += 1
        if not _next_kind(tree, depth):
            depth -= 1
            continue
        faults = tree.costs[depth, 0] + _added_faults(tree, rules, depth)
        overload = tree.costs[depth, 1] + _added_overload(tree, overruns, depth)
        if (faults, overload) >= (tree.best_costs[0], tree.best_costs[1]):
            continue
        if depth + 1 < len(tree.kinds):
            depth += 1
            tree.costs[depth, 0], tree.costs[depth, 1] = faults, overload
            continue
        tree.best_costs[0], tree.best_costs[1] = faults, overload
        for position in range(len(tree.kinds)):
            tree.best[position] = tree.kinds[position]
    tree.depth[0] = depth
    return nodes


@inlined
def _next_kind(tree: _Tree, position: int) -> bool:
    """Puts the next kind that is left at the position. False if there is none."""
    tried, tree.kinds[position] = tree.kinds[position], _NONE
    if tried != _NONE:
        tree.left[tried] += 1
    for kind in range(tried + 1, len(tree.left)):
        if tree.left[kind]:
            tree.kinds[position] = kind
            tree.left[kind] -= 1
            return True
    return False


@inlined
def _added_faults(tree: _Tree, rules: SpacingRules, position: int) -> int:
    row, faults = rules.launched.shape[1] + position + 1, 0
    for rule in range(len(rules.out_of)):
        tree.marks[row, rule] = tree.marks[row - 1, rule] + rules.marks[rule, tree.kinds[position]]
        if row >= rules.out_of[rule]:
            count = tree.marks[row, rule] - tree.marks[row - rules.out_of[rule], rule]
            faults += rules.weights[rule] * max(0, count - rules.at_most[rule])
    return faults


@inlined
def _added_overload(tree: _Tree, overruns: Overruns, position: int) -> int:
    overload = 0
    for worker in range(len(overruns.drifts)):
        previous = position - overruns.copies[worker]
        late = tree.lateness[previous, worker] if previous >= 0 else 0
        overrun = late + overruns.times[tree.kinds[position], worker]
        tree.lateness[position, worker], own = carried_over(overrun, overruns.drifts[worker])
        overload += own
    return overload
