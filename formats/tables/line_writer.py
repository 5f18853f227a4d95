"""A line as the sheets of a workbook, from which it is read back with nothing lost."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from taktline.formats.files.limits import MOST_COLUMNS, require_at_most
from taktline.formats.reading.hints import TRANSITION_ROLES, USES_PREFIX
from taktline.formats.tables.cells.arithmetic import sum_rows
from taktline.formats.tables.cells.names import NameLookup, id_cell
from taktline.formats.tables.cells.quoting import quoted, text_cell
from taktline.formats.tables.cells.rule_fields import SETTING_NAMES
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS
from taktline.formats.tables.columns.station_limits import LIMIT_PREFIX, header_of
from taktline.formats.tables.columns.task_columns import model_header
from taktline.formats.tables.floor.ends import EndNames
from taktline.formats.tables.floor.layouts import OWN_HEADER
from taktline.formats.tables.floor.places import reached_zones
from taktline.formats.tables.orders.conditions import asked_names, condition_cell
from taktline.formats.tables.orders.option_lists import list_cell
from taktline.formats.tables.orders.order_table import LABEL_PREFIX
from taktline.formats.tables.rows.task_reader import station_names, tool_names
from taktline.formats.tables.side_sheets import zone_names
from taktline.formats.tables.writing import Grid, Value, fits_cell
from taktline.model.rules import TASK_FIELDS, TASK_RULES
from taktline.model.rules.base import TaskField
from taktline.model.rules.station_limits import limited_names
from taktline.v1.line_pb2 import Line, Order, Task

_IF_USED = ("skill", "deviation", "machine_time")
"""These columns would only clutter the table of a line that has no use for them."""

_ListCell = Callable[[list[str]], str]


class _GridColumn(NamedTuple):
    header: str
    values: Sequence[Value]
    is_text: bool = False


def line_grids(line: Line) -> dict[str, Grid]:
    """The sheets by name, with the tasks first."""
    tasks = NameLookup(task.id for task in line.tasks)
    grids = {
        "Tasks": task_grid(line),
        "Settings": _settings(line),
        "Stations": _stations(line),
        "Models": _grid(_ids(line.models), _numbers("demand", line.models)),
    }
    if line.HasField("rules"):
        grids["Rules"] = _rules(line, tasks)
    if line.places:
        names = reached_zones(line)
        zones = _lists("zones", [(place.zones[:], names) for place in line.places])
        grids["Places"] = _grid(_ids(line.places), *zones)
    for field in TRANSITION_ROLES:
        if getattr(line, field):
            grids[field.capitalize()] = _transitions(line, field)
    for field in ("orders", "launched"):
        if getattr(line, field):
            grids[field.capitalize()] = _orders(getattr(line, field), asked_names(line))
    if line.people:
        grids["People"] = _people(line, tasks)
    if line.spacing:
        grids["Spacing"] = _spacing(line)
    if (labels := _labels(line)).rows:
        grids["Labels"] = labels
    return grids


def task_grid(line: Line) -> Grid:
    """The tasks, which are all that a CSV file holds."""
    tasks = line.tasks
    names = NameLookup(task.id for task in tasks)
    models = [model.id for model in line.models]
    if not models and any(task.model_durations for task in tasks):
        models = list(dict.fromkeys(order.model for order in line.orders if order.model))
    by_model = [
        _GridColumn(model_header(model), [task.model_durations.get(model) for task in tasks])
        for model in models
    ]
    used = {field.name for task in tasks for field, _ in task.ListFields()}
    fields = [each for each in TASK_FIELDS if each.name in used or each.name not in _IF_USED]
    return _grid(
        _task_ids(tasks),
        _texts("description", tasks, text_cell),
        _numbers("duration", tasks),
        *by_model,
        *_task_lists("predecessors", tasks, names),
        _numbers("proportion", tasks),
        *([_texts("when", tasks, condition_cell)] if line.orders else []),
        *(column for field in fields for column in _rule_columns(field, line)),
        *_amounts(USES_PREFIX, [task.uses for task in tasks], limited_names(line)),
    )


def _amounts(
    prefix: str, amounts: Sequence[Mapping[str, float]], names: Iterable[str] = ()
) -> list[_GridColumn]:
    """A column for each of the names, and for each other name that has an amount."""
    names = sorted(set(names).union(*amounts))
    require_at_most(MOST_COLUMNS // 2, len(names), "names that the tasks use")
    return [
        _GridColumn(header_of(prefix, name), [own.get(name) for own in amounts]) for name in names
    ]


def _rule_columns(field: TaskField, line: Line) -> list[_GridColumn]:
    match field.holds:
        case "name":
            return [_texts(field.name, line.tasks, id_cell)]
        case "number" | "time":
            return [_numbers(field.name, line.tasks)]
        case "tools":
            return _task_lists(field.name, line.tasks, tool_names(line))
        case "stations":
            return _task_lists(field.name, line.tasks, station_names(line))


def _texts(field: str, things: Sequence[Any], cell: Callable[[str], str]) -> _GridColumn:
    texts = (getattr(each, field) for each in things)
    return _GridColumn(field, [text and cell(text) for text in texts], True)


def _task_lists(field: str, tasks: Sequence[Task], names: NameLookup) -> list[_GridColumn]:
    return _lists(field, [(getattr(task, field)[:], names) for task in tasks])


def _settings(line: Line) -> Grid:
    given = {field.name: value for field, value in line.ListFields()}
    values = {name: given.get(name) for name in SETTING_NAMES}
    values["u_shaped"] = "yes" if line.u_shaped else None
    for name, limit in sorted(line.station_limits.items()):
        values[header_of(LIMIT_PREFIX, name)] = limit
    cells = [text_cell(value) if isinstance(value, str) else value for value in values.values()]
    return _grid(_GridColumn("setting", list(values)), _GridColumn("value", cells))


def _stations(line: Line) -> Grid:
    names = tool_names(Line())
    tools = _lists("tools", [(station.tools[:], names) for station in line.stations])
    fields = ("max_workers", "max_copies", "drift", "buffer")
    limits = (_numbers(field, line.stations) for field in fields)
    named = _amounts(LIMIT_PREFIX, [station.limits for station in line.stations])
    return _grid(_ids(line.stations), *limits, *named, *tools)


def _orders(orders: Sequence[Order], asked: set[str]) -> Grid:
    """An empty id is written too, since a workpiece that was launched may have nothing else."""
    cells = partial(list_cell, asked=asked)
    return _grid(
        _ids(orders),
        _texts("model", orders, id_cell),
        *_split_lists("options", [(order.options[:], cells) for order in orders]),
        _numbers("quantity", orders),
        *_label_columns(orders, "orders"),
    )


def _people(line: Line, tasks: NameLookup) -> Grid:
    people, items, stations = line.people, NameLookup((), complete=False), station_names(line)

    def figures(field: str) -> list[_GridColumn]:
        pairs = (sorted(getattr(each, field).items()) for each in people)
        return _lists(field, [([f"{name}={n!r}" for name, n in own], items) for own in pairs])

    return _grid(
        _ids(people),
        _GridColumn("absent", ["x" if each.absent else None for each in people]),
        _numbers("pace", people),
        _numbers("ergonomic_limit", people),
        *figures("skills"),
        *figures("durations"),
        *_lists("excluded_tasks", [(each.excluded_tasks[:], tasks) for each in people]),
        *_lists("eligible_stations", [(each.eligible_stations[:], stations) for each in people]),
        *_label_columns(people, "people"),
    )


def _label_columns(things: Sequence[Any], what: str) -> list[_GridColumn]:
    names = sorted({name for each in things for name in each.labels})
    require_at_most(MOST_COLUMNS // 2, len(names), f"names of labels among the {what}")
    return [
        _GridColumn(
            LABEL_PREFIX + _label_cell(name),
            [_label_cell(each.labels[name]) if name in each.labels else None for each in things],
            True,
        )
        for name in names
    ]


def _label_cell(text: str) -> str:
    return text_cell(text) or quoted("")


def _spacing(line: Line) -> Grid:
    figures = (_numbers(field, line.spacing) for field in ("at_most", "out_of", "weight"))
    return _grid(_texts("when", line.spacing, condition_cell), *figures)


def _transitions(line: Line, field: str) -> Grid:
    """A list, since a matrix would not keep their order."""
    cell = cache(EndNames(line, field).cell)
    rows = [
        [
            cell(each.origin),
            cell(each.destination),
            *(_number(each, time) for time in OWN_HEADER[2:]),
        ]
        for each in getattr(line, field)
    ]
    return Grid(OWN_HEADER, rows, text_columns=range(2))


def _rules(line: Line, tasks: NameLookup) -> Grid:
    zones = zone_names(line)
    groups = [(field.name, group) for field, groups in line.rules.ListFields() for group in groups]
    members = [
        (group.tasks[:], tasks) if kind in TASK_RULES else (group.zones[:], zones)
        for kind, group in groups
    ]
    return _grid(_GridColumn("rule", [kind for kind, _ in groups]), *_lists("members", members))


def _labels(line: Line) -> Grid:
    owners = [("", line.labels), *((task.id, task.labels) for task in line.tasks)]
    rows = [
        [task and id_cell(task), _label_cell(label), text_cell(value)]
        for task, labels in owners
        for label, value in sorted(labels.items())
    ]
    return Grid(["task", "label", "value"], rows, text_columns=range(3))


def _task_ids(tasks: Sequence[Task]) -> _GridColumn:
    """A last task that is as long as all the others together must not pass for their total."""
    if not tasks:
        return _ids(tasks)
    column, (*others, last) = _ids(tasks), tasks
    times = [task.duration for task in tasks]
    if last.predecessors or len(others) not in sum_rows(times, len(others).__eq__):
        return column
    return column._replace(values=[*column.values[:-1], quoted(last.id)])


def _ids(things: Sequence[Any]) -> _GridColumn:
    names = (thing.id for thing in things)
    return _GridColumn(
        "id", [quoted(name) if SUMMARY_ROWS.fields(name) else id_cell(name) for name in names], True
    )


def _numbers(field: str, things: Sequence[Any]) -> _GridColumn:
    return _GridColumn(field, [_number(each, field) for each in things])


def _number(thing: Any, field: str) -> Value:
    """The field's number, or None if it is not set. A field without presence is unset at 0."""
    value: float = getattr(thing, field)
    optional = thing.DESCRIPTOR.fields_by_name[field].has_presence
    return value if value or (optional and thing.HasField(field)) else None


def _lists(header: str, lists: Sequence[tuple[list[str], NameLookup]]) -> list[_GridColumn]:
    return _split_lists(header, [(items, names.cell) for items, names in lists])


def _split_lists(header: str, lists: Sequence[tuple[list[str], _ListCell]]) -> list[_GridColumn]:
    """One column, or as many as the longest list needs."""
    rows = [_list_cells(items, write) for items, write in lists]
    return [
        _GridColumn(
            f"{header} {at + 1}" if at else header,
            [row[at] if at < len(row) else None for row in rows],
            True,
        )
        for at in range(max(map(len, rows), default=1))
    ]


def _list_cells(items: list[str], write: _ListCell) -> list[str]:
    cell = write(items) if items else ""
    if fits_cell(cell) or len(items) == 1:
        return [cell]
    half = len(items) // 2
    return _list_cells(items[:half], write) + _list_cells(items[half:], write)


def _grid(*columns: _GridColumn) -> Grid:
    return Grid(
        [column.header for column in columns],
        list(zip(*(column.values for column in columns), strict=True)),
        [at for at, column in enumerate(columns) if column.is_text],
    )
