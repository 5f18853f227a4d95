"""Where the overload comes from, and the helpers that it takes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from taktline.model.problem.lists import Ints
from taktline.report.balance.page_data import PageData
from taktline.report.charts.bins import Bins
from taktline.report.charts.outline import outline
from taktline.report.numerals import round_values
from taktline.report.sections.headline import KeyFigure
from taktline.report.sequence.causes import causes
from taktline.report.sequence.run import OverloadRun

MOST_RANKED = 10
USUAL_SHARE = 0.95
"""The share of the cycles that a plant staffs helpers for. It stops the line in the rest."""


class Rankings:
    """The workpieces, the options and the workers with the most overload."""

    def __init__(self, page: PageData, run: OverloadRun) -> None:
        self.cars, self.workers = _largest(run.by_car), _largest(run.by_worker)
        """The workpieces' positions in the sequence, and the workers' rows in the workforce."""
        self.total = int(run.by_worker.sum())
        self.own = int(run.own_by_car.sum())
        found = causes(page.valid, run)
        self.causes, self.lesser = found[:MOST_RANKED], found[MOST_RANKED:]
        self.unexplained = max(0, round(self.total - sum(cause.overload for cause in found)))


class Stretch(NamedTuple):
    """Stations in a row, with the helpers that they would need for themselves."""

    stations: list[str]
    overload: int
    busy: float
    """The share of the cycles in which the stretch needs a helper."""
    usual: int
    most: int
    at_peak: int
    """The stretch's helpers in the cycle in which the whole line needs most."""


class Helpers:
    """The helpers at once: their chart over the cycles, and their table along the line."""

    def __init__(self, run: OverloadRun) -> None:
        self._run = run
        staffing = run.staffing
        at_once, pooled = staffing.at_once, staffing.pooled
        self.full = staffing.full
        self._counted = staffing.full or slice(None)
        self.peak = int(at_once.argmax())
        self.most, self.usual = int(at_once.max()), self._usual(at_once)
        self._most_pooled = int(pooled.max())
        self.bins = Bins(len(at_once))
        self.grid = round_values(0, self.most, 5)
        self.bars = outline(self.bins.most(at_once), self.most)
        self.pooled_bars = outline(self.bins.most(pooled), self.most)

    def figures(self) -> Iterator[KeyFigure]:
        """The number of helpers that are needed, by three measures."""
        yield KeyFigure("Most at once", f"{self.most:,}", f"first in cycle {self.peak + 1:,}")
        cycles = "the cycles with the line full" if self.full else "all cycles"
        yield KeyFigure("Usually enough", f"{self.usual:,}", f"in {USUAL_SHARE:.0%} of {cycles}")
        shared = "if they could share a cycle's work freely"
        yield KeyFigure("Most at once, pooled", f"{self._most_pooled:,}", shared)

    def stretches(self) -> Iterator[Stretch]:
        """The stretches of stations with their helpers, in line order."""
        staffing = self._run.staffing
        for row, stations in enumerate(staffing.stretches):
            needed = staffing.needed[row]
            yield Stretch(
                stations,
                overload=int(self._run.by_worker[staffing.stretch_of == row].sum()),
                busy=float(np.mean(needed[self._counted] > 0)),
                usual=self._usual(needed),
                most=int(needed.max()),
                at_peak=int(needed[self.peak]),
            )

    def _usual(self, needed: Ints) -> int:
        return int(np.quantile(needed[self._counted], USUAL_SHARE, method="inverted_cdf"))


def _largest(amounts: Ints) -> list[int]:
    rows = np.argsort(-amounts, kind="stable")[:MOST_RANKED].tolist()
    return [row for row in rows if amounts[row]]
