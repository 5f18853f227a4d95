"""What is allowed in a line with orders, and is likely a slip all the same."""

from collections.abc import Iterator
from itertools import chain, islice

from taktline.model.errors import Fault
from taktline.model.orders.book import conditions_of
from taktline.model.orders.conditions import names_in, parse
from taktline.model.spelling import Speller
from taktline.v1.line_pb2 import Line

MOST_NOTES = 20


def order_notes(line: Line) -> list[Fault]:
    """The notes on the orders of a well-formed line. Each has a field path, as a fault has."""
    if not line.orders:
        return []
    found = chain(_without_model(line), _unknown_names(line))
    notes = list(islice(found, MOST_NOTES))
    if rest := sum(1 for _ in found):
        notes.append(Fault("", f"the conditions have {rest:,} more names that no order has."))
    return notes


def _unknown_names(line: Line) -> Iterator[Fault]:
    """A note for each unknown name in the conditions, where it is first used."""
    known: set[str] = set()
    for order in (*line.orders, *line.launched):
        known.update((order.model, *order.options))
    speller, seen = Speller(known), set()
    for place, owner, text in conditions_of(line):
        for name in names_in(parse(text)):
            if name not in known and name not in seen:
                seen.add(name)
                suggestion = speller.suggestion(name)
                yield Fault(place, f'{owner} asks for "{name}", which no order has.{suggestion}')


def _without_model(line: Line) -> Iterator[Fault]:
    rows = [row for row, order in enumerate(line.orders) if not order.model]
    if rows and any(task.model_durations for task in line.tasks):
        others = f", like {len(rows) - 1:,} more" if rows[1:] else ""
        yield Fault(
            f"orders[{rows[0]}].model",
            f'order "{line.orders[rows[0]].id}" has no model{others}. '
            "Tasks with a time for each model take none on it.",
        )
