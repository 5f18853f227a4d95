"""The variables of the paper's integer program, and the limit on its size."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from taktline.exact.mip import tuning
from taktline.model.graph import ancestors
from taktline.model.linear_program import LinearProgram, ProgramColumn, RowTerms
from taktline.model.problem import Problem

Timed = NDArray[np.bool_]
"""For each block, whether it takes any time, even too little to show in a rounded problem."""
StationWorker = tuple[int, int]
"""A station, and a worker there."""


class TooLargeError(Exception):
    """The program would be too large. The message says which limit it would pass."""


class IntegerVariables:
    """Table 3 has *i* for a station, *j* for a worker, and *h* and *l* for blocks."""

    def __init__(
        self, program: LinearProgram, problem: Problem, timed: Timed, may_condense: bool
    ) -> None:
        self.program = program
        self.problem = problem
        self.duration: list[int] = problem.duration.tolist()
        self.places: list[int] = problem.places.tolist()
        self.options = _options(problem)
        """F: for each block, the stations that may take it."""
        self.hosts: list[list[int]] = [[] for _ in self.places]
        """For each station, the blocks that it may take."""
        for block, stations in enumerate(self.options):
            for station in stations:
                self.hosts[station].append(block)
        unordered = np.triu(~ancestors(problem.predecessors.rows()).T & timed & timed[:, None], 1)
        is_host = np.zeros((problem.stations, problem.blocks), np.float32)
        for station, hosts in enumerate(self.hosts):
            is_host[station, hosts] = 1
        meetings = (is_host.T * problem.places.astype(np.float32)) @ is_host * unordered
        self.is_condensed = meetings.sum(dtype=np.float64) > tuning.MOST_MEETINGS
        """Whether a pair has three rows, and not one for each worker who could do both."""
        if self.is_condensed and (
            not may_condense or np.count_nonzero(meetings) > tuning.MOST_PAIRS
        ):
            raise TooLargeError(
                f"over {tuning.MOST_MEETINGS:,} rows to keep tasks from overlapping"
            )
        self.pairs: list[list[int]] = np.argwhere(meetings).tolist()
        """The blocks that take time, may meet at a station, and that no precedence orders."""
        self.rivals: list[list[list[int]]] = [
            blocks[np.argwhere(unordered[np.ix_(blocks, blocks)])].tolist()
            for blocks in map(np.flatnonzero, () if self.is_condensed else is_host)
        ]
        """For each station, the pairs that may meet there."""

        flag, everywhere = program.flag, range(problem.stations)
        self.in_use = {(i, j): flag(_name("y", i, j)) for i, j in self.seats(everywhere)}
        self.does: list[dict[StationWorker, ProgramColumn]] = [
            {(i, j): flag(_name("x", i, j, block)) for i, j in self.seats(stations)}
            for block, stations in enumerate(self.options)
        ]
        self.start = [program.time(_name("s", block)) for block in range(problem.blocks)]
        orders = (order for one, other in self.pairs for order in ((one, other), (other, one)))
        self.before = {order: flag(_name("v", *order)) for order in orders}

    def seats(self, stations: range | list[int]) -> Iterator[StationWorker]:
        """Yields each place of these stations."""
        return ((station, worker) for station in stations for worker in range(self.places[station]))

    def at(self, block: int, station: int, factor: int = 1) -> RowTerms:
        """A sum that is `factor` if the block is at the station. Empty if it cannot be."""
        does = self.does[block]
        return {does[seat]: factor for seat in self.seats([station]) if seat in does}

    def flag(self, letter: str, *indices: int) -> ProgramColumn:
        """Adds a variable of 0 or 1 that only one family of rows needs."""
        return self.program.flag(_name(letter, *indices))


def _options(problem: Problem) -> list[list[int]]:
    """C5.14 needs no rows: a block has no variable at a station that does not suit it."""
    if problem.blocks > tuning.MOST_BLOCKS:
        raise TooLargeError(f"over {tuning.MOST_BLOCKS:,} tasks, with each chain counted as one")
    open_stations = np.flatnonzero(problem.places)
    options, choices = [], 0
    for sites, first, last in zip(problem.sites.rows(), problem.first, problem.last, strict=True):
        allowed = np.intersect1d(sites, open_stations) if sites else open_stations
        allowed = allowed[(first <= allowed) & (allowed <= last)]
        options.append(allowed.tolist())
        choices += problem.places[allowed].sum()
        if max(choices, problem.places.sum()) > tuning.MOST_CHOICES:
            raise TooLargeError(f"over {tuning.MOST_CHOICES:,} variables to give tasks to workers")
    return options


def _name(letter: str, *indices: int) -> str:
    return "_".join([letter, *(str(index + 1) for index in indices)])
