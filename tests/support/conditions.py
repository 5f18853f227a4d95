"""What an order needs, by Python's own operators. It shares no code with the product."""

import re
from functools import cache


def meets(when, order):
    return not when or _holds(when, frozenset([order.model, *order.options]))


def raw_time(task, order):
    """None where the order does not need the task. It takes no account of a `proportion`."""
    if not meets(task.when, order):
        return None
    if task.model_durations:
        return task.model_durations.get(order.model) or None
    return task.duration


def listed(line):
    return [order for order in line.orders for _ in range(order.quantity or 1)]


@cache
def _holds(when, names):
    def value(match):
        word, name = match.group().lower(), match.group().strip('"')
        return word if word in ("not", "and", "or") else f" {name in names} "

    return eval(re.sub(r'"[^"]*"|[^\s()"]+', value, when))
