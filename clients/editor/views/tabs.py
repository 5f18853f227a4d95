"""What each view of the page needs beyond the line and its balance."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from taktline.clients.editor import files
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.editing.task_table import TaskGrid
from taktline.clients.editor.editor import Editor
from taktline.clients.editor.searches import moves_between
from taktline.clients.editor.views.figures import figures
from taktline.clients.python.checking import check_valid_line
from taktline.formats.reading.doubts import Answer
from taktline.formats.reading.hints import MODEL_PREFIX
from taktline.formats.reading.table_reading import Reading
from taktline.formats.tables.cells.sheet import letter
from taktline.model.rules import SETTINGS
from taktline.report.balance.page_data import PageData
from taktline.report.sections.changes import Comparison
from taktline.report.sections.mix import mix
from taktline.report.sequence.launch import Launch
from taktline.report.solution_page import sequence_parts
from taktline.v1.solution_pb2 import Rebalancing

Context = Mapping[str, Any]

ROWS_SHOWN = 100
"""A page of the tasks has so many rows, and so has the review of a table, beside those in doubt."""
MOST_COLUMNS_SHOWN, MOST_FILES_SHOWN, MOST_FOUND = 60, 300, 8
MEANINGS = {
    "": "A label",
    "id": "Task",
    "description": "Description",
    "duration": "Time",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "zone": "Zone",
    "proportion": "Share of workpieces",
    "frequency": "Times per workpiece",
    "ergonomic_score": "Ergonomic score",
    "tools": "Tools",
    "machine": "Machine",
    "eligible_stations": "Eligible stations",
    "side": "Side",
    "people": "People needed",
}
"""What a planner can say that a column holds, by the field of `--column`."""


def folder(editor: Editor, look: Any) -> Context:
    """The folders and the files of lines in the folder that the planner looks at."""
    path, entries = (editor.folder / look.folder).resolve(), list[Path]()
    with suppress(OSError):
        entries = [each for each in path.iterdir() if not each.name.startswith((".", "~$"))]
    entries.sort(key=lambda each: each.name.casefold())
    lines = [each for each in entries if each.suffix.lower() in files.SUFFIXES]
    return {
        "folder": path,
        "folders": [each for each in entries[: 10 * MOST_FILES_SHOWN] if _is_folder(each)],
        "files": lines[:MOST_FILES_SHOWN],
        "drafts": [(each, files.Source(**each.source)) for each in editor.drafts.entries()],
    }


def reading(read: Reading, source: files.Source) -> Context:
    """The rows and the columns of a table, with what each was taken for."""
    questions = [*read.doubts, *read.assumptions]
    in_doubt = {row for doubt in questions for row in doubt.rows}
    odd = [*read.skipped_rows, *in_doubt][:ROWS_SHOWN]
    rows = sorted({*list(read.cells)[:ROWS_SHOWN], *odd} & read.cells.keys())
    fields = {column: field for field, columns in read.columns.items() for column in columns}
    models = {MODEL_PREFIX + name: f"Time of {name}" for name in source.keywords.get("mix", ())}
    return {
        "read": read,
        "rows": rows,
        "columns": sorted({at for row in rows for at in read.cells[row]})[:MOST_COLUMNS_SHOWN],
        "fields": fields,
        "meanings": {field: field for field in fields.values()} | MEANINGS | models,
        "doubted": {column for doubt in read.doubts for column in doubt.columns},
        "rows_in_doubt": in_doubt,
        "letter": letter,
        "caption": _caption,
    }


def _caption(answer: Answer) -> str:
    """The words on an answer's button. The reader's own are made to follow a flag."""
    words = re.sub("^(to|if) ", "", answer.meaning)
    for keyword, value in () if words else answer.keywords.items():
        if not isinstance(value, Mapping):
            return f"{keyword.replace('_', ' ').capitalize()} {value}"
        meanings = MEANINGS | {"ignore": "leave out"}
        parts = (
            f"{', '.join(own)}: {meanings.get(key, str(key)).lower()}" for key, own in value.items()
        )
        words = f"{keyword.removesuffix('s')} {'; '.join(parts)}"
    return words[:1].upper() + words[1:]


def _line(context: Context) -> Context:
    words, line = context["look"].find.casefold().strip(), context["board"].line
    found = _matching(line.message.tasks, words) if words else []
    found.sort(key=lambda each: each[1].id.casefold() != words)
    stations = [name for name in context["stations"] if words and words in name.casefold()]
    return {"found": found[:MOST_FOUND], "found_stations": stations[:MOST_FOUND]}


def _tasks(context: Context) -> Context:
    look, line = context["look"], context["line"]
    rows = _matching(line.tasks, look.query.casefold().strip())
    pages = max(1, -(-len(rows) // ROWS_SHOWN))
    look.page = max(0, min(look.page, pages - 1))
    return {
        "grid": TaskGrid(line),
        "rows": rows[look.page * ROWS_SHOWN :][:ROWS_SHOWN],
        "pages": pages,
        "settings": [each for each in SETTINGS if each.field != "cycle_time"],
    }


def _models(context: Context) -> Context:
    step: Step = context["step"]
    if not step.board.assigned:
        return {"mix": None, "launch": None}
    line, solution = step.board.line, step.solution()
    page, launch = context["page"].showing(solution.balance, []), None
    if line.message.orders:
        launch = Launch(line, solution.balance, solution.sequence, check_valid_line(line, solution))
    workforce = launch.run.workforce if launch and launch.run else None
    return {"page": page, "mix": mix(page, workforce), **sequence_parts(page, launch)}


def _scenarios(context: Context) -> Context:
    draft, look = context["editor"].open_draft, context["look"]
    names = {str(key): name for key, name in draft.scenarios().items()}
    if not names:
        return {"names": names}
    look.left = look.left if look.left in (*names, "now") else next(iter(names))
    look.right = look.right if look.right in names else "now"
    steps = [
        draft.load(int(key)) if key in names else draft.step for key in (look.left, look.right)
    ]
    pages = [
        PageData(each.board.line, each.board.balance(), each.board.violations) for each in steps
    ]
    left, right = (each.board for each in steps)
    before = Rebalancing(before=left.balance(), broken_before=left.violations)
    sides = [
        {each.name: each for each in figures(step, page, page.floor.workers)}
        for step, page in zip(steps, pages, strict=True)
    ]
    return {
        "names": names,
        "sides": sides,
        "boards": [left, right],
        "moves": moves_between(left, right),
        "paired": Comparison(pages[1], before).chart if left.assigned and right.assigned else None,
    }


TABS: dict[str, Callable[[Context], Context]] = {
    "line": _line,
    "tasks": _tasks,
    "models": _models,
    "scenarios": _scenarios,
}


def _matching(tasks: Any, words: str) -> list[tuple[int, Any]]:
    """The tasks whose id or description holds the words, each with its row."""
    rows = enumerate(tasks)
    return [
        (row, task) for row, task in rows if words in f"{task.id}\n{task.description}".casefold()
    ]


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False
