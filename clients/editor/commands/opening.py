"""The commands that open a file, correct how it is read, and save."""

import hashlib
from pathlib import Path
from typing import Any

from taktline.clients.editor import files
from taktline.clients.editor.commands.base import (
    CHART,
    DONE,
    Show,
    command,
    typed_value,
)
from taktline.clients.editor.editor import Editor
from taktline.formats.example import example_line
from taktline.formats.json.writer import to_json
from taktline.formats.tables.cells.sheet import letter


def keep_copy(editor: Editor, name: str, content: bytes) -> Path:
    """Puts a file that came through the browser among the drafts, where it can be read again."""
    folder = editor.drafts.folder / "files" / hashlib.sha256(content).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    plain = "".join(each if each.isalnum() or each in " .-_()" else "_" for each in name[-100:])
    (path := folder / (plain.strip(". ") or "table")).write_bytes(content)
    return path


@command
def open_file(editor: Editor, path: str, role: str = "") -> Show:
    """Opens a line. With a role, the file is the open line's balance, or a second file of it."""
    file = editor.folder / path
    if role == "balance":
        line = editor.step.board.line.message
        editor.take(files.step_of(f"open {file.name}", line, editor.source.solution(file, line)))
    elif role:
        answer(editor, {**editor.source.keywords, role: str(file)})
    else:
        editor.open(file, {})
    return CHART


@command
def open_text(editor: Editor, text: str = "") -> Show:
    """Opens rows that were pasted from a spreadsheet, or else the example."""
    name, content = ("pasted.tsv", text) if text else ("example.json", to_json(example_line()))
    return open_file(editor, str(keep_copy(editor, name, content.encode())))


@command
def resume(editor: Editor, draft: int, forget: bool = False) -> Show:
    """Goes on with a draft, or deletes it."""
    if forget:
        editor.drafts.forget(draft)
        return None
    editor.resume(draft)
    return CHART


@command
def reread(editor: Editor, afresh: bool = False, **typed: str) -> Show:
    """Reads the file again for review, with these keywords of `read_line` changed."""
    changes = {name: typed_value(name, text) for name, text in typed.items()}
    if "sheet" in changes:
        sheets = dict(editor.source.keywords.get("sheets", {}), tasks=[typed["sheet"]])
        changes["sheets"] = {role: names for role, names in sheets.items() if names != [""]}
        del changes["sheet"]
    keywords = {**({} if afresh else editor.source.keywords), **changes}
    given = {name: value for name, value in keywords.items() if value or value == 0}
    editor.review(editor.source._replace(keywords=given))
    return CHART


@command
def answer(editor: Editor, keywords: dict[str, Any]) -> Show:
    """Reads the file again with these keywords, which hold the answer to a doubt."""
    editor.review(editor.source._replace(keywords=keywords))
    return None


@command
def name_column(editor: Editor, column: int, field: str) -> Show:
    """Says what a column of the table holds. Without a field, it is only carried as a label."""
    source, taken = editor.source, editor.reading.columns if editor.reading else {}
    columns = dict(source.keywords.get("columns", {}))
    columns["ignore"] = [each for each in columns.get("ignore", ()) if each != letter(column)]
    for name in [name for name, own in taken.items() if column in own and name in columns]:
        columns[name] = [letter(each) for each in taken[name] if each != column]
        if not columns[name]:  # A field whose column is taken away is left to the reader again.
            del columns[name]
    columns |= {field or "ignore": [*columns.get("ignore", []) * (not field), letter(column)]}
    return answer(editor, {**source.keywords, "columns": columns})


@command
def name_row(editor: Editor, row: int, is_task: bool) -> Show:
    """Says whether a row of the table is a task."""
    columns = dict(editor.source.keywords.get("columns", {}))
    for name, holds in (("task_rows", is_task), ("skip_rows", not is_task)):
        others = [each for each in columns.get(name, ()) if each != str(row)]
        columns[name] = [*others, *[str(row)] * holds]
    return answer(editor, {**editor.source.keywords, "columns": columns})


@command
def use_reading(editor: Editor, cancel: bool = False, **typed: str) -> Show:
    """Ends the review: starts from the line as it is read, or goes back to the draft."""
    if not cancel:
        reread(editor, False, **typed)
        editor.use_reading(is_corrected=bool(editor.source.keywords))
        return CHART
    editor.reading = None
    if not editor.open_draft.step and editor.earlier:
        editor.resume(editor.earlier)
    return CHART


@command
def save(editor: Editor, path: str, replace: str = "") -> Show:
    """Saves to a workbook or to JSON."""
    editor.save(files.typed_path(path), bool(replace))
    return DONE
