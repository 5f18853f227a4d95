"""The decisions of the CP-SAT model, and the way from their values back to a plan."""

from collections.abc import Callable, Iterator

import numpy as np

from taktline.exact.cpsat.formula import (
    UNBOUNDED,
    AbandonedError,
    Formula,
    Literal,
    Terms,
    Variable,
)
from taktline.model.problem import Plan, Problem

Choices = dict[int, Literal]
"""For each block that may be chosen, whether it is."""


class Variables:
    """All stations share one time axis, on which each has a stretch of `cycle + 1`.

    So one inequality states a precedence, and one `no_overlap` guards a zone along the whole line.
    The spare unit between stations keeps even blocks of length 0 in their order.
    """

    def __init__(self, formula: Formula, problem: Problem, hint: Plan) -> None:
        self.problem = problem
        self.duration: list[int] = problem.duration.tolist()
        self.places: list[int] = problem.places.tolist()
        self.cycle = min(problem.cycle, max(1, sum(self.duration)))
        """No station has a use for more time than all the work takes."""
        self.stride = self.cycle + 1
        self.scheduled = max(self.places, default=0) > 1
        """A lone worker can do any load that fits, block after block, and needs no start times."""
        if self.scheduled and self.stride * problem.stations >= UNBOUNDED:
            raise AbandonedError

        self.at: list[dict[int, Literal]] = []
        """For each block and each station that may take it, whether it is there."""
        self.hosts: list[Choices] = [{} for _ in self.places]
        """The same literals, by station."""
        self.does: list[list[Choices]] = [[{} for _ in range(room)] for room in self.places]
        """For each station and each of its workers, their blocks."""
        self.station: list[Variable] = []
        self.numbered: list[list[Literal]] = []
        """For each block and each number, whether a worker of a crew with that number does it."""
        self.start: list[Variable] = []
        self.moment: list[Variable] = []
        """A block's start within its station's cycle, and on the shared axis."""

        hints = zip(*(column.tolist() for column in hint[:3]), strict=True)
        for block, (stations, hinted) in enumerate(zip(_options(problem), hints, strict=True)):
            self._add_block(formula, block, stations, *hinted)
        self.in_use = [
            [formula.any_of(list(blocks.values())) for blocks in crew] for crew in self.does
        ]
        """For each station and each of its workers, whether they have a block."""

    def load(self, blocks: Choices) -> Terms:
        """The time that those of the blocks take which are chosen."""
        return {chosen: self.duration[block] for block, chosen in blocks.items()}

    def plan(self, value: Callable[[Variable], int]) -> Plan:
        """The plan that a solution stands for."""
        stations = [value(station) for station in self.station]
        workers, starts = [], []
        lone_clock = [0] * len(self.places)
        for block, station in enumerate(stations):
            if self.places[station] > 1:
                workers.append([value(flag) for flag in self.numbered[block]].index(1))
                starts.append(value(self.start[block]))
            else:
                workers.append(0)
                starts.append(lone_clock[station])
                lone_clock[station] += self.duration[block]
        return self.problem.plan(
            *(np.array(column, np.int64) for column in (stations, workers, starts))
        )

    def _add_block(
        self, formula: Formula, block: int, options: list[int], here: int, who: int, when: int
    ) -> None:
        """`here`, `who` and `when` are the hint's station, worker and start."""
        at = {station: formula.flag(station == here) for station in options}
        by_number: dict[int, list[Literal]] = {}
        for station, there in at.items():
            self.hosts[station][block] = there
            if self.places[station] == 1:
                self.does[station][0][block] = there
                continue
            for worker, blocks in enumerate(self.does[station]):
                blocks[block] = formula.flag(station == here and worker == who)
                by_number.setdefault(worker, []).append(blocks[block])
        self.at.append(at)
        self.numbered.append([formula.any_of(flags) for flags in by_number.values()])

        first, last = (options[0], options[-1]) if options else (0, 0)
        self.station.append(formula.integer(first, last, here))
        if self.scheduled:
            latest = max(0, self.cycle - self.duration[block])
            self.start.append(formula.integer(0, latest, when))
            moment = here * self.stride + min(when, latest)
            self.moment.append(
                formula.integer(first * self.stride, last * self.stride + latest, moment)
            )


def size(problem: Problem) -> int:
    """How many literals place a block with a worker: the measure of a model's size."""
    places_before = np.concatenate(([0], np.cumsum(problem.places)))
    anywhere = (problem.sites.sizes() == 0) & (problem.first <= problem.last)
    ranges = places_before[problem.last[anywhere] + 1] - places_before[problem.first[anywhere]]
    sites, blocks = problem.sites.items, problem.sites.owners()
    in_range = (problem.first[blocks] <= sites) & (sites <= problem.last[blocks])
    return int(ranges.sum() + problem.places[sites[in_range]].sum())


def _options(problem: Problem) -> Iterator[list[int]]:
    """For each block, the stations that may take it, in order."""
    places = problem.places.tolist()
    ranges = zip(problem.first.tolist(), problem.last.tolist(), strict=True)
    for sites, (first, last) in zip(problem.sites.rows(), ranges, strict=True):
        stations = sites or range(first, last + 1)
        yield [station for station in stations if first <= station <= last and places[station]]
