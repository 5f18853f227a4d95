"""What the page can ask of the editor. Each command may return what its tab should show next.

The page knows a task by its row in the line, and sends all that is typed as text.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from taktline.clients.editor import files, searches
from taktline.clients.editor.editing import objections, task_table
from taktline.clients.editor.editing.board import Spot
from taktline.clients.editor.editing.objections import Objection
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.editing.targets import vacant_places
from taktline.clients.editor.editor import Editor, Notice, RunningSearch
from taktline.formats.example import example_line
from taktline.formats.files.findings import refusal
from taktline.formats.json.writer import to_json
from taktline.formats.reading.cycle import convert_cycle
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.overrides import Overrides
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.sheet import cleaned, letter
from taktline.model.errors import Fault, InputError
from taktline.model.rules import SETTINGS
from taktline.model.wording import counted
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

Show = Mapping[str, Any] | None
COMMANDS: dict[str, Callable[..., Show]] = {}
_CHART: Show = {"tab": "line", "dialog": "", "tasks": []}
_DONE: Show = {"dialog": ""}


def command(function: Callable[..., Show]) -> Callable[..., Show]:
    """Offers the function to the page, under its own name."""
    COMMANDS[function.__name__] = function
    return function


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


def keep_copy(editor: Editor, name: str, content: bytes) -> Path:
    """Puts a file that came through the browser among the drafts, where it can be read again."""
    folder = editor.drafts.folder / "files" / hashlib.sha256(content).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    plain = "".join(each if each.isalnum() or each in " .-_()" else "_" for each in name[-100:])
    (path := folder / (plain.strip(". ") or "table")).write_bytes(content)
    return path


# Opening and saving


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
    return _CHART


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
    return _CHART


@command
def reread(editor: Editor, afresh: bool = False, **typed: str) -> Show:
    """Reads the file again for review, with these keywords of `read_line` changed."""
    changes = {name: _typed_value(name, text) for name, text in typed.items()}
    if "sheet" in changes:
        sheets = dict(editor.source.keywords.get("sheets", {}), tasks=[typed["sheet"]])
        changes["sheets"] = {role: names for role, names in sheets.items() if names != [""]}
        del changes["sheet"]
    keywords = {**({} if afresh else editor.source.keywords), **changes}
    given = {name: value for name, value in keywords.items() if value or value == 0}
    editor.review(editor.source._replace(keywords=given))
    return _CHART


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
        return _CHART
    editor.reading = None
    if not editor.open_draft.step and editor.earlier:
        editor.resume(editor.earlier)
    return _CHART


@command
def save(editor: Editor, path: str, replace: str = "") -> Show:
    """Saves to a workbook or to JSON."""
    editor.save(files.typed_path(path), bool(replace))
    return _DONE


# Changing the line and the balance


@command
def move(
    editor: Editor, tasks: list[int], station: str, worker: str = "", before: int | None = None
) -> Show:
    """Moves tasks to a worker, or to a new one. `before` is a task's row, or -1 for the end."""
    step = editor.step
    station = station if station in step.board.line.listed_places else station.strip()
    if step.board.line.position(station) is None:
        raise refusal(f'there is no station "{station}".')
    crews = step.board.crews(station)
    vacant = vacant_places(step.board, station) or [max([0, *crews]) + 1]
    following = None if before is None else "".join(_ids(step, [before] * (before >= 0)))
    spot = Spot(station, int(_whole(worker or str(vacant[0]), "the worker")), following)
    if spot.worker > (most := max([step.board.line.places(station), *vacant, *crews])):
        raise refusal(f'station "{station}" has no worker {spot.worker}. Take one up to {most}.')
    editor.take(step.moved(_ids(step, tasks), spot))
    return None


@command
def insert_station(editor: Editor, after: str, tasks: Sequence[int] = ()) -> Show:
    """Adds a station after that one, or first of all, and moves any tasks there."""
    new = objections.insertion(editor.step.board.line.message, after)
    step = editor.step.objected(new)
    if tasks:
        held = _ids(step, tasks)
        spots = (Spot(new.station, each) for each in vacant_places(step.board, new.station) or [1])
        tries = [step.moved(held, spot) for spot in spots]
        step = min(tries, key=lambda each: len(each.board.violations))
    editor.take(step)
    return _DONE


@command
def object_to(editor: Editor, kind: str, tasks: Sequence[int] = (), station: str = "") -> Show:
    """Pins tasks, keeps them together or apart, or freezes or closes a station."""
    step, names = editor.step, _ids(editor.step, tasks)
    new = [Objection(kind, crews=[names])]
    if kind == "pin":
        where = {task: step.board.assigned[task].station for task in names}
        stations = dict.fromkeys(where.values())
        new = [Objection(kind, at, [[t for t in names if where[t] == at]]) for at in stations]
    elif station:
        crews = list(step.board.crews(station).values()) if kind == "freeze" else []
        new = [Objection(kind, station, crews)]
    for objection in new:
        step = step.objected(objection)
    editor.take(step)
    return _DONE


@command
def take_back(editor: Editor, number: int | None = None) -> Show:
    """Takes back an objection. Without a number, a repair may move the planner's own moves."""
    step = editor.step
    if number is None:
        editor.take(step._replace(label="let go of the moves by hand", by_hand=()))
    else:
        old = objections.objections_of(step.board.line.message)[number]
        label = f"take back that {old}"
        editor.take(step.changed(label, lambda _, held: objections.taken_back(held, old)))
    return _DONE


