"""A small line with walks, a setup, copies, named places and a joint task, and a balance of it."""

from small_lines import small_line, task, way

from taktline import Solution

# Station 1 is built twice, for `long`. At station 2, worker 1 is back at `a` 1 into the next cycle.
TIMES = {
    "long": ("1", 1, 0, 14),
    "short": ("1", 1, 15, 17),
    "a": ("2", 1, 2, 4),
    "lift": ("2", 1, 7, 10),
    "hold": ("2", 3, 7, 10),
}


def small_floor(**fields):
    """Of the 40 s that four workers have in a cycle, 24 are work, 5 walks and setups, 11 idle."""
    return small_line(
        {
            "long": task(14, zone="L", ergonomic_score=12),
            "short": task(2),
            "a": task(2),
            "lift": task(3, zone="L", ergonomic_score=7),
            "hold": task(3, zone="R"),
        },
        time_unit="s",
        max_copies=2,
        ergonomic_limit=8,
        walks=[way(["", "L"], 1)],
        setups=[way(["a", "lift"], 1)],
        places=[{"id": "left", "zones": ["L"]}, {"id": "top"}, {"id": "right", "zones": ["R"]}],
        simultaneous=[["lift", "hold"]],
        **fields,
    )


def small_floor_solution(**changes):
    """A change gives a task another station, worker, start and end."""
    solution = Solution(status="SOLVE_STATUS_FEASIBLE", workers=4, station_copies={"1": 2})
    for name, (station, worker, start, end) in (TIMES | changes).items():
        solution.balance.assignments.add(
            task=name, station=station, worker=worker, start=start, end=end
        )
    return solution
