"""Tells a malformed line from a well-formed one. Whether it can be balanced is another question.

Each rule finds its own faults. Here are those that no one rule owns: `fields` has the unknown
ones, `weights` the numbers of tasks and models, `orders` the order book, and `people` the people.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from taktline.model.errors import Fault, InputError
from taktline.model.rules import rules_of
from taktline.model.valid_line import ValidLine
from taktline.model.validation.fields import unknown_fields
from taktline.model.validation.orders import cost_faults, excess_faults, order_faults
from taktline.model.validation.people import people_faults, size_faults
from taktline.model.validation.weights import total_faults, weight_faults
from taktline.v1.line_pb2 import Line

__all__ = ["unknown_fields", "validate"]

MOST_FAULTS = 50_000
"""A line of a few megabytes can have millions, which would take gigabytes to list."""

_NO_CYCLE = Fault("cycle_time", "the cycle time is missing.")


def validate(
    line: Line | ValidLine, *, needs_cycle: bool = True, needs_tasks: bool = True
) -> ValidLine:
    """Raises an `InputError` with the faults of the line. A valid one is not read again.

    Without `needs_tasks`, orders will do in place of both the tasks and the cycle.
    """
    if isinstance(line, ValidLine):
        valid, faults = line, []
    else:
        valid = ValidLine(line)
        faults = excess_faults(line) or list(islice(_faults(valid), MOST_FAULTS + 1))
        if len(faults) > MOST_FAULTS:
            faults[-1] = Fault("", f"there are over {MOST_FAULTS:,} faults. These are the first.")
    has_orders_alone = bool(valid.message.orders) and not valid.message.tasks
    if needs_cycle and not valid.message.HasField("cycle_time") and not has_orders_alone:
        faults.insert(0, _NO_CYCLE)
    if not valid.message.tasks and (needs_tasks or not has_orders_alone):
        advice = " Its orders can only be put in sequence." * has_orders_alone
        faults.insert(0, Fault("tasks", f"the line has no tasks.{advice}"))
    if faults:
        raise InputError(sorted(faults, key=_field_number))
    return valid


def _faults(candidate: ValidLine) -> Iterator[Fault]:
    line = candidate.message
    tasks = candidate.columns
    yield from unknown_fields(line)
    of_numbers = chain(
        weight_faults(line, tasks), order_faults(line, tasks), people_faults(candidate)
    )
    yield from list(islice(of_numbers, MOST_FAULTS + 1)) or _total_faults(candidate)
    yield from candidate.station_ids.faults()
    yield from tasks.faults()
    for rule in rules_of(candidate):
        yield from rule.faults()


def _total_faults(line: ValidLine) -> list[Fault]:
    of_orders = cost_faults(line.message, line.columns, line.book) if line.message.orders else ()
    return [*total_faults(line), *of_orders, *size_faults(line)]


def _field_number(fault: Fault) -> int:
    """The number of the line's field that has the fault, by which faults are sorted."""
    field = Line.DESCRIPTOR.fields_by_name.get(re.split(r"\W", fault.place)[0])
    return field.number if field else 0
