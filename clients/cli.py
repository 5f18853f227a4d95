"""The command line. Each command imports what it needs, so that help comes at once."""

import atexit
import gc
import os
import signal
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from taktline.clients import flags, terminal
from taktline.clients.exits import ExitCode, reported
from taktline.model.errors import Fault, InputError
from taktline.server.address import DEFAULT_ADDRESS, Address

# Without Rich's markup, brackets in a user's argument stay brackets in a usage error.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def main() -> None:
    # Imports and lines make many objects and little garbage. Hunting for it, as they load and again
    # at the exit, takes a good part of a small solve.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Until there is a result to save, Ctrl-C just ends the process. As an exception it would be
    # swallowed or printed, if it came during the compile.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # gRPC's core would print its own account of errors that are reported here.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    terminal.prepare()
    app(prog_name="taktline")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        terminal.show([f"taktline {version('taktline')}"])
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Balances assembly lines with the fewest workers.

    Exit codes: 0 a valid balance; 1 none, or an invalid one; 2 bad input or usage; 3 the server
    could not be reached, or refused the call.
    """


@app.command()
def solve(
    context: typer.Context,
    line_file: flags.LineFile,
    cycle_time: flags.CycleTime = None,
    stations: flags.Stations = None,
    workers_per_station: flags.WorkersPerStation = None,
    ergonomic_limit: flags.ErgonomicLimit = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="60 unless told, or none with a work limit.")
    ] = None,
    work_limit: Annotated[
        float | None,
        Option(metavar="UNITS", help="About a second each. With one thread, runs repeat exactly."),
    ] = None,
    threads: Annotated[int | None, Option(metavar="N", help="One per core unless told.")] = None,
    seed: Annotated[int, Option(metavar="K", help="Seeds the random choices.")] = 0,
    engine: Annotated[
        str, Option(metavar="NAME", help="hybrid, heuristic (no CP-SAT) or cp (CP-SAT alone).")
    ] = "hybrid",
    as_json: flags.AsJson = False,
    output: Annotated[
        Path | None, Option(metavar="FILE", readable=False, help="Save the solution as JSON.")
    ] = None,
    server: Annotated[
        str | None, Option(metavar="HOST:PORT", help="Solve there, not in this process.")
    ] = None,
) -> None:
    """Find a balance with the fewest workers.

    Ctrl-C stops the search and prints the best so far.
    """
    from taktline.clients import solve_command
    from taktline.formats.solutions import require_writable
    from taktline.server.options import Keywords

    with reported(context):
        line = flags.flagged_line(
            line_file, cycle_time, stations, workers_per_station, ergonomic_limit
        )
        if output:
            require_writable(output)
            if output.is_file() and output.samefile(line_file):
                raise InputError([Fault("output", "that is the line's own file. Name another.")])
        keywords = Keywords(
            time_limit=time_limit, threads=threads, seed=seed, work_limit=work_limit, engine=engine
        )
        raise typer.Exit(solve_command.run(line, keywords, server, as_json, output))


@app.command()
def check(
    context: typer.Context,
    line_file: flags.LineFile,
    solution_file: Annotated[
        Path, Argument(metavar="SOLUTION", readable=False, help="A solution as JSON.")
    ],
    cycle_time: flags.CycleTime = None,
    stations: flags.Stations = None,
    workers_per_station: flags.WorkersPerStation = None,
    ergonomic_limit: flags.ErgonomicLimit = None,
    as_json: flags.AsJson = False,
) -> None:
    """Name every rule that a balance breaks."""
    from taktline.clients.summary import verdict_rows
    from taktline.formats.json_writer import to_json
    from taktline.formats.solutions import read_solution
    from taktline.model.checker import Checker

    with reported(context):
        line = flags.flagged_line(
            line_file, cycle_time, stations, workers_per_station, ergonomic_limit
        )
        result = Checker(line).check(read_solution(solution_file))
        terminal.show(to_json(result).splitlines() if as_json else verdict_rows(result))
    raise typer.Exit(ExitCode.BALANCE if result.valid else ExitCode.NO_BALANCE)


@app.command()
def serve(
    context: typer.Context,
    listen: Annotated[
        str, Option(metavar="HOST:PORT", help="Port 0 takes any free port.")
    ] = DEFAULT_ADDRESS,
) -> None:
    """Solve and check over gRPC, until Ctrl-C or SIGTERM."""
    from taktline.clients import serve_command

    with reported(context):
        serve_command.run(Address.parse(listen, "listen"))
