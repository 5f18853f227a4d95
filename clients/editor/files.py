"""Opens a line and its balance from files, and saves them."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from taktline.clients.editor.editing.board import Inspector
from taktline.clients.editor.editing.steps import Step
from taktline.clients.python.checking import at_cycle
from taktline.formats.conversion import write_line, write_line_and_balance
from taktline.formats.files.findings import LOG, refusal
from taktline.formats.lines import reading_of
from taktline.formats.reading import hints
from taktline.formats.reading.table_reading import Reading
from taktline.formats.solutions import read_solution, write_solution
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.cells.sheet import letter
from taktline.model.validation import validate
from taktline.model.wording import counted
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

SUFFIXES = (
    ".xlsx",
    ".xls",
    ".xlsm",
    ".ods",
    ".csv",
    ".tsv",
    ".txt",
    ".json",
    ".xz",
    ".alb",
    ".in2",
)
"""The first screen lists the files with these endings."""
SECOND_FILES = (*hints.SECOND_FILES, *hints.FILES_OF_ANY_LINE)
_TABLE_HINTS = ("columns", "sheets", "encoding", "decimal", "clock")


class Source(NamedTuple):
    """The file that a draft comes from, and how it is read."""

    path: str
    keywords: Mapping[str, Any]
    """These are keywords of `read_line`."""
    balance: str = ""
    """The file of today's balance, if one was named."""
    target: str = ""
    """The path that the editor offers to save to."""
    attached: Mapping[str, str] = {}
    """The digest of the balance's file and of each second file, as they were opened."""

    @property
    def name(self) -> str:
        """The file's name, without its folder."""
        return Path(self.path).name

    def read(self) -> Reading:
        """Reads the line. Each column that means nothing else becomes a label of the tasks."""
        reading = reading_of(self.path, needs_cycle=False, **self.keywords)
        rows = dict(zip(reading.task_ids, reading.task_rows, strict=False))
        labels = _label_columns(reading)
        for task in reading.line.tasks if reading.line and rows else ():
            cells = reading.cells[rows.get(task.id) or rows[task.id.rpartition(" (person ")[0]]]
            for column in labels.keys() & cells.keys():
                task.labels.setdefault(labels[column], unquoted(cells[column]))
        return reading

    def repeats(self, earlier: "Source") -> bool:
        """Whether opening this asks for nothing that the earlier source lacked."""
        has_flags = self.keywords.items() <= earlier.keywords.items()
        return has_flags and self.attached.items() <= earlier.attached.items()

    def balance_file(self, reading: Reading) -> Path | None:
        """The file that was named, or else the one that the editor saves with this line."""
        if self.balance:
            return Path(self.balance)
        path = Path(self.path)
        if "Balance" in reading.sheets:
            return path
        is_pair = path.suffix.lower() == ".json" and solution_path(path).is_file()
        return solution_path(path) if is_pair else None

    def solution(self, path: Path, line: Line) -> Solution:
        """Reads a balance of the line, with the hints that were given for its table."""
        given = {name: self.keywords[name] for name in _TABLE_HINTS if name in self.keywords}
        return read_solution(path, line, **given)


def source_of(path: Path, keywords: Mapping[str, Any], balance: str, target: Path) -> Source:
    """The source of a file that is opened now, in the form in which a draft gives it back."""
    others = filter(None, [balance, *(keywords.get(role) for role in SECOND_FILES)])
    attached = {str(each): digest(Path(each)) for each in others}
    return Source(str(path), json.loads(json.dumps(keywords)), balance, str(target), attached)


def is_saved_workbook(reading: Reading) -> bool:
    """Whether the file is a workbook as the editor saves them, with no sheet of the planner's."""
    others = {name for name, role in reading.sheets.items() if not role}
    return "Tasks" in reading.sheets and others - {"Sequence"} == {"Balance"}


def _label_columns(reading: Reading) -> dict[int, str]:
    """The name of each unused column. Its letter is added if its header is empty or repeated."""
    headers = reading.cells.get(reading.header or -1, {})
    filled = {column for row in reading.task_rows for column in reading.cells[row]}
    counts = Counter(headers.values())
    return {
        at: headers[at]
        if counts[headers.get(at, "")] == 1
        else f"{headers.get(at, 'Column')} {letter(at)}"
        for at in filled.difference(*reading.columns.values())
    }


def step_of(label: str, line: Line, solution: Solution) -> Step:
    """The line with a balance from a file. Notes say what of that could not be kept."""
    has_balance = bool(solution.balance.assignments)
    if has_balance and solution.cycle_time and not line.HasField("cycle_time"):
        valid = at_cycle(line, solution.cycle_time)
    else:
        valid = validate(line, needs_cycle=has_balance)
    step = Step.of(label, Inspector(valid), solution)
    if lost := len(solution.balance.assignments) - len(step.board.assigned):
        LOG.warning(
            "The balance has %s of a task twice, or of a task or station that the line lacks. "
            "The editor leaves those out.",
            counted(lost, "row"),
        )
    return step


def typed_path(text: str) -> Path:
    """A path as it is typed, or as Windows copies it, in quotes."""
    path = Path(text.strip().strip('"'))
    return path.expanduser() if path.parts[:1] == ("~",) else path


def solution_path(line_path: Path) -> Path:
    """Where the balance of a JSON line is saved."""
    return line_path.with_name(f"{line_path.stem}.solution.json")


def saved_paths(path: Path) -> list[Path]:
    """The files that saving to the path writes. Raises `InputError` for another format."""
    if path.suffix.lower() not in (".xlsx", ".json"):
        raise refusal("end the name in .xlsx for a workbook, or in .json.", str(path))
    return [path] if path.suffix.lower() == ".xlsx" else [path, solution_path(path)]


def save_step(step: Step, path: Path) -> None:
    """Writes a workbook with the line and the balance, or a JSON file for each."""
    line = step.board.line.message
    if len(paths := saved_paths(path)) == 1:
        write_line_and_balance(line, step.solution(), path)
        return
    write_line(line, path)
    if step.board.assigned or paths[1].exists():
        write_solution(step.solution(), paths[1], line)


def digest(path: Path) -> str:
    """A hash of the file, or "" if it cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""