@command
def set_line(editor: Editor, **typed: str) -> Show:
    """Changes the line's name, its takt or another of its settings. An empty text clears one."""

    def change(line: Line, _: list[Objection]) -> None:
        line.name = typed.pop("name", line.name)
        line.time_unit = typed.pop("time_unit", line.time_unit)
        values = {name: _typed_value(name, text) for name, text in typed.items()}
        faults: list[Fault] = []
        if "cycle_time" in values:
            parsed = ParsedLine(line=line)
            values["cycle_time"], faults = convert_cycle(
                parsed, values["cycle_time"], None, Hints()
            )
            editor.notices += [Notice(note.message) for note in parsed.notes]
        for setting in SETTINGS:
            if setting.keyword in values:
                line.ClearField(setting.field)  # type: ignore[arg-type]
        if faults := faults or Overrides(values).apply(line):
            raise InputError(faults)

    label = "change the takt" if list(typed) == ["cycle_time"] else "change the settings"
    editor.take(editor.step.changed(label, change))
    return None


@command
def type_cell(editor: Editor, tasks: list[int], field: str, text: str) -> Show:
    """Changes a cell of a task. Without a task, the text is the id of a new one."""
    step, names = editor.step, _ids(editor.step, tasks)
    if field == "id" and names:
        old, new = names[0], cleaned(text)
        label = f'rename "{old}" to "{new}"' if new else f'remove task "{old}"'
        editor.take(
            step.changed(label, lambda line, _: task_table.rename(line, old, new), {old: new})
        )
        return {"tasks": []}
    return _fill_in(editor, [{"id": "".join(names), field: text}])


@command
def paste(editor: Editor, tasks: list[int], field: str, text: str, query: str = "") -> Show:
    """Pastes cells at that one of a task, and on down the tasks that match the query."""
    line = editor.step.board.line.message
    below = [task.id for row, task in task_table.matching(line, query) if tasks and row >= tasks[0]]
    return _fill_in(editor, task_table.TaskGrid(line).pasted(text, field, below))


def _fill_in(editor: Editor, rows: Sequence[task_table.Cells]) -> Show:
    label = f"edit {counted(len(rows), 'task')}"
    editor.take(editor.step.changed(label, lambda line, _: task_table.fill_in(line, rows)))
    return None


# The solver


@command
def solve(
    editor: Editor, question: str, seconds: str, workers: str = "", few_moves: str = ""
) -> Show:
    """Seeks the fewest workers, or the shortest cycle for so many."""
    step = editor.step
    options: dict[str, Any] = {"time_limit": _whole(seconds, "the time")}
    if question == "cycle":
        options["workers"] = _whole(workers, "the number of workers")
    if few_moves and step.board.assigned:
        options |= {"current": step.board.balance(), "frozen_tasks": step.by_hand}

    def run(search: RunningSearch) -> Solution:
        def show(found: Step, solution: Solution) -> None:
            with editor.changing():
                editor.take(found, replaces=search.best is not None)
                search.best = solution

        return searches.solved(step, options, show, search.cancel)

    editor.start("Solving", run)
    return _CHART


@command
def repair(editor: Editor, station: str = "", worker: int = 0) -> Show:
    """Asks for a proposal that mends the balance, or that frees this worker."""
    step = editor.step
    if worker:
        editor.start("Freeing", lambda run: searches.freed(step, (station, worker), run.cancel))
    else:
        editor.start("Repairing", lambda run: searches.repaired(step, run.cancel))
    return _CHART


@command
def settle(editor: Editor, accept: bool = False) -> Show:
    """Accepts or drops the proposal, or puts away the reason why there is none."""
    if accept and editor.proposal:
        editor.take(editor.proposal.step)
    editor.proposal = editor.failure = None
    return None


# The history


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
        return _CHART
    if drop:
        draft.drop(drop)
    elif not (name := name.strip()) or name in names.values():
        raise refusal("give the scenario a name that no other has.")
    else:
        draft.keep(name, editor.step)
    return None


def _ids(step: Step, rows: Sequence[int]) -> list[str]:
    return [step.board.line.columns.listed[row] for row in rows]


def _whole(text: str, what: str) -> int:
    if not (text := str(text).strip()).isdecimal() or not 0 < len(text.lstrip("0")) < 10:
        raise refusal(f'{what} must be a whole number above 0, not "{text}".')
    return int(text)


def _typed_value(keyword: str, text: str) -> Any:
    """What is typed for a keyword of `read_line`. Any fault of it is for the reader to word."""
    if keyword == "mix":
        pairs = (part.partition("=") for part in text.split(",") if part.strip())
        return {name.strip(): _typed_value("", demand.strip(" %")) for name, _, demand in pairs}
    if keyword == "stations" and "," in text:
        return [name.strip() for name in text.split(",")]
    if keyword == "station_tools":
        pairs = (part.partition("=") for part in text.split(";") if part.strip())
        return {at.strip(): [tool.strip() for tool in own.split(",")] for at, _, own in pairs}
    if keyword == "encoding":
        return text
    with suppress(ValueError):
        return int(number) if (number := float(text)).is_integer() else number
    return text.strip() or None
