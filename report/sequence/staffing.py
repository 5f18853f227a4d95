"""The helpers that a sequence needs, cycle by cycle and along the line.

A workpiece is launched in each cycle. It stays a cycle at each station, manned or not, and at a
station with copies a cycle for each. A helper serves one worker in a cycle, for a cycle at most.
"""

import numpy as np

from taktline.model.problem.lists import Ints
from taktline.model.sequences.costs import Workforce
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine

MOST_STRETCHES = 15
LONGEST_GAP = 1000
"""The widest gap that counts between the numbers of stations, where the line lists none."""


class Staffing:
    """Gathers overloads into the cycles in which they fall. Cycle 0 has the first launch."""

    def __init__(
        self, line: ValidLine, balance: Timetable, workforce: Workforce, cars: int
    ) -> None:
        self._cycle, self._copies = line.cycle, workforce.copies
        at = [station for station, _ in workforce.seats]
        stations = list(dict.fromkeys(at))
        size = -(-len(stations) // MOST_STRETCHES)
        self.stretches = [stations[row : row + size] for row in range(0, len(stations), size)]
        """The stretches of the line, each a list of consecutive manned stations."""
        stretch = {station: row // size for row, station in enumerate(stations)}
        self.stretch_of = np.array([stretch[station] for station in at])
        """The index of each worker's stretch."""
        leaving = _last_cycles(line, balance, stations)
        self._leaving = np.array([leaving[station] for station in at])
        first, last = leaving[stations[0]], leaving[stations[-1]]
        self.full = slice(last, cars + first) if last < cars + first else None
        """The cycles in which this book has work at every manned station, if there are any."""
        self.needed = np.zeros((len(self.stretches), cars + last), np.int64)
        """The number of helpers needed, by stretch and cycle."""
        self._work = np.zeros(cars + last, np.int64)

    @property
    def at_once(self) -> Ints:
        """The number of helpers on the whole line in each cycle."""
        helpers: Ints = self.needed.sum(axis=0)
        return helpers

    @property
    def pooled(self) -> Ints:
        """The number of helpers that each cycle's overload fills, if shared out without loss."""
        return -(-self._work // self._cycle)

    def add(self, cars: Ints, workers: Ints, overloads: Ints) -> None:
        """Spreads each overload over the workpiece's cycles at the station, from the last one back.

        What is left when all are full takes a further helper.
        """
        back = 0
        while len(cars):
            copies = self._copies[workers]
            rounds, rest = np.divmod(overloads, copies * self._cycle)
            work = rounds * self._cycle + (rest - back * self._cycle).clip(0, self._cycle)
            cycles = cars + self._leaving[workers] - back
            np.add.at(self._work, cycles, work)
            np.add.at(self.needed, (self.stretch_of[workers], cycles), -(-work // self._cycle))
            back += 1
            goes_on = (back < copies) & (overloads > back * self._cycle)
            cars, workers, overloads = cars[goes_on], workers[goes_on], overloads[goes_on]


def _last_cycles(line: ValidLine, balance: Timetable, stations: list[str]) -> dict[str, int]:
    """The last cycle of the first workpiece at each of the stations, which are in line order."""
    cycles, cycle = {}, -1
    before = -1 if line.listed_places else 0
    for station in stations:
        passed = balance.position[station] - before - 1
        cycle += passed if line.listed_places else min(passed, LONGEST_GAP)
        cycle += balance.copies.get(station, 1)
        cycles[station], before = cycle, balance.position[station]
    return cycles
