"""The engine that repairs a long line that needs nearly all its places."""

from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.state.scales import CostScales, for_repair
from taktline.model.budget import Budget
from taktline.solver.engines import tuning
from taktline.solver.engines.annealing import Annealing
from taktline.solver.search.crews import is_nearly_full
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.sampling import log_uniform
from taktline.solver.search.shared_plan import SharedPlan


class FullLineRepair(Annealing):
    """Anneals the whole line at a low and nearly even temperature, until it is valid.

    The room for an excess may be hundreds of stations away. It gets there from station to station,
    as their penalties rise, and heat would only make more of it on the way.
    """

    def __init__(self, shared: SharedPlan, incumbent: Incumbent) -> None:
        super().__init__(shared, incumbent)
        is_long = shared.problem.blocks > tuning.MOST_BLOCKS_TO_PROVE
        self._is_needed = is_long and is_nearly_full(shared.problem, incumbent.bound)

    def share(self) -> float:
        is_broken = self._shared.current.score().broken
        return tuning.FULL_LINE_SHARE if is_broken and self._is_needed else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        if not self._few_are_broken():
            budget = budget.part(self._few_are_broken)
        return super().turn(random, budget)

    def _few_are_broken(self) -> bool:
        return len(self._shared.current.broken_stations()) <= tuning.FEW_BROKEN_STATIONS

    def _cooling(self, work: float, random: Random) -> Cooling:
        return even_cooling(work, random)

    def _repair_scales(self, random: Random) -> CostScales:
        usual = self._shared.scales
        if random.random() < tuning.FULL_LINE_GATHERING_CHANCE:
            return usual._replace(base_violation=usual.base_violation / tuning.SOFTNESSES[0])
        return spreading_scales(usual, random)


def even_cooling(work: float, random: Random) -> Cooling:
    """One that is cool from the start, and never so cold that an excess stops moving."""
    return Cooling(log_uniform(*tuning.FULL_LINE_HOT, random), tuning.FULL_LINE_COLD, work)


def spreading_scales(usual: CostScales, random: Random) -> CostScales:
    """Scales for a repair, with a random cost for the slightest excess."""
    softer = usual.base_violation / log_uniform(*tuning.SOFTNESSES, random)
    return for_repair(usual)._replace(base_violation=softer)
