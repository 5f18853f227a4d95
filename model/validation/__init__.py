"""Tells a malformed line from a well-formed one. Whether it can be balanced is another question.

Each rule finds its own faults. Here are those that no one rule owns: `fields` has the unknown
ones, and `weights` the numbers of tasks and models.
"""

import re

from taktline.model.errors import Fault, InputError
from taktline.model.ids import Ids
from taktline.model.rules import RULES
from taktline.model.valid_line import ValidLine
from taktline.model.validation.fields import unknown_fields
from taktline.model.validation.weights import total_faults, weight_faults
from taktline.v1.line_pb2 import Line

__all__ = ["unknown_fields", "validate"]

_NO_CYCLE = Fault("cycle_time", "the cycle time is missing.")


def validate(line: Line | ValidLine, *, needs_cycle: bool = True) -> ValidLine:
    """Raises an `InputError` with every fault of the line. A valid one is not read again."""
    if isinstance(line, ValidLine):
        valid, faults = line, []
    else:
        faults = _faults(valid := ValidLine(line))
    if needs_cycle and not valid.message.HasField("cycle_time"):
        faults.insert(0, _NO_CYCLE)
    if faults:
        raise InputError(faults)
    return valid


def _faults(candidate: ValidLine) -> list[Fault]:
    line = candidate.message
    tasks, stations = Ids("task", line.tasks), Ids("station", line.stations)
    faults = list(unknown_fields(line))
    if not line.tasks:
        faults.append(Fault("tasks", "the line has no tasks."))
    faults += list(weight_faults(line)) or total_faults(candidate)
    faults += stations.faults()
    faults += tasks.faults()
    for rule in RULES:
        faults += rule.faults(line, tasks, stations)
    return sorted(faults, key=_field_number)


def _field_number(fault: Fault) -> int:
    """So that faults are listed in the order of the line's fields, whoever found them."""
    field = Line.DESCRIPTOR.fields_by_name.get(re.split(r"\W", fault.place)[0])
    return field.number if field else 0
