"""`taktline export`."""

from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.declaring import argument, flag
from taktline.clients.cli.flags.line import LineFile
from taktline.model.errors import Fault, InputError


def export(
    line_file: LineFile,
    file: Path | None = argument("FILE", "A .mps or .lp to write.", None),
    output: Path | None = flag("FILE", "The same, as a flag."),
) -> None:
    """Write the line's integer program for another solver, as MPS or LP."""
    from taktline.clients.cli.output.saving import require_writable, save_or_raise
    from taktline.clients.python import exporting

    if not (path := file or output) or (file and output):
        raise InputError([Fault("", "name one file to write, such as line.mps or line.lp.")])
    require_writable(path, line_file.files)
    line = line_file.read()
    line_file.require_tasks(line)
    written = save_or_raise(path, lambda free: exporting.export(line, free))
    if written.infeasible_because:
        terminal.tell(f"The line has no balance: {written.infeasible_because}")
        terminal.tell(f"Wrote {path}, with one constraint that cannot hold.")
    else:
        size = f"{written.variables:,} variables and {written.constraints:,} constraints"
        terminal.tell(f"Wrote {path}: {size}.")
