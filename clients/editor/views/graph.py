"""The precedence graph around one task: two rows of predecessors above, two of successors below."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from taktline.clients.editor.editing.board import Inspector

DEPTH, MOST_IN_ROW = 2, 4
WIDTH, ROW_HEIGHT, WIDEST, GAP = 304, 52, 180, 6


class Graph(NamedTuple):
    """The centre and the width of each task's box, and the arcs from one row down to another."""

    nodes: dict[str, tuple[float, float, float]]
    arcs: list[tuple[str, str]]
    height: int
    is_cut: bool
    """Whether some row has more tasks than are drawn."""


def graph_around(inspector: Inspector, task: str) -> Graph:
    """Lays out the task's neighbours in rows."""
    tasks = inspector.line.tasks
    above, cut_above = _rows(task, lambda each: tasks[each].predecessors)
    below, cut_below = _rows(task, inspector.successors.__getitem__)
    rows = [*reversed(above), [task], *below]
    nodes = {
        name: (
            WIDTH * (at + 0.5) / len(row),
            ROW_HEIGHT * (level + 0.5),
            min(WIDEST, WIDTH / len(row) - GAP),
        )
        for level, row in enumerate(rows)
        for at, name in enumerate(row)
    }
    arcs = [
        (one, other)
        for one, (_, y, _) in nodes.items()
        for other in inspector.successors[one]
        if other in nodes and nodes[other][1] > y
    ]
    return Graph(nodes, arcs, ROW_HEIGHT * len(rows), cut_above or cut_below)


def _rows(task: str, onwards: Callable[[str], Iterable[str]]) -> tuple[list[list[str]], bool]:
    rows, seen, is_cut = [[task]], {task}, False
    for _ in range(DEPTH):
        reached = dict.fromkeys(name for each in rows[-1] for name in onwards(each))
        row = [name for name in reached if name not in seen]
        is_cut |= len(row) > MOST_IN_ROW
        seen.update(row)
        rows.append(row[:MOST_IN_ROW])
    return [row for row in rows[1:] if row], is_cut
