"""What the kernels need to know of people: their times, and who is on which seat."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.aims.current_plan import NOWHERE
from taktline.model.problem import Problem
from taktline.model.problem.lists import Ints

TASK = np.dtype([(name, np.int64) for name in ("column", "quickest", "slowest", "machine_time")])
"""`quickest` and `slowest` are the task's first and last entry of the times."""
PERSON = np.dtype(
    [
        *((name, np.int64) for name in ("seat", "strain_limit", "home_station", "home_worker")),
        # The costs of their being at another station than today, and on another seat.
        *((name, np.float64) for name in ("transfer_cost", "newcomer_cost")),
    ]
)
IDLE, AWAY = -1, -2
"""The seat of a person who has none, and of one who is not available."""


class StaffTables(NamedTuple):
    """The arrays for people. They are empty on a line without any."""

    tasks: NDArray[Any]
    """The tasks of one block after another."""
    grades: NDArray[np.int32]
    times: Ints
    squares: Ints
    """These are as in the `TimeTable` and the `Spread`. Without a margin there are no squares."""
    people: NDArray[Any]
    available: Ints
    is_barred: NDArray[np.bool_]
    teams: Ints
    """The people of each seat, as many as the seat's `team`."""
    largest_team: int


def staff_tables(problem: Problem, seats: int) -> StaffTables:
    """The tables for a layout with so many seats."""
    none, is_barred = np.zeros(0, np.int64), np.ascontiguousarray(problem.is_barred)
    teams = np.zeros((seats, problem.most_copies if problem.roster else 0), np.int64)
    if not (roster := problem.roster):
        tasks, grades, people = np.zeros(0, TASK), np.zeros((0, 0), np.int32), np.zeros(0, PERSON)
        return StaffTables(tasks, grades, none, none, people, none, is_barred, teams, 0)
    table, rows = roster.table, problem.tasks.items
    tasks, people = np.zeros(len(rows), TASK), np.zeros(len(roster.is_available), PERSON)
    tasks["column"], tasks["machine_time"] = table.column[rows], roster.machine_times[rows]
    tasks["quickest"], tasks["slowest"] = table.starts[rows], table.starts[rows + 1] - 1
    people["seat"], people["strain_limit"] = AWAY, roster.strain_limits
    people["home_station"] = NOWHERE
    squares = problem.spread.squares if problem.spread else none
    times = table.grades, table.times, squares
    return StaffTables(
        tasks, *times, people, roster.available, is_barred, teams, roster.largest_team
    )
