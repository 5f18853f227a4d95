"""The crossover operators, which make one plan out of two."""

from random import Random

import numpy as np

from taktline.heuristics.construction.greedy import construct
from taktline.heuristics.construction.joining import common_cuts
from taktline.heuristics.genetic import tuning
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.windows import cut_window


def cross(
    problem: Problem,
    scales: CostScales,
    mother: Scored,
    father: Scored,
    random: Random,
    budget: Budget,
) -> Plan:
    """A splice where that beats both parents; otherwise the mother's start and the father's end."""
    child = splice(problem, mother, father)
    # The end of a U is not a line of its own, which construction could take up.
    if problem.u_shaped or child.score() < min(mother.score(), father.score()):
        return child.plan
    cut = random.randint(1, max(1, int(mother.plan.station.max())))
    return one_point_crossover(problem, scales, mother.plan, father.plan, cut, budget)


def splice(problem: Problem, mother: Scored, father: Scored) -> Scored:
    """Takes the better parent in each stretch where both have the same blocks, if those fit."""
    child = _spliced(mother, father)
    return (
        child if not (problem.u_shaped or problem.roster) or problem.admits(child.plan) else mother
    )


def _spliced(mother: Scored, father: Scored) -> Scored:
    cuts = common_cuts(mother.plan.station, father.plan.station, len(mother.stations)).nonzero()[0]
    broken, workers, cost = np.add.reduceat(father.stations - mother.stations, cuts[:-1]).T
    better = np.where(broken, broken, np.where(workers, workers, cost)) < 0
    from_father = np.repeat(better, np.diff(cuts))
    blocks = from_father[mother.plan.station]
    return Scored(
        father.plan.mixed(blocks, mother.plan),
        np.where(from_father[:, None], father.stations, mother.stations),
    )


def one_point_crossover(
    problem: Problem, scales: CostScales, mother: Plan, father: Plan, cut: int, budget: Budget
) -> Plan:
    """The mother's stations before the cut, and the other blocks in the father's order.

    None comes earlier than he has it, so that his stations keep their shape, and the blocks that he
    had done by the cut fill the gaps left by those that she had.
    """
    rest = cut_window(problem, mother, range(cut, problem.stations))
    if not rest.blocks.size:
        return mother
    station = father.station[rest.blocks]
    held_back = rest.problem._replace(first=np.maximum(station - cut, rest.problem.first))
    layout = new_layout(held_back, scales)
    child = construct(layout, np.argsort(station, kind="stable"), tuning.MIN_FULLNESS, budget)
    return rest.pasted(child.plan, mother) if child else mother
