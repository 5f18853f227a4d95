"""The `.alb` format of the public benchmark sets: one worker per station, and only precedence."""

import re
from typing import NamedTuple

from taktline.formats.draft import Draft
from taktline.formats.text import refusal
from taktline.model.errors import Fault
from taktline.model.id_faults import Ids

COUNT, CYCLE, TIMES, ARCS = "number of tasks", "cycle time", "task times", "precedence relations"
# The order strength is a statistic of the graph, so nothing is lost by passing over it.
KNOWN_SECTIONS = (COUNT, CYCLE, "order strength", TIMES, ARCS, "end")

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_TASK_TIME = re.compile(r"(\w+)(?:\s*:\s*|\s+)(\S+)")
_ARC = re.compile(r"(\w+)\s*,\s*(\w+)")


class _Row(NamedTuple):
    number: int
    text: str

    def fault(self, message: str) -> Fault:
        return Fault(f"row {self.number}", message)

    def unexpected(self, expected: str) -> Fault:
        return self.fault(f'expected {expected}, but found "{self.text[:60]}".')


class _Section(NamedTuple):
    heading: _Row
    rows: list[_Row]


def read_alb(text: str) -> Draft:
    draft = Draft()
    sections = _sections(text, draft.faults)
    for name in (COUNT, TIMES, ARCS):
        if name not in sections:
            draft.faults.append(Fault("", f"the section <{name}> is missing."))
    if CYCLE in sections:
        _cycle(sections[CYCLE], draft)
    if TIMES not in sections:
        draft.unread.add("tasks")
        return draft
    _tasks(sections[TIMES], draft)
    if COUNT in sections:
        _count(sections[COUNT], len(sections[TIMES].rows), draft)
    if ARCS in sections:
        _arcs(sections[ARCS], draft)
    return draft


def _sections(text: str, faults: list[Fault]) -> dict[str, _Section]:
    stripped = (_Row(number, row.strip()) for number, row in enumerate(text.split("\n"), 1))
    rows = [row for row in stripped if row.text]
    sections: dict[str, _Section] = {}
    current = None
    for row in rows:
        if "end" in sections:
            faults.append(row.fault("more follows <end>. A file holds one line."))
            break
        if row.text.startswith("<") and row.text.endswith(">"):
            name, current = " ".join(row.text[1:-1].lower().split()), _Section(row, [])
            if name not in KNOWN_SECTIONS:
                faults.append(row.fault(_unsupported(name)))
            elif sections.setdefault(name, current) is not current:
                faults.append(row.fault(f"the section <{name}> comes twice."))
        elif current:
            current.rows.append(row)
        else:
            place, message = row.unexpected(f"a section such as <{COUNT}>")
            raise refusal(message, place)
    if "end" not in sections:
        faults.append(rows[-1].fault("the file stops here, without <end>. Is it cut short?"))
    return sections


def _unsupported(name: str) -> str:
    instead = "use --stations" if name == "number of stations" else "write the line as JSON"
    return f"Taktline cannot honour the section <{name}>. Remove it, or {instead}."


def _only_row(section: _Section, draft: Draft) -> _Row | None:
    if len(section.rows) == 1:
        return section.rows[0]
    message = f"{section.heading.text} needs one number, but has {len(section.rows)} rows."
    draft.faults.append(section.heading.fault(message))
    return None


def _cycle(section: _Section, draft: Draft) -> None:
    if not section.rows:
        return
    row = _only_row(section, draft)
    if row and _NUMBER.fullmatch(row.text):
        draft.line.cycle_time = float(row.text)
        draft.rows["cycle_time"] = row.number
        return
    draft.unread.add("cycle_time")
    if row:
        draft.faults.append(row.unexpected("a cycle time such as 1000 or 12.5"))


def _count(section: _Section, listed: int, draft: Draft) -> None:
    if not (row := _only_row(section, draft)):
        return
    if not re.fullmatch("[0-9]{1,9}", row.text):
        draft.faults.append(row.unexpected("the number of tasks"))
    elif int(row.text) != listed:
        message = f"the file announces {row.text} tasks, but <{TIMES}> lists {listed}."
        draft.faults.append(row.fault(message))


def _tasks(section: _Section, draft: Draft) -> None:
    draft.rows["tasks"] = section.heading.number
    for index, row in enumerate(section.rows):
        path = f"tasks[{index}]"
        draft.rows[path] = row.number
        match = _TASK_TIME.fullmatch(row.text)
        if match and _NUMBER.fullmatch(match[2]):
            draft.line.tasks.add(id=match[1], duration=float(match[2]))
        else:
            draft.faults.append(row.unexpected('a task and its time, such as "7 12.5"'))
            # The task stays, or every arc that names it would be a fault too.
            draft.line.tasks.add(id=re.split(r"\W", row.text)[0], duration=0)
            draft.unread.add(f"{path}.id")


def _arcs(section: _Section, draft: Draft) -> None:
    tasks = Ids("task", draft.line.tasks)
    for row in section.rows:
        if not (match := _ARC.fullmatch(row.text)):
            draft.faults.append(row.unexpected('a task and its successor, such as "3,7"'))
            continue
        before, after = match.groups()
        if (index := tasks.row.get(after)) is None:
            lead = f'task "{before}" precedes'
            draft.faults.append(tasks.unknown(f"row {row.number}", lead, after, besides=before))
            continue
        predecessors = draft.line.tasks[index].predecessors
        draft.rows[f"tasks[{index}].predecessors[{len(predecessors)}]"] = row.number
        predecessors.append(before)
