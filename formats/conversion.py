"""Writes a line in any of the formats, and says what the format could not hold."""

import lzma
from os import PathLike
from pathlib import Path

from taktline.formats.benchmarks.alb import held_by_alb, to_alb
from taktline.formats.benchmarks.graph_rows import numbered
from taktline.formats.benchmarks.in2 import to_in2
from taktline.formats.files.findings import LOG, refusal
from taktline.formats.files.saving import ResultFile, save
from taktline.formats.files.written import ResultKind
from taktline.formats.json.writer import to_tidy_json
from taktline.formats.tables.balance_writer import solution_grids
from taktline.formats.tables.line_writer import line_grids, task_grid
from taktline.formats.tables.writing import SEPARATORS, WORKBOOK, encode_grids
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

_PACKED_JSON = ".json.xz"
_GRAPH_FORMATS = {".alb": (held_by_alb, to_alb), ".in2": (numbered, to_in2)}


def write_line(line: Line, path: str | PathLike[str]) -> None:
    """Writes `.json`, `.json.xz`, `.xlsx`, `.csv`, `.tsv`, `.alb` or `.IN2`, wholly or not at all.

    The first three hold any line. What the others leave out is logged as a warning of
    `taktline.formats`. Raises `InputError` for a malformed line, or if it cannot write.
    """
    path = Path(path)
    suffix = _PACKED_JSON if path.name.lower().endswith(_PACKED_JSON) else path.suffix.lower()
    validate(line, needs_cycle=False, needs_tasks=False)
    if not line.tasks and suffix in (*SEPARATORS, *_GRAPH_FORMATS):
        message = "this format holds tasks, and the line has only orders. Write .xlsx or .json."
        raise refusal(message, str(path))
    if suffix in (".json", _PACKED_JSON, ""):
        data = to_tidy_json(line).encode()
        data = lzma.compress(data) if suffix == _PACKED_JSON else data
    elif suffix == WORKBOOK:
        data = encode_grids(path, line_grids(line))
    elif suffix in SEPARATORS:
        data = _task_table(line, path)
    elif suffix in _GRAPH_FORMATS:
        data = _graph(line, path, suffix)
    else:
        formats = f".json, {_PACKED_JSON}, .xlsx, .csv, .tsv, .alb or .IN2"
        raise refusal(f"a line is written as {formats}, not as {path.suffix}.", str(path))
    save(path, ResultFile(ResultKind.LINE, data))


def write_line_and_balance(line: Line, solution: Solution, path: Path) -> Path | None:
    """Writes one workbook that serves as both the line and its balance, valid or not.

    Returns the copy of the old file, if one is kept.
    """
    if path.suffix.lower() != WORKBOOK:
        raise refusal("only a workbook holds both a line and its balance. Write .xlsx.", str(path))
    validate(line, needs_cycle=False)
    results = solution_grids(solution, line, launch_list=False)
    names = {"Tasks": "Balance", "Sequence": "Sequence"}
    grids = line_grids(line) | {names[name]: results[name] for name in names if name in results}
    return save(path, ResultFile(ResultKind.LINE_AND_BALANCE, encode_grids(path, grids)))


def _task_table(line: Line, path: Path) -> bytes:
    kept = Line(tasks=line.tasks)
    for task in kept.tasks:
        task.ClearField("labels")
    _warn_of_losses(line, kept, path)
    return encode_grids(path, {"Tasks": task_grid(line)})


def _graph(line: Line, path: Path, suffix: str) -> bytes:
    held_by, to_text = _GRAPH_FORMATS[suffix]
    kept = held_by(line)
    for name in ("tasks", "stations"):
        pairs = zip(getattr(line, name), getattr(kept, name), strict=False)
        if any(old.id != new.id for old, new in pairs):
            LOG.warning("%s: the %s are numbered from 1, in place of their ids.", path, name)
    zones, kept_zones = ([task.zone for task in each.tasks] for each in (line, kept))
    if kept.places and (kept.places != line.places or zones != kept_zones):
        message = "%s: the two places are left and right, and of a task's zone only the side stays."
        LOG.warning(message, path)
    if any(task.when or task.model_durations or task.HasField("proportion") for task in line.tasks):
        LOG.warning("%s: the durations are the weighted ones.", path)
    _warn_of_losses(line, kept, path)
    return to_text(kept).encode()


def _warn_of_losses(line: Line, kept: Line, path: Path) -> None:
    held = _fields(kept)
    # Where the stations are lost, that says it of their fields too.
    lost = [name for name in _fields(line) if name not in held]
    if lost := [name for name in lost if kept.stations or not name.startswith("stations[]")]:
        LOG.warning(
            "%s: this format cannot hold %s. A workbook or JSON keeps everything.",
            path,
            ", ".join(lost),
        )


def _fields(line: Line) -> list[str]:
    """The paths of the fields in use."""
    own = [field.name for field, _ in line.ListFields() if field.name != "rules"]
    of_rules = [f"rules.{field.name}" for field, _ in line.rules.ListFields()]
    of_rows = {
        f"{name}[].{field.name}"
        for name in ("stations", "tasks")
        for each in getattr(line, name)
        for field, _ in each.ListFields()
    }
    return [*own, *of_rules, *sorted(of_rows)]
