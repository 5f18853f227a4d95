"""The `.alwabp` format: the number of tasks, each person's time for each task, and the arcs."""

import re

from taktline.formats.benchmarks.graph_rows import NUMBER, TextRow, filled_rows, read_arcs
from taktline.formats.files.limits import MOST_TASKS, require_at_most
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.model.errors import InputError

UNABLE = "inf"
_END = re.compile(r"(-1\s+-1\s*)+")


def read_alwabp(text: str, parsed: ParsedLine) -> None:
    """Fills in the parsed line. Its people are P1, P2 and so on. A task takes their least time."""
    first, *rows = filled_rows(text)
    if not re.fullmatch("[0-9]{1,18}", first.text):
        raise InputError([first.unexpected("the number of tasks")])
    require_at_most(MOST_TASKS, count := int(first.text), "tasks", first.place)
    if not 0 < count <= len(rows):
        raise InputError(
            [first.fault(f"the file announces {count} tasks, but has {len(rows)} more rows.")]
        )
    people = [parsed.line.people.add(id=f"P{k + 1}") for k in range(len(rows[0].text.split()))]
    for number, row in enumerate(rows[:count], 1):
        cells, task = row.text.lower().split(), parsed.line.tasks.add(id=str(number), duration=0)
        parsed.places[f"tasks[{number - 1}]"] = row.place
        if len(cells) != len(people) or not all(c == UNABLE or NUMBER.fullmatch(c) for c in cells):
            parsed.faults.append(row.unexpected(f"{len(people)} times of task {number}, or Inf"))
            continue
        task.duration = min((float(cell) for cell in cells if cell != UNABLE), default=0)
        for person, cell in zip(people, cells, strict=True):
            if cell == UNABLE:
                person.excluded_tasks.append(task.id)
            else:
                person.durations[task.id] = float(cell)
    arcs = (row for row in rows[count:] if not _END.fullmatch(row.text))
    read_arcs((TextRow(row.number, re.sub(r"\s+", ",", row.text)) for row in arcs), parsed)
    parsed.workers, parsed.places["workers"] = len(people), first.place
