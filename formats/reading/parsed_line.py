"""What a reader makes of a file, before the line is validated."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from taktline.formats.files.findings import Findings
from taktline.formats.reading.table_reading import Reading
from taktline.formats.times.takt import Takt
from taktline.model.errors import Fault
from taktline.v1.line_pb2 import Line

_ITEM = re.compile(r"(\w+)(?:\[([0-9]+)\])?\.?(\w*)")


@dataclass
class ParsedLine(Findings):
    """As much of a line as could be read, and what was wrong with the rest."""

    line: Line = field(default_factory=Line)
    reading: Reading = field(default_factory=Reading)
    places: dict[str, str] = field(default_factory=dict)
    """The place in the file for a field path, in formats that have rows in place of paths."""
    locators: dict[str, Callable[[int | None, str], str]] = field(default_factory=dict)
    """For lists too long for `places`: from an item's index and its field to the place."""
    unread: set[str] = field(default_factory=set)
    """Paths with a fault already. That they are now blank is not a second one."""
    time_unit: str | None = None
    """The unit that a table's headers or cells give its times in, if they do."""
    takt: Takt | None = None
    """A workbook's cycle time, if it is more than a number. It waits for the tasks' unit."""
    drift_units: dict[str, str] = field(default_factory=dict)
    """By place: the unit that a workbook gives a drift in."""
    people: dict[str, int] = field(default_factory=dict)
    """The tasks that several people do together, and how many."""
    counts_stations: bool = False
    """The file gives only a number of stations."""
    workers: int | None = None
    """Without a cycle, the file asks for the shortest that so many workers can keep."""

    def located(self, faults: Iterable[Fault]) -> Iterator[Fault]:
        """Gives validation's faults places in the file, and drops echoes of the reader's."""
        for fault in faults:
            paths = _outwards(fault.place)
            if not self.unread.isdisjoint(paths):
                continue
            if (item := _ITEM.match(fault.place)) and (locate := self.locators.get(item[1])):
                yield Fault(locate(int(item[2]) if item[2] else None, item[3]), fault.message)
            else:
                places = (self.places[path] for path in paths if path in self.places)
                yield Fault(next(places, fault.place), fault.message)


def _outwards(path: str) -> list[str]:
    """The path and those that hold it, such as `tasks[3].id`, `tasks[3]` and `tasks`."""
    return [path, *reversed([path[: step.start()] for step in re.finditer(r"[.\[]", path)])]
