"""What the page shows while a file is chosen, and while its reading is reviewed."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from taktline.clients.editor import files
from taktline.clients.editor.editor import Editor
from taktline.clients.editor.views.look import Look
from taktline.formats.reading.doubts import Answer, Asking, Doubt
from taktline.formats.reading.hints import MODEL_PREFIX
from taktline.formats.reading.table_reading import Reading
from taktline.formats.tables.cells.sheet import letter

MOST_ROWS, MOST_COLUMNS, MOST_FILES = 100, 60, 300
"""A review shows so many rows, beside those in doubt, and so many columns."""
TITLES = {
    "cycle_time": "Takt",
    "time_unit": "Times in",
    "workers_per_station": "Workers per station",
    "ergonomic_limit": "Ergonomic limit",
    "max_copies": "Copies of a station",
    "max_machines": "Machines per worker",
    "stations": "Stations",
    "station_tools": "Tools of the stations",
    "mix": "Models and their demand",
    "total_volume": "Total volume",
    "in_order": "Rows in order",
    "decimal": "Decimal mark",
    "clock": "Clock times",
    "encoding": "Encoding",
    "sheet": "Sheet of the tasks",
    "precedence": "Precedence file",
    "orders": "Orders file",
    "people": "People file",
    "levels": "Pace at each skill level",
    "variation": "Variation",
    "safety_deviations": "Safety deviations",
    "crossing_time": "Time to change legs",
    "walks": "Walks file",
    "setups": "Setups file",
}
"""The page's name for each keyword of `read_line` that it has a control for."""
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
    "skill": "Skill",
    "deviation": "Standard deviation",
    "variance": "Variance",
    "rating": "Rating",
    "allowance": "Allowance",
    "machine_time": "Machine time",
    "side": "Side",
    "people": "People needed",
    "when": "Which orders need it",
}
"""What a planner can say that a column holds, by the field of `--column`."""


def folder(editor: Editor, look: Look) -> dict[str, object]:
    """The folders and the files of lines in the folder that the planner looks at."""
    path, entries = (editor.folder / files.typed_path(look.folder)).resolve(), list[Path]()
    with suppress(OSError):
        entries = [each for each in path.iterdir() if not each.name.startswith((".", "~$"))]
    entries.sort(key=lambda each: each.name.casefold())
    lines = [each for each in entries if each.suffix.lower() in files.SUFFIXES]
    return {
        "folder": path,
        "folders": [each for each in entries[: 10 * MOST_FILES] if _is_folder(each)],
        "files": lines[:MOST_FILES],
        "drafts": editor.drafts.entries(),
    }


def reading(read: Reading, source: files.Source) -> dict[str, object]:
    """The rows and the columns of a table, with what each was taken for."""
    questions = [*read.doubts, *read.assumptions]
    in_doubt = {row for doubt in questions for row in doubt.rows}
    odd = [*read.skipped_rows, *in_doubt][:MOST_ROWS]
    rows = sorted({*list(read.cells)[:MOST_ROWS], *odd} & read.cells.keys())
    fields = {column: field for field, columns in read.columns.items() for column in columns}
    models = {MODEL_PREFIX + name: f"Time of {name}" for name in source.keywords.get("mix", ())}
    notes = [note for note in read.notes if not isinstance(note.message, Asking)]
    assumptions = read.assumptions
    if unordered := [note for note in notes if "give --in-order" in note.message]:
        in_order = Answer("each row follows the row above", {"in_order": True})
        assumptions.append(Doubt("no task has to come before another.", [in_order]))
    return {
        "read": read,
        "assumptions": assumptions,
        "notes": [
            note for note in notes if note not in unordered and not note.message.startswith("took ")
        ],
        "given": {name: _typed(name, value) for name, value in source.keywords.items()},
        "rows": rows,
        "columns": sorted({at for row in rows for at in read.cells[row]})[:MOST_COLUMNS],
        "fields": fields,
        "meanings": {field: field for field in fields.values()} | MEANINGS | models,
        "doubted": {column for doubt in read.doubts for column in doubt.columns},
        "rows_in_doubt": in_doubt,
        "letter": letter,
        "caption": _caption,
    }


def without_flags(message: str) -> str:
    """The message with the page's controls in place of the command line's flags."""
    message = re.sub(r"(?<=with )--column \S+=HEADER[^.]*", "the list above its column", message)
    message = re.sub(r"--column (skip|task)_rows says", "you said", message)

    def control(flag: re.Match[str]) -> str:
        title = TITLES.get(flag[1].replace("-", "_"))
        return f'"{title}"' if title else flag[0]

    message = re.sub(r"(?<![\w\"-])--([a-z-]+)( [A-Z]{2,}[A-Z=|]*(,\.\.\.)?)?", control, message)
    keyword, colon, rest = message.partition(": ")
    return TITLES.get(keyword, keyword) + colon + rest


def _typed(keyword: str, value: object) -> str:
    """The value of a keyword, as it is typed in its control."""
    if isinstance(value, Mapping):
        parts = (f"{name}={_typed('', each)}" for name, each in value.items())
        return ("; " if keyword == "station_tools" else ", ").join(parts)
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return f"{value:.15g}" if isinstance(value, int | float) else str(value)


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


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False
