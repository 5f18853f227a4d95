"""Lines and balances for the tests of the report, made without a search."""

from taktline import Line, Solution

# The balance of the example line. OP20 waits for OP10, and OP90 for OP80.
BICYCLE = """
    OP10 S1 1 0 14    OP40 S1 1 14 52   OP20 S1 2 14 36   OP30 S1 2 36 54
    OP60 S2 1 0 36    OP110 S2 2 0 16   OP50 S2 2 16 48
    OP70 S3 1 0 20    OP90 S3 1 28 54   OP80 S3 2 0 28    OP100 S3 2 28 38
    OP120 S4 1 0 45
"""


def bicycle_solution(**changes):
    """A change gives a task another station, worker, start and end, such as `OP70="S2 1 0 20"`."""
    solution = Solution(
        status="SOLVE_STATUS_FEASIBLE",
        cycle_time=60,
        workers=7,
        lower_bound=6,
        progress=[
            {"elapsed": {"seconds": 1}, "workers": 8, "lower_bound": 6},
            {"elapsed": {"seconds": 2}, "workers": 7, "lower_bound": 6},
        ],
    )
    words = BICYCLE.split()
    for at in range(0, len(words), 5):
        task, *place = words[at : at + 5]
        station, worker, start, end = changes[task].split() if task in changes else place
        solution.balance.assignments.add(
            task=task, station=station, worker=int(worker), start=float(start), end=float(end)
        )
    return solution


def station_each(names, **fields):
    """A chain of tasks, and the balance that gives each a station of the same name."""
    line = Line(cycle_time=10, stations=[{"id": name} for name in names], **fields)
    solution = Solution()
    for row, name in enumerate(names):
        line.tasks.add(id=name, duration=8, predecessors=names[:row][-1:])
        solution.balance.assignments.add(task=name, station=name, worker=1, start=0, end=8)
    return line, solution
