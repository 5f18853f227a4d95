"""A line with five cars, whose best sequence can be seen at a glance.

One worker has 10 for each car, and 2 of drift. A plain car takes 6 and one with a roof 12, so a
roof right after another leaves a helper 2. Only roofs at the odd positions avoid that, and keep
the spacing. As listed, there are two faults and an overload of 4.
"""

from small_lines import small_line, task, today

from taktline import Line, Solution

BOOK = {
    "orders": [{"id": "R", "options": ["roof"], "quantity": 3}, {"id": "P", "quantity": 2}],
    "spacing": [{"when": "roof", "at_most": 1, "out_of": 2}],
}
ROOFS = small_line({"a": 6, "b": task(6, when="roof")}, drift=2, **BOOK)
WITHOUT_TASKS = Line(**BOOK)
ONE_WORKER = Solution(balance=today(a=1, b=1))
BEST = list("RPRPR")
