"""Faults of the order book, the conditions, the drift and the spacing rules."""

from collections.abc import Iterator

from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.orders.book import OrderBook, conditions_of, quantity
from taktline.model.orders.conditions import ConditionError, parse
from taktline.model.task_columns import TaskColumns
from taktline.model.weights import range_faults
from taktline.v1.line_pb2 import Line

MOST_ORDERS = MOST_CARS = 100_000
"""The most orders, launched ones, and workpieces in a book or a run: a large plant's quarter."""
MOST_SPACING_RULES = 200
MOST_FAULTS = 2**31 - 1
"""What the field of a sequence's spacing faults can hold."""
LARGEST_WORK = 4e12
"""The most work in a whole book. In ticks, twice this fits a 64-bit integer."""


def excess_faults(line: Line) -> list[Fault]:
    """Lists that are past their limit, and so are not worth reading."""
    limits = {"orders": MOST_ORDERS, "launched": MOST_ORDERS, "spacing": MOST_SPACING_RULES}
    return [
        Fault(field, f"there are {count:,} entries, but there may be at most {most:,}.")
        for field, most in limits.items()
        if (count := len(getattr(line, field))) > most
    ]


def order_faults(line: Line, tasks: TaskColumns) -> Iterator[Fault]:
    """All that must be sound before the tasks can be weighed by the orders."""
    yield from Ids("order", line.orders).faults()
    yield from _quantities(line)
    yield from _names(line)
    yield from _conditions(line, tasks)
    yield from _spacing(line)
    yield from range_faults("drift", "the drift", line.drift)
    for row, station in enumerate(line.stations):
        if station.drift:
            what = f'the drift of station "{station.id}"'
            yield from range_faults(f"stations[{row}].drift", what, station.drift)


def cost_faults(line: Line, tasks: TaskColumns, book: OrderBook) -> Iterator[Fault]:
    """Costs that could grow too large to be exact. It takes a line without `order_faults`."""
    worst = 0
    for rule in line.spacing:
        meeting = book.demand(rule.when) + min(len(line.launched), rule.out_of)
        too_many = min(book.cars * max(0, rule.out_of - rule.at_most), meeting * rule.out_of)
        worst += too_many * (rule.weight if rule.HasField("weight") else 1)
    if worst > MOST_FAULTS:
        yield Fault(
            "spacing",
            f"a sequence could have more than {MOST_FAULTS:,} faults. "
            "Use smaller weights, or shorter runs.",
        )
    ways = (
        max((max(each.time, each.return_time) for each in listed), default=0)
        for listed in (line.walks, line.setups)
    )
    work = len(line.tasks) * sum(ways)
    work += tasks.durations.sum()
    work += sum(max(tasks.messages[row].model_durations.values()) for row in tasks.by_model)
    if work * book.cars > LARGEST_WORK:
        yield Fault(
            "orders",
            f"the work on all orders could pass {LARGEST_WORK:,.0f}, "
            "which is too large for exact millionths. Use a larger unit of time.",
        )


def _quantities(line: Line) -> Iterator[Fault]:
    quantities = [quantity(order) for order in line.orders]
    for row, count in enumerate(quantities):
        if count < 0:
            what = f'the quantity of order "{line.orders[row].id}"'
            yield from range_faults(f"orders[{row}].quantity", what, count)
    if quantities and not any(quantities):
        yield Fault("orders", "every quantity is 0. Give at least one order a quantity.")
    elif (cars := sum(quantities)) > MOST_CARS:
        yield Fault("orders", f"the quantities sum to {cars:,}, but may to {MOST_CARS:,} at most.")
    for row, order in enumerate(line.launched):
        if quantity(order) != 1:
            yield Fault(
                f"launched[{row}].quantity",
                "each entry of launched is one workpiece. List the order as often as it was built.",
            )


def _names(line: Line) -> Iterator[Fault]:
    models = Ids("model", line.models)
    for row, order in enumerate(line.orders):
        if line.models and order.model and order.model not in models.row:
            yield models.unknown(f"orders[{row}].model", f'order "{order.id}" is for', order.model)
        if "" in order.options:
            yield Fault(f"orders[{row}].options", f'order "{order.id}" has an option with no name.')


def _conditions(line: Line, tasks: TaskColumns) -> Iterator[Fault]:
    for place, owner, text in conditions_of(line) if tasks.conditional or line.spacing else ():
        try:
            parse(text)
        except ConditionError as error:
            yield Fault(place, f"the condition of {owner} {error}")
    conditional = [(row, tasks.messages[row]) for row in tasks.conditional]
    for row, task in conditional:
        if task.HasField("proportion"):
            yield Fault(
                f"tasks[{row}].when",
                f'task "{task.id}" has both a condition and a proportion. Give one or the other.',
            )
    if conditional and not line.orders:
        (row, task), others = conditional[0], len(conditional) - 1
        more = f", like {others:,} more" if others else ""
        yield Fault(
            f"tasks[{row}].when",
            f'task "{task.id}" has a condition{more}, but the line has no orders to apply it to.',
        )


def _spacing(line: Line) -> Iterator[Fault]:
    if line.spacing and not line.orders:
        yield Fault("spacing", "there are spacing rules, but the line has no orders to space.")
    for row, rule in enumerate(line.spacing):
        path, name = f"spacing[{row}]", f"spacing rule {row + 1}"
        if not rule.when:
            yield Fault(f"{path}.when", f"{name} has no condition. Name the option to space.")
        if not rule.HasField("at_most"):
            yield Fault(f"{path}.at_most", f"{name} does not say how many it allows.")
        if not 1 <= rule.out_of <= MOST_CARS:
            yield Fault(
                f"{path}.out_of",
                f"the run of {name} is {rule.out_of:,} long, but must be from 1 to {MOST_CARS:,}.",
            )
        yield from range_faults(f"{path}.at_most", f"the most of {name}", rule.at_most, MOST_FAULTS)
        yield from range_faults(f"{path}.weight", f"the weight of {name}", rule.weight, MOST_FAULTS)
