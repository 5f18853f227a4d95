"""The people who are present, as the engines see them: numbered from 0, and with no names."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.people import TimeTable
from taktline.model.problem.lists import Ints

NOBODY = -1
"""In place of a person."""
NO_LIMIT = 2**55
"""The strain limit of a person who has none. A hundred copies of it still fit 64 bits."""


class Roster(NamedTuple):
    """A *team* is the people who are one worker: one for each copy of the station.

    Tasks keep their numbers and people theirs in every window of the line.
    """

    table: TimeTable
    """The times, in the problem's unit."""
    machine_times: Ints
    """For each task."""
    strain_limits: Ints
    """For each person, in the problem's unit."""
    speeds: NDArray[np.float64]
    work: Ints
    """Two measures of work, by `[measure, task]`, and the most of each that a person can do in a
    unit of time, by `[measure, person]`."""
    is_available: NDArray[np.bool_]
    """For each person, whether this part of the line may take them."""
    largest_team: int
    """The most copies that the line allows any station."""
    most_copies: int
    """The most copies that the slowest people can make a station need."""

    @property
    def available(self) -> Ints:
        """The people whom this part of the line may take."""
        return np.flatnonzero(self.is_available)

    def least(self, tasks: Ints) -> Ints:
        """The time of the quickest person for each of these tasks."""
        return self.table.times[self.table.starts[tasks]]
