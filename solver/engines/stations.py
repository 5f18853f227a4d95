"""The engine for the second aim of fewer stations."""

from contextlib import suppress
from random import Random

import numpy as np

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem.ranges import tightened
from taktline.model.problem.windows import Window
from taktline.solver.engines import tuning
from taktline.solver.engines.aim_annealing import AimAnnealing, WindowResult
from taktline.solver.request.outdated import repaired_plan
from taktline.solver.search.sampling import log_uniform


class StationReduction(AimAnnealing):
    """Closes a station, and lets plain annealing find room for its workers at the others."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        window = self._stretch(base, tuning.CLOSING_WINDOWS, random)
        return window, self._close_one(window, base.stations[window.stations, 1], random, budget)

    def _close_one(
        self, window: Window, crews: np.ndarray, random: Random, budget: Budget
    ) -> Scored | None:
        work = self._window_work.allot(window)
        places = np.where(crews > 0, window.problem.places, 0)
        closed = min(
            np.flatnonzero(crews), key=lambda at: crews[at] * random.uniform(*tuning.CLOSING_NOISE)
        )
        places[closed] = 0
        sites = window.problem.sites.renumbered(np.where(places > 0, np.arange(len(places)), -1))
        without_site = (sites.sizes() == 0) & (window.problem.sites.sizes() > 0)
        if places.sum() * window.problem.most_copies < crews.sum() or without_site.any():
            return None
        with suppress(InfeasibleError):
            problem = tightened(window.problem._replace(places=places, sites=sites))
            layout = new_layout(problem, self._ranked.scales, random.getrandbits(32))
            cooling = Cooling(HOT * log_uniform(*tuning.CLOSING_TEMPERATURES, random), COLD, work)
            plan = repaired_plan(problem, window.plan)
            return anneal(layout, plan, cooling, budget, enough=int(crews.sum()))
        return None
