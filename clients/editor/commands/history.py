"""The commands that undo, redo and keep scenarios."""

from taktline.clients.editor.commands.base import CHART, Show, command
from taktline.clients.editor.editor import Editor
from taktline.formats.files.findings import refusal


@command
def undo(editor: Editor, redo: bool = False) -> Show:
    """Undoes or redoes a change, if there is one."""
    if neighbour := editor.open_draft.neighbours()[redo]:
        editor.open_draft.go_to(neighbour[0])
    editor.failure = None
    return None


@command
def scenario(editor: Editor, name: str = "", restore: int = 0, drop: int = 0) -> Show:
    """Keeps the present state under a name, goes on from a scenario, or deletes one."""
    draft, names = editor.open_draft, editor.open_draft.scenarios()
    if restore and (step := draft.load(restore)):
        editor.take(step._replace(label=f'go on from "{names[restore]}"'))
        return CHART
    if drop:
        draft.drop(drop)
    elif not (name := name.strip()) or name in names.values():
        raise refusal("give the scenario a name that no other has.")
    else:
        draft.keep(name, editor.step)
    return None
