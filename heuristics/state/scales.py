"""The figures that turn loads into costs, derived from the structure of a line."""

from typing import NamedTuple

from taktline.heuristics.state import tuning
from taktline.model.problem import Problem


class CostScales(NamedTuple):
    """The factors of the cost function.

    A window is searched at the scales of its whole line, so that their scores compare.
    """

    cycle: int
    strain_limit: int
    per_time: float
    per_strain: float
    """These are the inverses of the cycle and of the strain limit."""
    strain_weight: float
    """How far strain, and not time, decides how full a worker is."""
    base_violation: float
    """What the slightest excess costs, at a penalty of 1."""
    fullness_bonus: float = tuning.FULLNESS_BONUS
    """Half of what a full worker costs less than a nearly idle one."""
    worker_weight: float = 1.0
    """A factor on all that workers cost. At 0, only the violations and the transitions count."""
    transition_cost: float = tuning.TRANSITION_COST
    """The cost of a whole cycle of walks and setups."""
    load_cost: float = 0.0
    """The cost of a unit of load, where the same blocks can make more of it or less."""
    scatter_cost: float = 0.0
    """The cost of a unit of `scatter`. It only guides moves, and is no part of a score."""


def scales_for(problem: Problem) -> CostScales:
    """The scales that suit the problem's limits and the size of its blocks."""
    by_time = int(problem.duration.sum()) / problem.cycle
    by_strain = int(problem.strain.sum()) / problem.strain_limit
    lead = (by_strain - by_time) / max(by_time, by_strain, 1e-9)
    block_size = max(by_time, by_strain) / problem.blocks
    least, most = tuning.BASE_VIOLATION_RANGE
    return CostScales(
        cycle=problem.cycle,
        strain_limit=problem.strain_limit,
        per_time=1 / problem.cycle,
        per_strain=1 / problem.strain_limit,
        strain_weight=min(max(0.5 + tuning.STRAIN_WEIGHT_SLOPE * lead, 0.0), 1.0),
        base_violation=min(max(tuning.BASE_VIOLATION_FACTOR * block_size**3, least), most),
        load_cost=tuning.LOAD_COST / problem.cycle if problem.roster or problem.spread else 0.0,
    )


def for_repair(scales: CostScales) -> CostScales:
    """Scales that take any worker for free, and let a violation spread out over many."""
    softer = scales.base_violation / tuning.SOFT_VIOLATION_DIVISOR
    return scales._replace(base_violation=softer, worker_weight=0.0)
