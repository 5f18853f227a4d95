"""A column that says how many people do a task together."""

import re

from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.reading.people import further_person
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.sheet import CellError, require_usable, shown
from taktline.formats.tables.cells.synonyms import BALANCE
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.layout.table import Table, answer
from taktline.model.valid_line import ValidLine
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line

MOST_PEOPLE = 9

_PEOPLE = "(people|persons|personen|personnes|personas)"
_STAFF = "(workers|operators?|werker|mitarbeiter|operateurs|operarios|trabajadores|manpower|men)"
_NUMBER_OF = "((number|no|nr|num)(of)?|anzahl|(nombre|nb|numero|no)de?)"
_NEEDED = "(needed|required|reqd?|benotigte?|erforderliche?|necessaires|requise?s|necesari[ao]s)"
_HEADERS = Vocabulary(
    people=(
        f"({_PEOPLE}|workers)({_NEEDED}|pertask) {_NEEDED}({_PEOPLE}|workers) "
        f"{_NUMBER_OF}{_PEOPLE}{_NEEDED}? personen(an)?zahl (crew|team)size "
        f"({_PEOPLE}|{_STAFF}){_NEEDED}?(together|atonce|gleichzeitig|simultane[eao]?s)",
        _PEOPLE,
        # These also head the workers that a task has today, or that its time calls for.
        f"{_NUMBER_OF}?{_NEEDED}?{_STAFF}{_NEEDED}? crew headcount",
    )
)
_COUNT = re.compile(rf"([0-{MOST_PEOPLE}])([.,]0+)?")


def take_people(table: Table) -> None:
    """Takes a column only under a sure header, and notes one that may be meant."""
    for column in () if "people" in table.taken else table.free():
        rank = _HEADERS.rank("people", table.header.get(column, ""))
        if rank is None:
            continue
        counts = [_count(row.cells.get(column, "")) for row in table.rows]
        odd = table.rows[counts.index(None)] if None in counts else None
        if not any(count and count > 1 for count in counts) or (rank and odd):
            continue
        # A balance numbers its workers, so there most tasks have a figure above 1.
        is_balance = any("station" in BALANCE.fields(each) for each in table.header.values())
        is_rare = 2 * counts.count(1) >= len(counts) and not is_balance
        if not odd and (rank == 0 or (rank == 1 and is_rare)):
            table.taken["people"] = [column]
            return
        cause = f" until {shown(odd.cells[column])} in row {odd.number} is mended" if odd else ""
        used = answer("if it has the people who do a task together", people=[column])
        table.assume(f"{table.label(column)} is not used{cause}.", used, columns=[column])


def read_people(table: Table, setup: Line, parsed: ParsedLine) -> None:
    """Records the tasks that take several people. The tasks and the places are read by now."""
    ids = {task.id for task in parsed.line.tasks} if table.has("people") else set()
    for row, task in zip(table.rows if ids else (), parsed.line.tasks, strict=False):
        if (count := table.read(row, "people", _required_count) or 1) > 1:
            parsed.people[task.id] = count
        if taken := ids.intersection(further_person(task.id, n) for n in range(2, count + 1)):
            table.fault(row, f'its further person would be "{min(taken)}". Rename that task.')
    if not parsed.people:
        return
    tasks, most = list(parsed.people), max(parsed.people.values())
    line = Line(places=parsed.line.places)
    line.MergeFrom(setup)
    stations = ValidLine(line)
    room = max(stations.listed_places.values(), default=stations.usual_places)
    table.note(
        f"by {table.label(table.taken['people'][0])}, several people do {listed('task', tasks)}. "
        f'Each further one gets a task such as "{further_person(tasks[0], 2)}", which takes as '
        "long and starts together with it. --column people= leaves the column out."
        + f" A station needs room for them: give --workers-per-station {most}."
        * (room < most),
    )


def _count(cell: str) -> int | None:
    """The people in a cell. A milestone has 0, and like any task it takes a place in a round."""
    if is_blank(cell):
        return 1
    return max(int(match[1]), 1) if (match := _COUNT.fullmatch(cell)) else None


def _required_count(cell: str) -> int:
    require_usable(cell)
    if (count := _count(cell)) is None:
        raise CellError(f"holds {shown(cell)}, which is not from 1 to {MOST_PEOPLE} people.")
    return count
