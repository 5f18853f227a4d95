"""`taktline rotate`."""

from dataclasses import MISSING
from pathlib import Path
from time import monotonic

from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.declaring import argument, flag
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import OutputFlags
from taktline.model.errors import InputError


def rotate(
    *,
    line_file: LineFile,
    solution_file: Path = argument("SOLUTION", "The balance: a .json, .csv or .xlsx."),
    periods: int = flag("N", "The periods of a shift, from 1 to 24.", default=MISSING),
    time_limit: float | None = flag("SECONDS", "10 unless told."),
    outputs: OutputFlags,
    connection: ServerFlags,
) -> ExitCode:
    """Plan who stands where in each period of a shift.

    The tasks stay as they are. The person with the most strain has as little as can be found, and
    then the fewest people stay where they were. --report is a sheet to pin up.
    """
    from taktline.clients.cli.output.results import deliver_rotation, require_deliverable
    from taktline.model.budget import Budget
    from taktline.model.run_options import rotation_faults
    from taktline.solver.checking.check import DEFAULT_TIME_LIMIT
    from taktline.solver.rotation.rotate import rotate_within

    if faults := rotation_faults(periods, time_limit):
        raise InputError(faults)
    line = line_file.read(needs_cycle=False)
    solution = line_file.read_solution(solution_file, line).solution
    spared = {**line_file.files, "the balance's own file": solution_file}
    require_deliverable(outputs, spared, table_of="a rotation")
    if connection.server is None:
        budget = Budget(monotonic() + (time_limit or DEFAULT_TIME_LIMIT))
        rotation = rotate_within(line, solution, periods, budget)
    else:
        with connection.connect() as client:
            rotation = client.rotate(line.message, solution, periods, time_limit=time_limit)
    deliver_rotation(line, rotation, outputs)
    return ExitCode.BALANCE
