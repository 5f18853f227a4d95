"""The engine that repairs a long line that needs nearly all its places."""

from functools import cached_property
from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import PENALTY_RISE
from taktline.heuristics.annealing.workers import Sweeps
from taktline.heuristics.state.scales import CostScales, for_repair
from taktline.model.budget import Budget
from taktline.model.problem import Problem
from taktline.solver.engines import tuning
from taktline.solver.engines.annealing import Annealing
from taktline.solver.search.crews import idle_share, is_nearly_full
from taktline.solver.search.sampling import log_uniform
from taktline.v1.solution_pb2 import Engine


class FullLineRepair(Annealing):
    """Anneals the whole line at a low and nearly even temperature, until it is valid.

    The room for an excess may be hundreds of stations away. It gets there from station to station,
    as their penalties rise, and heat would only make more of it on the way.
    """

    name = Engine.ENGINE_FULL_LINE_REPAIR

    @cached_property
    def _is_needed(self) -> bool:
        problem, bound = self._shared.problem, self._incumbent.bound
        return problem.blocks > tuning.MOST_BLOCKS_TO_PROVE and is_nearly_full(problem, bound)

    def share(self) -> float:
        return tuning.FULL_LINE_SHARE if self._is_needed and not self._is_valid() else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        if not self._few_are_broken():
            budget = budget.part(self._few_are_broken)
        return super().turn(random, budget)

    def _few_are_broken(self) -> bool:
        return len(self._shared.current.broken_stations()) <= tuning.FEW_BROKEN_STATIONS

    def _cooling(self, work: float, random: Random) -> Cooling:
        return even_cooling(work, heat_factor(self._shared.problem), random)

    def _repair_scales(self, random: Random) -> CostScales:
        usual, heat = self._shared.scales, heat_factor(self._shared.problem)
        if heat == 1 and random.random() < tuning.FULL_LINE_GATHERING_CHANCE:
            return usual._replace(base_violation=usual.base_violation / tuning.GATHERING_SOFTNESS)
        return spreading_scales(usual, random, heat)

    def _repair_sweeps(self) -> Sweeps:
        return repair_sweeps(self._shared.problem)


def repair_sweeps(problem: Problem) -> Sweeps:
    """Penalties rise the more slowly the less is idle, since an excess has further to go.

    Exchanges are chosen by the loads, which say too little where there are walks.
    """
    return Sweeps(
        tuning.TRIES_PER_FOCUS / _idle_places(problem),
        0.0 if problem.transitions else tuning.REPAIR_EXCHANGE_SHARE,
        PENALTY_RISE ** heat_factor(problem),
    )


def heat_factor(problem: Problem) -> float:
    """A factor on a repair's heat and softness, which is below 1 where hardly any time is idle.

    Both scatter the loads, and only idle time can take that up again.
    """
    return min(_idle_places(problem) / tuning.AMPLE_IDLE, 1.0)


def _idle_places(problem: Problem) -> float:
    """The idle share of the time at all places, but no less than gives the least heat."""
    idle = idle_share(problem, int(problem.places.sum()))
    return max(idle, tuning.LEAST_HEAT_FACTOR * tuning.AMPLE_IDLE)


def even_cooling(work: float, heat: float, random: Random) -> Cooling:
    """A cooling that is mild from the start, and never so cold that an excess stops moving."""
    hot = log_uniform(*tuning.FULL_LINE_HOT, random)
    return Cooling(heat * hot, heat * tuning.FULL_LINE_COLD, work)


def spreading_scales(usual: CostScales, random: Random, heat: float = 1.0) -> CostScales:
    """Scales for a repair, with a random cost for the slightest excess."""
    softness = heat * log_uniform(*tuning.SOFTNESSES, random)
    return for_repair(usual)._replace(base_violation=usual.base_violation / softness)
