"""What a header proposes about a column of figures: a kind of time, or no time at all."""

import re

from taktline.formats.tables.cells.numbers import unit_of_headers
from taktline.formats.tables.cells.synonyms import BALANCE, TASKS
from taktline.formats.tables.cells.vocabulary import Vocabulary, folded
from taktline.formats.tables.layout.table import Table

_TIME = "(times?|zeit|temps|tiempo|tempo|duration|dauer)?(de|di)?"
_ANY_TIME = re.compile(r"time|zeit|dauer|temps|tiempo|tempo|dur")


def _times(names: str) -> str:
    """A pattern for each name, with or without a word for time."""
    return f"{_TIME}({'|'.join(names.split())}){_TIME}"


_KINDS = Vocabulary(
    no_work="*devia* *desvi* *dev *stdev* *stddev* *abweich* ecart* *varian(ce|z|za) sd sigma "
    "\N{GREEK SMALL LETTER SIGMA} *idle* slack* leer(lauf)?zeit *ocios[ao] *cumul* "
    "early* earliest* late* " + _times("start end finish begin"),
    takt="ta[ck]t*",
    frequency="freq(uency|uence|uenz|uenza|uencia)?(per(unit|piece|cycle))? frecuencia haufigkeit "
    "repetitions? repeats timesper(unit|piece|cycle) wiederholungen repeticiones",
    count="qty quantit* count* parts pieces pcs menge anzahl cantidad",
    no_time="*cost* *price* *weight* *distance* length rank* level priority *target* "
    "*capacity* kosten preis gewicht cout prix poids precio peso",
    standard=(
        "(task|element|operation)?(standard|std|allowed)(times?|min(ute)?s?|sec(ond)?s?)(value)?"
        "(per(unit|piece|pc|element|task|cycle))?(st|sam|smv)? sam smv "
        "vorgabezeit(te)? te standardzeit temps(standard|alloue) tiempoestandar "
        "tiempo(standard|tipo) tempo(padrao|standard) waktu(baku|standar)",
        "standard std st *standardtime* *stdtime*",
    ),
    normal="(normal|basic|rated)(times?|min(ute)?s?) grundzeit normalzeit temps(normal|debase) "
    "(tiempo|tempo|waktu)normal",
    rating="*rating* *allowance* pfd leistungsgrad verteilzeit* allure valoracion suplementos?",
    mean="average* avg* mean* *average *avg *mean mittel* durchschnitt* *moyen(ne)? *promedio "
    "*medi[ao]",
    total="total* *total sum summe gesamt* somme suma",
    part=_times(
        "manual manuell?e? hand handling handwork materialhandling handhabungs? neben "
        "manipulation manutention manipulacion manejo loading unloading loadunload picking "
        "walk walking travel weg wege lauf geh marche deplacement desplazamiento caminar"
    ),
    machine=_times("machine machining mc cnc robot auto automatic maschinen? maquina macchina"),
    other_part=_times(
        "work working value (non)?valueadd(ed|ing) n?n?va wait waiting warte attente espera "
        "setup changeover rust load unload pick move moving"
    ),
    style="(model|modell|modele|modelo|variant|style|product|produkt|article|artikel)(no|name)?",
    staffing="*station* *worker* *operator* manpower people persons process stazione postazione "
    "posto estacao side seite cote lado",
)
STUDY = Vocabulary(
    deviation=(
        "(time)?(standard|std|st)dev(iation)?(oftime)? sd sigma \N{GREEK SMALL LETTER SIGMA} "
        "(standard|std)abweichung ecarttype desviacion(estandar|tipica) desviopadrao",
        "deviation",
    ),
    variance=("varianz", "(time)?(variance|varianza)"),
    rating="*rating* leistungsgrad allure valoracion",
    allowance="*allowance* pfd verteilzeit* suplementos?",
)

PARTS = ("part", "machine")
"""These kinds are never all that a task takes, if the table has another time."""
NO_TIMES = ("frequency", "count", "no_time", "staffing", "style", "rating")


def header_kind(table: Table, column: int) -> str:
    """The kind of figure that the column's header names, or "" if it names none."""
    title = table.title(column)
    staffing = {"station", "worker"} & {*BALANCE.fields(title)}
    return next(iter(_KINDS.fields(title)), "staffing" if staffing else "")


def is_surely_standard(table: Table, column: int) -> bool:
    """Whether the header names the standard time in full, and not as `ST`."""
    return _KINDS.rank("standard", table.title(column)) == 0


def column_unit(table: Table, column: int) -> str | None:
    """The unit of time that the column's header gives, or the row of units below it."""
    return unit_of_headers([table.title(column)])


def looks_like_time(table: Table, column: int) -> bool:
    """Whether the column's header names a time of any kind, or a unit of time."""
    title, kind = table.title(column), header_kind(table, column)
    if kind in NO_TIMES and not _ANY_TIME.search(folded(title)):
        return False
    if column_unit(table, column) or TASKS.rank("duration", title) is not None:
        return True
    # Under Machine alone, a number is more likely the machine's.
    named = kind in ("standard", "normal", "mean", "part", "other_part")
    return named and not is_in_other_measure(table, column)


def is_in_other_measure(table: Table, column: int) -> bool:
    """Whether the header has brackets that hold no unit of time, as `Walk (m)` does."""
    return any(sign in table.title(column) for sign in "([") and not column_unit(table, column)


def is_per_cent(header: str) -> bool:
    """Whether the header says that its numbers are percentages."""
    words = {"pct", "percent", "percentage", "prozent", "pourcentage", "porcentaje"}
    return not words.isdisjoint(folded(header).split())
