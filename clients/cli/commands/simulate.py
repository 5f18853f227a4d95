"""`taktline simulate`."""

from functools import partial
from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.declaring import argument, flag
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import AS_JSON, OPEN_REPORT, OutputFlags
from taktline.clients.cli.flags.shift import SHIFT, shift_of


def simulate(
    *,
    line_file: LineFile,
    solution_file: Path = argument("SOLUTION", "The balance: a .json, .csv or .xlsx."),
    workpieces: int | None = flag("N", "Unless told, as many as bring the margin down to 0.2%."),
    shift: str | None = SHIFT,
    seed: int = flag("K", "The same seed gives the same run.", default=0),
    as_json: bool = AS_JSON,
    report: Path | None = flag("FILE.html", "Draw the balance and its run as one HTML page."),
    open_report: bool = OPEN_REPORT,
    connection: ServerFlags,
) -> ExitCode:
    """Run workpieces down a balance, and say what it really makes.

    Times vary by their deviations or --variation, and by models and options. The line is paced,
    unless it has buffers. Ctrl-C stops the run and prints what there is.
    """
    from taktline.clients.cli.output.results import deliver_run, require_deliverable
    from taktline.clients.cli.running.interrupts import stop_request
    from taktline.model.budget import Budget
    from taktline.model.run_options import run_options
    from taktline.report.run_words import with_margin
    from taktline.solver.cores import usable_cores
    from taktline.solver.running.simulate import simulate_within
    from taktline.v1.run_pb2 import Run

    def tell(run: Run) -> None:
        taken = with_margin(run.time_per_unit, run.time_per_unit_margin)
        terminal.tell(f"{run.workpieces:,} workpieces: {taken} a unit")

    line, outputs = (
        line_file.read(needs_cycle=False),
        OutputFlags(as_json, None, report, open_report),
    )
    solution = line_file.read_solution(solution_file, line).solution
    options = run_options(workpieces, time := shift_of(shift, line), seed)
    require_deliverable(outputs, line_file.files)
    if connection.server is None:
        with stop_request() as cancel:
            here = partial(simulate_within, line, solution, options)
            run = here(Budget(interrupted=cancel.is_set), usable_cores(), tell)
    else:
        with connection.connect() as client:
            run = client.simulate(
                line.message, solution, workpieces=workpieces, shift=time, seed=seed
            )
    if not run.workpieces:
        terminal.tell("Stopped before the run had a result.")
        return ExitCode.NO_BALANCE
    deliver_run(line, solution, run, outputs)
    return ExitCode.BALANCE
