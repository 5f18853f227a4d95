"""A plan with a score for each of its stations, so that any stretch of it can be compared."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints
from taktline.model.problem.windows import Window


class Score(NamedTuple):
    """The quality of a plan or of some stations. Lower is better, field by field."""

    broken: int
    """How badly the stations break rules; 0 for a valid plan. See `costs.breakage`."""
    workers: int
    cost: float
    """Falls as idle time collects with fewer workers; see `costs`."""


class Scored(NamedTuple):
    """A plan and the scores of its stations."""

    plan: Plan
    stations: NDArray[np.float64]
    """For each station, the fields of its own `Score`."""

    def copy(self) -> "Scored":
        """A copy that shares no array with this plan."""
        return Scored(Plan(*(column.copy() for column in self.plan)), self.stations.copy())

    def score(self, stations: Ints | None = None) -> Score:
        """The total score of these stations, or of all."""
        rows = self.stations if stations is None else self.stations[stations]
        broken, workers, cost = rows.sum(axis=0).tolist()
        return Score(int(broken), int(workers), round(cost, 9))

    def broken_stations(self) -> NDArray[np.intp]:
        """The stations that break a rule."""
        return np.flatnonzero(self.stations[:, 0])

    def reverted(self, old: "Scored") -> "Scored":
        """This plan, with `old` restored where a station has the same blocks and is no better."""
        moved = self.plan.station != old.plan.station
        is_new = np.asarray((self.stations[:, :2] < old.stations[:, :2]).any(axis=1))
        is_new[self.plan.station[moved]] = is_new[old.plan.station[moved]] = True
        plan = self.plan.mixed(is_new[self.plan.station], old.plan)
        return Scored(plan, np.where(is_new[:, None], self.stations, old.stations))

    def pasted(self, window: Window, part: "Scored") -> "Scored":
        """This plan, with the window's stations replaced by `part`."""
        stations = self.stations.copy()
        stations[window.stations] = part.stations
        return Scored(window.pasted(part.plan, self.plan), stations)
