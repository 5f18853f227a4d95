"""A line with orders whose lateness, overload and helpers can be worked out by hand."""

from taktline import Line, Solution

ORDERS = ["roof", "both", "base", "base"]


def small_book(**fields):
    """A cycle of 10 and a drift of 2. Station B is empty, and C has a drift of 1.

    | Worker | base | roof | both |
    | A      |    6 |   14 |   14 |
    | C      |    7 |    7 |   19 |
    """
    return Line(
        cycle_time=10,
        drift=2,
        time_unit="s",
        stations=[{"id": "A"}, {"id": "B"}, {"id": "C", "drift": 1}],
        tasks=[
            {"id": "plain", "duration": 6, "when": "not sunroof"},
            {"id": "glass", "duration": 14, "when": "sunroof"},
            {"id": "trim", "duration": 7},
            {"id": "hitch", "duration": 12, "when": '"tow bar"'},
        ],
        orders=[
            {"id": "base", "quantity": 2},
            {"id": "roof", "options": ["sunroof"]},
            {"id": "both", "options": ["sunroof", "tow bar"]},
        ],
        spacing=[{"when": "sunroof", "at_most": 1, "out_of": 2, "weight": 3}],
        **fields,
    )


def small_book_solution(orders=ORDERS, **sequence):
    """With ORDERS, A leaves 2 and 4 to a helper on the first two, and C leaves 8 on the second."""
    solution = Solution(sequence={"orders": orders, **sequence})
    for task, station, start, end in (
        ("plain", "A", 0, 3),
        ("glass", "A", 3, 10),
        ("trim", "C", 0, 7),
        ("hitch", "C", 7, 10),
    ):
        solution.balance.assignments.add(task=task, station=station, worker=1, start=start, end=end)
    return solution
