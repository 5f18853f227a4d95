"""`taktline convert`."""

from pathlib import Path
from typing import Annotated

import typer

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.line import LineFile, LineFlags


def convert(
    line_file: LineFile,
    target: Annotated[
        Path,
        typer.Argument(
            metavar="OUT",
            readable=False,
            help="A .json, .json.xz, .xlsx, .csv, .tsv, .alb or .IN2.",
        ),
    ],
    line_flags: LineFlags,
) -> None:
    """Write a line in another format.

    JSON and workbooks hold everything. For the others, it says what was left out.
    """
    from taktline.clients.cli.output.saving import line_files, require_writable, save_or_raise
    from taktline.formats.conversion import write_line

    line = line_flags.read(line_file, needs_cycle=False).message
    require_writable(target, line_files(line_file, line_flags))
    save_or_raise(target, lambda path: write_line(line, path))
    if line.tasks and not line.HasField("cycle_time"):
        terminal.tell("note: the line has no cycle time yet. --cycle-time gives it one.")
    terminal.tell(f"Wrote {target}.")
