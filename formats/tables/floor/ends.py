"""The zones that a walk links, or the tasks that a setup does, as a table names them."""

import re
from contextlib import suppress

from taktline.formats.tables.cells.links import TaskLookup
from taktline.formats.tables.cells.names import id_cell, is_blank
from taktline.formats.tables.cells.quoting import is_quoted, quoted, unquoted
from taktline.formats.tables.cells.sheet import CellError
from taktline.formats.tables.cells.synonyms import BESIDE_THE_LINE
from taktline.v1.line_pb2 import Line

LINE_SIDE = "line side"
"""How Taktline writes the zone ""."""

_LEADING_WORD = re.compile(r"^(zone|zona|task|op) +", re.IGNORECASE)


class EndNames:
    """Finds the zone or the task that a cell means. An unknown one comes back as it was typed."""

    def __init__(self, line: Line, field: str) -> None:
        """The `field` is `walks`, which link the line's zones, or `setups`."""
        self.field, self.are_zones = field, field == "walks"
        names = (task.zone if self.are_zones else task.id for task in line.tasks)
        self._lookup = TaskLookup(filter(None, names))
        self.known = self._lookup.known

    def read(self, cell: str) -> str:
        """The name in a cell. Raises `CellError` if a spreadsheet has spoilt it."""
        if is_quoted(cell):
            return unquoted(cell)
        name = self._lookup.one(cell)
        if found := self._lookup.find(name) or self._lookup.find(_LEADING_WORD.sub("", name)):
            return found
        return "" if self.are_zones and is_beside_the_line(name) else name

    def is_known(self, cell: str) -> bool:
        """Whether the cell names a task of the line, a zone of one, or the side of the line."""
        with suppress(CellError):
            return (name := self.read(cell)) in self.known or (self.are_zones and not name)
        return False

    def cell(self, name: str) -> str:
        """A cell that `read` reads as this name."""
        plain = id_cell(name) if name else LINE_SIDE
        with suppress(CellError):
            if self.read(plain) == name:
                return plain
        return quoted(name)


def is_beside_the_line(cell: str) -> bool:
    """Whether the cell is a name such as `line side`, or says that there is no zone."""
    return is_blank(cell) or bool(BESIDE_THE_LINE.fields(cell))
