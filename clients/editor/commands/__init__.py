"""What the page can ask of the editor. Each command may return what its tab should show next.

The page knows a task by its row in the line, and sends all that is typed as text.
"""

from collections.abc import Mapping
from typing import Any

from taktline.clients.editor.commands import changing, history, opening, solving
from taktline.clients.editor.commands.base import COMMANDS, Show
from taktline.clients.editor.editor import Editor
from taktline.formats.files.findings import refusal

__all__ = ["changing", "history", "opening", "perform", "solving"]


def perform(editor: Editor, name: str, arguments: Mapping[str, Any], version: str) -> Show:
    """Runs a command, unless the tab that asks has shown an older state."""
    with editor.changing():
        editor.notices = []
        if name == "stop" and editor.search:
            editor.search.cancel.set()
        elif editor.search:
            raise refusal("the solver is at work. Stop it first.")
        elif editor.proposal and name not in ("settle", "stop"):
            raise refusal("accept or drop the proposal first.")
        elif name != "stop" and version != editor.version:
            raise refusal("another tab had changed the line. This one now shows it: try again.")
        elif name != "stop":
            return COMMANDS[name](editor, **arguments)
    return None
