"""The whole line on one screen: each station's idle time, walking, overload, uses and strain."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from taktline.model.wording import amount
from taktline.report.balance.floor import FloorStation
from taktline.report.balance.page_data import PageData
from taktline.report.charts.columns import LETTER_PIXELS, PAGE_PIXELS
from taktline.report.sequence.run import OverloadRun

LONGEST_ROW, MOST_ROWS = 160, 3
"""A row has this many stations until the rows fill a screen. A longer line gets thinner bars."""
ROOMY_STATIONS = 24
"""A line of at most this many stations has room for a figure on each bar."""
MOST_NAMED = 5
MOST_LIMITS = 3
"""So many station limits have a strip. Each station's card has them all."""
LONGEST_LABEL = 14


class Strip(NamedTuple):
    """One amount along the line."""

    name: str
    look: str
    values: dict[str, int]
    """The amount at each manned station, in ticks, by the station's id."""
    written: Callable[[int], str]
    limit: int | None = None

    @property
    def highest(self) -> list[tuple[str, int]]:
        """The stations with the highest amounts, and those amounts."""
        ranked = sorted(self.values.items(), key=lambda each: -each[1])
        return [each for each in ranked[:MOST_NAMED] if each[1]]


class Overview:
    """The strips, and the rows of stations that they run along."""

    def __init__(self, page: PageData, run: OverloadRun | None) -> None:
        stations = page.floor.stations
        self.strips = list(_strips(page, run))
        self.tops = [max(1, strip.limit or 0, *strip.values.values()) for strip in self.strips]
        """The amount that fills each strip's height."""
        count = min(MOST_ROWS, math.ceil(len(stations) / LONGEST_ROW))
        self.width = math.ceil(len(stations) / count)
        self.rows = [stations[at : at + self.width] for at in range(0, len(stations), self.width)]
        self.roomy = len(stations) <= ROOMY_STATIONS
        letters = min(LONGEST_LABEL, max(len(station.id) for station in stations)) + 3
        needed = letters * LETTER_PIXELS * self.width / PAGE_PIXELS
        # Half as many again fit a screen as fit a printed page.
        self.stride = 1 if self.roomy else 5 * math.ceil(1.5 * needed / 5)
        """The number of stations from one label to the next."""

    def summary(self, station: FloorStation) -> str:
        """A manned station's figures, in words."""
        copies = f", {station.copies} copies" if station.copies > 1 else ""
        figures = (
            f"{strip.name.lower()} {strip.written(strip.values[station.id])}"
            for strip in self.strips
        )
        return f"Station {station.id}{copies}: {', '.join(figures)}"


def _strips(page: PageData, run: OverloadRun | None) -> Iterator[Strip]:
    """The line's strips. Times are of all workers in all copies, and add up to the headline's."""
    crews, time = {each.id: each.workers for each in page.floor.manned}, page.time.with_unit
    idle = {name: sum(worker.idle for worker in crew) for name, crew in crews.items()}
    yield Strip("Idle time", "idle", idle, time)
    if page.floor.walking:
        walking = {name: sum(worker.walking for worker in crew) for name, crew in crews.items()}
        yield Strip(page.walking_name, "walk", walking, time)
    if run and run.by_worker.any():
        sums = Counter[str]()
        for (name, _), own in zip(run.workforce.seats, run.by_worker.tolist(), strict=True):
            sums[name] += own
        overload = {name: -(-sums[name] // run.bins.items) for name in crews}
        yield Strip("Overload", "overloaded", overload, time)
    uses = [page.uses(station) for station in page.floor.manned]
    for name in list(uses[0])[:MOST_LIMITS]:
        used, limits = zip(*(each[name] for each in uses), strict=True)
        limit = limits[0] if len(set(limits)) == 1 else None
        yield Strip(f"Use of {name}", "use", dict(zip(crews, used, strict=True)), amount, limit)
    strain = {name: max(worker.strain_per_cycle for worker in crew) for name, crew in crews.items()}
    if any(strain.values()):
        yield Strip("Strain", "strain", strain, page.score, page.valid.ergonomic_limit)
