"""A column that says from which side of the workpiece a task is done."""

from collections.abc import Iterable

from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.reading.sides import EITHER, LEFT, RIGHT, side_places
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.sheet import letter, shown
from taktline.formats.tables.cells.synonyms import BALANCE
from taktline.formats.tables.cells.vocabulary import Vocabulary, folded
from taktline.formats.tables.layout.table import Table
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
    if not table.has("side"):
        return
    column = table.taken["side"][0]
    sides, label = _sides(table, column), table.label(column)
    for row, side in zip(table.rows, sides, strict=True):
        if side is None:
            cell = shown(row.cells[column])
            table.fault(row, f"{label} holds {cell}, which is none of left, right and either.")
    tasks, places = parsed.line.tasks, side_places()
    if zone := _zone_on_two_sides((task.zone for task in tasks), sides):
        parsed.fault(table.place, f"{label} cannot be used, since {_two_sided(zone)}")
    used = {task.zone for task in tasks}
    for place, own in zip(places, (LEFT, RIGHT), strict=True):
        # R may be the name of the rear.
        name = own
        while name in used:
            name += " side"
        for task, side in zip(tasks, sides, strict=True):
            task.zone = task.zone or name * (side == own)
        zones = (t.zone for t, side in zip(tasks, sides, strict=True) if side in (own, EITHER))
        place.zones[:] = list(dict.fromkeys(filter(None, zones))) or [name]
    parsed.line.places.extend(places)
    parsed.note(
        table.sheet.place(),
        f"by {label}, each station has a place on the left and one on the right, and a task with "
        "a side is done from that one. --column side= leaves the column out.",
    )


def take_side(table: Table, setup: Line, has_places: bool) -> None:
    """Takes a column whose header and cells leave no doubt. Only the tasks' rows are left."""
    if has_places and table.has("side"):
        message = "a sheet lists the places, so no column can give sides. Leave out one of the two."
        table.findings.fault(table.place, message)
        table.ignore(table.taken.pop("side"))
    for column in () if "side" in table.taken else table.free():
        if not _HEADERS.fields(table.header.get(column, "")):
            continue
        sides = _sides(table, column)
        if not {LEFT, RIGHT} & {*sides}:
            continue
        if doubt := _doubt(table, column, sides, setup, has_places):
            message = f"{table.label(column)} is not read as the tasks' sides, since {doubt}"
            table.findings.note(table.sheet.place(), message)
        else:
            table.taken["side"] = [column]
            return


def _doubt(
    table: Table, column: int, sides: list[str | None], setup: Line, has_places: bool
) -> str | None:
    if has_places:
        return "a sheet lists the places."
    if None in sides:
        row = table.rows[sides.index(None)]
        return f"row {row.number} holds {shown(row.cells[column])}. Write left, right or either."
    zones = (table.cell(row, "zone") for row in table.rows)
    if zone := _zone_on_two_sides((zone * (not is_blank(zone)) for zone in zones), sides):
        return _two_sided(zone)
    usual = setup.max_workers_per_station if setup.HasField("max_workers_per_station") else 2
    if {"station", "worker"} <= {f for each in table.header.values() for f in BALANCE.fields(each)}:
        return (
            "the table numbers its workers, and worker 1 would have to be on the left. "
            f"--column side={letter(column)} uses it."
        )
    if usual != 2 or any(station.max_workers > 2 for station in setup.stations):
        return f"the stations do not have two places. --column side={letter(column)} uses it."
    return None


def _sides(table: Table, column: int) -> list[str | None]:
    """For each row, and None where it is unclear. An I is Spanish for left, French for either."""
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


def _zone_on_two_sides(zones: Iterable[str], sides: list[str | None]) -> str | None:
    side_of: dict[str, str] = {}
    pairs = zip(zones, sides, strict=True)
    return next(
        (z for z, side in pairs if z and side and side_of.setdefault(z, side) != side), None
    )


def _two_sided(zone: str) -> str:
    return (
        f"the tasks of zone {shown(zone)} differ in their side, and a place reaches whole zones. "
        "Give each side a zone of its own, or leave the zones out with --column zone=."
    )
