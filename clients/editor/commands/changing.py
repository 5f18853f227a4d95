"""The commands that change the line and the balance by hand."""

from collections.abc import Sequence

from taktline.clients.editor.commands.base import DONE, Show, command, typed_value, whole_number
from taktline.clients.editor.editing import crew, objections, task_table
from taktline.clients.editor.editing.board import Spot
from taktline.clients.editor.editing.objections import Objection
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.editing.targets import vacant_places
from taktline.clients.editor.editor import Editor, Notice
from taktline.formats.files.findings import refusal
from taktline.formats.reading.cycle import convert_cycle
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.overrides import Overrides
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.sheet import cleaned
from taktline.model.errors import Fault, InputError
from taktline.model.rules import SETTINGS
from taktline.model.wording import counted, worker_at
from taktline.v1.line_pb2 import Line


@command
def move(
    editor: Editor,
    tasks: list[int],
    station: str,
    worker: str = "",
    before: int | None = None,
    leg: str = "",
) -> Show:
    """Moves tasks to a worker, or to a new one. `before` is a task's row, or -1 for the end.

    On a U, the `leg` is "out" or "back", or else the one that suits the tasks better.
    """
    step = editor.step
    station = station if station in step.board.line.listed_places else station.strip()
    if step.board.line.position(station) is None:
        raise refusal(f'there is no station "{station}".')
    crews = step.board.crews(station)
    vacant = vacant_places(step.board, station) or [max([0, *crews]) + 1]
    following = None if before is None else "".join(_ids(step, [before] * (before >= 0)))
    spot = Spot(station, int(whole_number(worker or str(vacant[0]), "the worker")), following)
    if leg and step.board.line.message.u_shaped:
        spot = spot._replace(is_back=leg == "back")
    if spot.worker > (most := max([step.board.line.places(station), *vacant, *crews])):
        raise refusal(f'station "{station}" has no worker {spot.worker}. Take one up to {most}.')
    editor.take(step.moved(_ids(step, tasks), spot))
    return None


@command
def place_person(editor: Editor, person: int, station: str, worker: str) -> Show:
    """Puts the person of that row in a worker's place."""
    step, seat = editor.step, (station, whole_number(worker, "the worker"))
    if seat[1] not in step.board.crews(station):
        raise refusal(f"{worker_at(*seat)} has no tasks yet. Move some there first.")
    name = step.board.line.message.people[person].id
    board = crew.with_person(step.board, name, seat)
    editor.take(step._replace(label=f'make "{name}" {worker_at(*seat)}', board=board))
    return None


@command
def set_absent(editor: Editor, person: int, absent: bool) -> Show:
    """Says whether the person of that row is absent."""

    def change(line: Line, _: list[Objection]) -> None:
        line.people[person].absent = absent

    name = editor.step.board.line.message.people[person].id
    editor.take(editor.step.changed(f'"{name}" is {"absent" if absent else "present"}', change))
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
    return DONE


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
    return DONE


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
    return DONE


@command
def set_line(editor: Editor, **typed: str) -> Show:
    """Changes the line's name, its takt or another of its settings. An empty text clears one."""

    def change(line: Line, _: list[Objection]) -> None:
        line.name = typed.pop("name", line.name)
        line.time_unit = typed.pop("time_unit", line.time_unit)
        values = {name: typed_value(name, text) for name, text in typed.items()}
        faults: list[Fault] = []
        shape = values.pop("shape", None)
        if "cycle_time" in values:
            parsed = ParsedLine(line=line)
            values["cycle_time"], faults = convert_cycle(
                parsed, values["cycle_time"], None, Hints()
            )
            editor.notices += [Notice(note.message) for note in parsed.notes]
        for setting in SETTINGS:
            if setting.keyword in values:
                line.ClearField(setting.field)  # type: ignore[arg-type]
        if faults := faults or Overrides(values, u_shaped=shape and shape == "U").apply(line):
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


def _ids(step: Step, rows: Sequence[int]) -> list[str]:
    return [step.board.line.columns.listed[row] for row in rows]
