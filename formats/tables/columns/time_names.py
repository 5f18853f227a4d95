"""What planners call the times of a time study, and the parts of a task's time."""

import re

from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.cells.vocabulary import Vocabulary, folded
from taktline.formats.tables.columns.durations import column_unit
from taktline.formats.tables.layout.table import Table

_TIME = "(times?|zeit|temps|tiempo|tempo|duration|dauer)?(de|di)?"


def _times(names: str) -> str:
    """Each name, with or without a word for time."""
    return f"{_TIME}({'|'.join(names.split())}){_TIME}"


TIMES = Vocabulary(
    standard=(
        "(task|element|operation)?(standard|std|allowed)(times?|min(ute)?s?|sec(ond)?s?)(value)?"
        "(per(unit|piece|pc|element|task|cycle))?(st|sam|smv)? sam smv "
        "vorgabezeit(te)? te standardzeit "
        "temps(standard|alloue) tiempoestandar tiempo(standard|tipo) tempo(padrao|standard) "
        "waktu(baku|standar)",
        "standard std st *standardtime* *stdtime*",
    ),
    normal="(normal|basic|rated)(times?|min(ute)?s?) grundzeit normalzeit temps(normal|debase) "
    "(tiempo|tempo|waktu)normal",
    rating="*rating* *allowance* pfd leistungsgrad verteilzeit* allure jugementdallure "
    "valoracion calificacion suplementos?",
    mean="average* avg* mean* *average *avg mittel* durchschnitt* *moyen(ne)? *promedio *medi[ao]",
    total="total* *total sum summe gesamt* somme suma",
    by_hand=_times(
        "manual manuell?e? hand handling handwork materialhandling handhabungs? neben "
        "manipulation manutention manipulacion manejo loading unloading loadunload picking"
    ),
    walk=_times("walk walking travel weg wege lauf geh marche deplacement desplazamiento caminar"),
    machine=_times("machine machining mc cnc robot auto automatic maschinen? maquina macchina"),
    other_part=_times(
        "work working value valueadded valueadding va nva nnva nonvalueadded nonvalueadding "
        "wait waiting warte attente espera setup changeover rust load unload pick move moving"
    ),
    no_time="*cost* *price* *weight* qty quantit* count* parts pieces pcs *station* *worker* "
    "*operator* manpower *distance* length rank* level priority side *target* *capacity* "
    "kosten preis gewicht menge anzahl cout prix poids costo coste precio peso cantidad "
    "stazione postazione posto estacao poste puesto estacion",
)
_CLOCK_POINTS = Vocabulary(point="start* end* finish* begin* cumul* takt* early* earliest* late*")
PARTS = ("by_hand", "walk", "machine")
_ANY_TIME = re.compile(r"time|zeit|dauer|temps|tiempo|tempo|dur")


def looks_like_time(table: Table, column: int) -> bool:
    """Whether its header names a time of any kind, or a unit of time."""
    title, kind = table.title(column), time_kind(table, column)
    if (kind == "no_time" or _CLOCK_POINTS.fields(title)) and not _ANY_TIME.search(folded(title)):
        return False
    if column_unit(table, column) or TASKS.rank("duration", title) is not None:
        return True
    # Under Machine alone, a number is more likely the machine's.
    named = kind in ("standard", "normal", "by_hand", "walk", "other_part")
    return (named and not is_in_other_measure(table, column)) or (
        kind == "machine" and _ANY_TIME.search(folded(title)) is not None
    )


def is_in_other_measure(table: Table, column: int) -> bool:
    """As `Walk (m)` is, or a start time."""
    title = table.title(column)
    measured = any(sign in title for sign in "([") and not column_unit(table, column)
    return measured or bool(_CLOCK_POINTS.fields(title))


def time_kind(table: Table, column: int) -> str:
    """The field of `TIMES` that its header names, or "" if there is none."""
    return next(iter(TIMES.fields(table.title(column))), "")
