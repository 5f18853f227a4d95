"""What the commands that need tasks say to a line that has only orders."""

from pathlib import Path
from typing import TYPE_CHECKING

from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.model.valid_line import ValidLine


def require_tasks(line: "ValidLine", path: Path) -> None:
    """Raises `InputError` for a line that can only be put in sequence."""
    if not line.message.tasks:
        message = (
            "the line has orders but no tasks, so it has no balance. "
            "To find their launch order, use `taktline sequence`."
        )
        raise InputError([Fault(str(path), message)])
