"""What a reader makes of a file, before the line is validated."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from taktline.formats.files.findings import Findings
from taktline.formats.times.takt import Takt
from taktline.model.errors import Fault
from taktline.v1.line_pb2 import Line


@dataclass
class ParsedLine(Findings):
    """As much of a line as could be read, and what was wrong with the rest."""

    line: Line = field(default_factory=Line)
    places: dict[str, str] = field(default_factory=dict)
    """The place in the file for a field path, in formats that have rows in place of paths."""
    unread: set[str] = field(default_factory=set)
    """Paths with a fault already. That they are now blank is not a second one."""
    time_unit: str | None = None
    """The unit that a table's headers or cells give its times in, if they do."""
    takt: Takt | None = None
    """A workbook's cycle time, if it is more than a number. It waits for the tasks' unit."""
    people: dict[str, int] = field(default_factory=dict)
    """The tasks that several people do together, and how many."""
    counts_stations: bool = False
    """The file gives only a number of stations, which without a cycle is a number of workers."""

    def located(self, faults: Iterable[Fault]) -> Iterator[Fault]:
        """Validation's faults as places in the file, less those that only echo the reader's."""
        for fault in faults:
            paths = _outwards(fault.place)
            if self.unread.isdisjoint(paths):
                places = (self.places[path] for path in paths if path in self.places)
                yield Fault(next(places, fault.place), fault.message)


def _outwards(path: str) -> list[str]:
    """Such as `tasks[3].id`, `tasks[3]`, `tasks`."""
    return [path, *reversed([path[: step.start()] for step in re.finditer(r"[.\[]", path)])]
