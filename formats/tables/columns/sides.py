"""A column that says from which side of the workpiece a task is done."""

from taktline.formats.files.findings import refusal
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.reading.sides import EITHER, LEFT, RIGHT, side_places
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.sheet import shown
from taktline.formats.tables.cells.synonyms import BALANCE
from taktline.formats.tables.cells.vocabulary import Vocabulary, folded
from taktline.formats.tables.layout.table import Table, answer
from taktline.v1.line_pb2 import Line

_HEADERS = Vocabulary(
    english="(task|work|operation|assembly|line|station|preferred)?(side|direction) lre? leftright "
    "lhrh sideof(the)?line",
    german="(arbeits|montage|band|einbau)?seite linksrechts",
    french="cote(de(travail|montage|laligne|ligne))? gd gauchedroite",
    spanish="lado(de(trabajo|montaje|lalinea|linea))? izquierdaderecha",
)
_WORDS = Vocabulary(
    L="left(hand)?(side)? lhs? links linke(seite)? li (cote)?gauche (lado)?izquierd[ao] izq",
    R="right(hand)?(side)? rhs? rechts rechte(seite)? re (cote)?droite? "
    "(lado)?derech[ao] der dch[ao]",
    E="either(side)? any(side)? lr rl lorr leftorright egal beliebig indifferente? gd goud "
    "cualquiera indistint[ao] indiferente",
)
_LETTERS = {
    "english": {"l": LEFT, "r": RIGHT, "e": EITHER},
    "german": {"l": LEFT, "r": RIGHT, "e": EITHER},
    "french": {"g": LEFT, "d": RIGHT, "i": EITHER},
    "spanish": {"i": LEFT, "d": RIGHT, "c": EITHER},
}


def read_sides(table: Table, parsed: ParsedLine) -> None:
    """Makes the places `left` and `right` for a line that has its tasks, if a column is taken."""
    for column in table.columns("side"):
        sides, tasks = _sides(table, column), parsed.line.tasks
        used = {task.zone for task in tasks}
        for place, own in zip(side_places(), (LEFT, RIGHT), strict=True):
            name = own
            while name in used:  # R may be the name of the rear.
                name += " side"
            for task, side in zip(tasks, sides, strict=True):
                task.zone = task.zone or name * (side == own)
            zones = (t.zone for t, side in zip(tasks, sides, strict=True) if side in (own, EITHER))
            parsed.line.places.add(
                id=place.id, zones=[*dict.fromkeys(filter(None, zones))] or [name]
            )
        decision = (
            f"by {table.label(column)}, each station has a place on the left and one on the right."
        )
        table.assume(decision, answer("to leave it out", side=[]), columns=[column])


def take_side(table: Table, setup: Line, has_places: bool) -> None:
    """Takes a column whose header and cells leave no doubt. Only the tasks' rows are left."""
    usual = setup.max_workers_per_station if setup.HasField("max_workers_per_station") else 2
    staffing = {field for header in table.header.values() for field in BALANCE.fields(header)}
    named = [at for at in table.free() if _HEADERS.fields(table.header.get(at, ""))]
    for column in table.taken.get("side", named):
        sides, lead = _sides(table, column), f"{table.label(column)} is not read as sides, since"
        obstacle = "a sheet lists the places." if has_places else _obstacle(table, column, sides)
        used = answer("to use it", side=[column])
        if table.has("side"):
            if obstacle:
                raise refusal(f"{lead} {obstacle}", table.place)
        elif not {LEFT, RIGHT} & {*sides}:
            continue
        elif obstacle:
            table.note(f"{lead} {obstacle}")
        elif {"station", "worker"} <= staffing:
            table.assume(f"{lead} the table numbers its workers, with 1 on either side.", used)
        elif usual != 2 or any(station.max_workers > 2 for station in setup.stations):
            table.assume(f"{lead} the stations do not have two places.", used)
        else:
            table.taken["side"] = [column]
            return


def _obstacle(table: Table, column: int, sides: list[str | None]) -> str | None:
    """Why the column cannot give sides, if there is a reason."""
    side_of: dict[str, str] = {}
    for row, side in zip(table.rows, sides, strict=True):
        if side is None:
            cell = shown(row.cells[column])
            return f"row {row.number} holds {cell}, which is none of left, right and either."
        if not is_blank(zone := table.cell(row, "zone")) and side_of.setdefault(zone, side) != side:
            return (
                f"the tasks of zone {shown(zone)} differ in their side, and a place reaches whole "
                "zones. Give each side a zone of its own, or --column zone= to leave the zones out."
            )
    return None


def _sides(table: Table, column: int) -> list[str | None]:
    """Each row's side, or None if it is unclear. An I is left in Spanish, and either in French."""
    cells = [row.cells.get(column, "") for row in table.rows]
    letters = {folded(cell) for cell in set(cells) if len(cell) == 1 and not is_blank(cell)}
    spoken = _HEADERS.fields(table.header.get(column, ""))
    fit = {name: (len(letters & known.keys()), name in spoken) for name, known in _LETTERS.items()}
    likely = [_LETTERS[name] for name in fit if fit[name] == max(fit.values())]

    def side(cell: str) -> str | None:
        if is_blank(cell):
            return EITHER
        meanings = {*(_WORDS.fields(cell) or (known.get(folded(cell)) for known in likely))}
        return meanings.pop() if len(meanings) == 1 else None

    meaning = {cell: side(cell) for cell in set(cells)}
    return [meaning[cell] for cell in cells]
