"""Everything that makes a request malformed, found before any search."""

from taktline.model.errors import Fault, InputError
from taktline.model.validation import validate
from taktline.solver.options import Options
from taktline.v1.line_pb2 import Line


def request_faults(line: Line, options: Options) -> tuple[list[Fault], list[Fault]]:
    """The faults of the line, and those of the options."""
    try:
        validate(line, needs_cycle=options.workers is None)
    except InputError as error:
        return list(error.faults), list(options.faults())
    return [], list(options.faults())
