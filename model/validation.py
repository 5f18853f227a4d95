"""Tells a malformed line from a well-formed one. Whether it can be balanced is another question."""

from taktline.model.errors import Fault, InputError
from taktline.model.field_faults import unknown_fields
from taktline.model.id_faults import Ids, reference_faults, unknown_models
from taktline.model.number_faults import number_faults, total_faults
from taktline.model.order_faults import chain_faults, precedence_loops
from taktline.v1.line_pb2 import Line

__all__ = ["unknown_fields", "validate"]


def validate(line: Line, *, needs_cycle: bool = True) -> None:
    """Raises an `InputError` with every fault of the line, if it has any."""
    tasks = Ids("task", line.tasks)
    stations = Ids("station", line.stations)
    models = Ids("model", line.models)

    faults = list(unknown_fields(line))
    if not line.tasks:
        faults.append(Fault("tasks", "the line has no tasks."))
    unweighable = [
        *number_faults(line, needs_cycle),
        *models.faults(),
        *unknown_models(line, models),
    ]
    faults += unweighable or total_faults(line)
    faults += stations.faults()
    faults += tasks.faults()
    faults += reference_faults(line, tasks, stations)
    faults += precedence_loops(line, tasks)
    faults += chain_faults(line, tasks)
    if faults:
        raise InputError(faults)
