"""Rows that head a group of tasks, and carry the precedence for all of them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from taktline.formats.tables.cells.arithmetic import sum_rows
from taktline.formats.tables.cells.names import id_reader
from taktline.formats.tables.cells.sheet import Row
from taktline.formats.tables.layout.table import Table, answer, numbers_of
from taktline.model.wording import quoted
from taktline.v1.line_pb2 import Task


class HeadedTasks(NamedTuple):
    """A row that heads some tasks, and the ids of those."""

    row: Row
    tasks: list[str]


def take_groups(table: Table) -> list[HeadedTasks]:
    """Takes the rows that `--column group_rows=` names out of the tasks' rows."""
    rows, numbers = table.rows, table.hints.rows("group_rows")
    heads = [at for at, row in enumerate(rows) if row.number in numbers]
    table.rows = [row for row in rows if row.number not in numbers]
    read_id = id_reader(table.cells("id"))
    for at in heads:
        table.skip(rows[at], "the head of a group")
    return [
        HeadedTasks(rows[head], [table.read(rows[at], "id", read_id) or "" for at in below])
        for head, below in _members(heads, len(rows)).items()
    ]


def _members(heads: Collection[int], count: int) -> dict[int, list[int]]:
    """The rows under each head. A head that stands right above another spans several groups."""
    depth: dict[int, int] = {}
    for head in sorted(heads, reverse=True):
        depth[head] = 1 + depth.get(head + 1, 0)
    groups: dict[int, list[int]] = {head: [] for head in depth}
    above: list[int] = []
    for at in range(count):
        if at in depth:
            above = [*(head for head in above if depth[head] > depth[at]), at]
        for head in () if at in depth else above:
            groups[head].append(at)
    return groups


def doubt_groups(table: Table, tasks: Sequence[Task]) -> None:
    """Asks about linked rows that have no time of their own, and no link to the tasks below."""
    times = [task.duration + sum(task.model_durations.values()) for task in tasks]
    last = max((at for at, time in enumerate(times) if time), default=0)
    heads = [at for at in range(last) if not times[at]]
    if len(heads) < 2:
        spans = sum_rows(times)  # Each head may also hold the sum of its tasks.
        is_tiled = 0 in spans and len(spans) + sum(map(len, spans.values())) == len(times)
        heads = sorted(spans) if is_tiled else []
    if len(heads) < 2 or table.hints.rows("task_rows"):
        return
    row, groups = {task.id: at for at, task in enumerate(tasks)}, _members(heads, len(tasks))
    arcs = {(row.get(name, -1), at) for at, task in enumerate(tasks) for name in task.predecessors}
    linked = sorted({at for arc in arcs if groups.keys() >= {*arc} for at in arc})
    linked = linked or sorted({at for arc in arcs for at in arc if at in groups and 0 in groups})
    if linked and not any((head, at) in arcs for head in heads for at in groups[head]):
        rows = [table.rows[at] for at in heads]
        table.query(
            f"{quoted([tasks[at].id for at in linked])} may head the tasks below, "
            "which the precedence would then leave free.",
            answer("to pass it on to those tasks", group_rows=numbers_of(rows)),
            answer("if these rows are tasks", task_rows=numbers_of(rows)),
            rows=rows,
        )
