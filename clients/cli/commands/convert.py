"""`taktline convert`."""

from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.declaring import argument
from taktline.clients.cli.flags.line import LineFile


def convert(
    line_file: LineFile,
    target: Path = argument("OUT", "A .json, .json.xz, .xlsx, .csv, .tsv, .alb or .IN2."),
) -> None:
    """Write a line in another format.

    JSON and workbooks hold everything. For the others, it says what was left out.
    """
    from taktline.clients.cli.output.saving import require_writable, save_or_raise
    from taktline.formats.conversion import write_line

    line = line_file.read(needs_cycle=False).message
    require_writable(target, line_file.files)
    save_or_raise(target, lambda path: write_line(line, path))
    if line.tasks and not line.HasField("cycle_time"):
        terminal.tell("note: the line has no cycle time yet. --cycle-time gives it one.")
    terminal.tell(f"Wrote {target}.")
