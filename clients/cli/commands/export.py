"""`taktline export`."""

from pathlib import Path
from typing import Annotated

import typer

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.line import LineFile, LineFlags
from taktline.clients.cli.flags.tasks import require_tasks
from taktline.model.errors import Fault, InputError


def export(
    line_file: LineFile,
    line_flags: LineFlags,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", readable=False, help="A .mps or .lp to write.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="The same, as a flag.")
    ] = None,
) -> None:
    """Write the line's integer program for another solver, as MPS or LP."""
    from taktline.clients.cli.output.saving import line_files, require_writable, save_or_raise
    from taktline.clients.python import exporting

    if not (path := file or output) or (file and output):
        raise InputError([Fault("", "name one file to write, such as line.mps or line.lp.")])
    require_writable(path, line_files(line_file, line_flags))
    line = line_flags.read(line_file)
    require_tasks(line, line_file)
    written = save_or_raise(path, lambda free: exporting.export(line, free))
    if written.infeasible_because:
        terminal.tell(f"The line has no balance: {written.infeasible_because}")
        terminal.tell(f"Wrote {path}, with one constraint that cannot hold.")
    else:
        size = f"{written.variables:,} variables and {written.constraints:,} constraints"
        terminal.tell(f"Wrote {path}: {size}.")
