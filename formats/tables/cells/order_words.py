"""What an MES calls the columns of its orders, and how it says yes and no."""

import re

from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.sheet import CellError, shown
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.times.digits import half_width

_NUMBER = "(id|no|nr|num|number|nummer|numero|n|code|ref|reference)"
_MODEL = "(model|modell|modele|modelo)"


def _numbered(things: str) -> str:
    """Such as `Order`, `Order No`, `Auftragsnummer` and `N° de commande`."""
    thing = f"({'|'.join(things.split())})"
    return f"{thing}(s?{_NUMBER})? {_NUMBER}(de|du|del|of)?{thing}"


ORDERS = Vocabulary(
    order=(
        "id "
        + _numbered("vin fin fahrgestell chassis chasis bastidor serial serien")
        + f" {_NUMBER}deserie vehicleidentification{_NUMBER}",
        _numbered(
            "order productionorder workorder salesorder job auftrag fertigungsauftrag commande "
            "ordre ordredefabrication pedido orden ordendefabricacion"
        )
        + " (car|vehicle|body|unit|production|fahrzeug|produktions|kenn|vehicule|vehiculo)"
        + _NUMBER,
        "orders car vehicle workpiece fahrzeug vehicule vehiculo class identifier kennung "
        "identifiant",
        _numbered("seq sequence sequenz secuencia")
        + " no nr number nummer numero lfdnr pos position",
    ),
    model=(
        f"{_MODEL}(id|code|name)? (car|vehicle|fahrzeug|code){_MODEL}",
        "(variant|variante|product|produkt|produit|producto)(id|code|name)? baumuster baureihe",
        "(car|vehicle|fahrzeug)?(type|typ|tipo) version",
    ),
    quantity=(
        "(order|ordered|planned)?(quantity|qty) (auftrags|plan)?menge anzahl stuckzahl quantite "
        "qte cantidad",
        "count units pcs pieces cars vehicles volume demand stuck stk unidades (lot|batch)size "
        "losgrosse (no|number)of(cars|vehicles|units)",
    ),
    options=(
        r"(option|optionen|opcion|opciones|feature|extra)s?(codes?|list|liste)?\d?\d?\d? "
        "(codes?|liste?a?)(de|d|des|of)?(options?|opciones) (sonder)?ausstattung(en|scodes?)? "
        "equipment equipements? equipamiento (sa|pr|rpo)(codes?|nummern|nr)"
    ),
)
POSITIONS = Vocabulary(
    position=_numbered("position pos seq sequence sequenz secuencia posicion slot rank rang")
    + " (launch|build)(position|sequence|order) reihenfolge lfdnr no nr"
)
CONDITIONS = Vocabulary(
    when=(
        "(only|applies|needed|required)?(when|if) conditions? onlyfor appliesto (nur)?wenn nurbei "
        "(verbau)?bedingung(en)? coderegel quand seulementsi condicion(es)? cuando solosi",
        "(option|optionen|opcion|opciones)s?(codes?|rule|condition)? (sonder)?ausstattung",
        f"{_MODEL}s? modelle variante?s? varianten applicability",
    )
)
SPACING = Vocabulary(
    when="when conditions? options? bedingung wenn quand condicion opcion cuando features?",
    at_most="atmost max(imum|imal)?(cars)? p hochstens auplus comomaximo maximo",
    out_of="outof of in inany per window q von aus sur de decada",
    weight="weight penalty gewicht(ung)? poids peso",
    ratio="ratio rule verhaltnis regel regle regla",
)

TICKS = frozenset("\u2713\u2714\u2611\u2705\u221a")
_YES = "x yes y true ja j wahr oui vrai si sí verdadero \u25cf \u2022 \u2612"
_NO = "no n false nein falsch non faux falso \u2610"
_MARKS = dict.fromkeys([*_YES.split(), *TICKS], True) | dict.fromkeys(_NO.split(), False)
_FIGURE = re.compile("([01])([.,]0{1,2})?")


def mark(cell: str) -> bool | None:
    """Whether the cell says yes or no, and None if it says neither."""
    cell = cell if cell.isascii() else half_width(cell)
    if figure := _FIGURE.fullmatch(cell):
        return figure[1] == "1"
    return False if is_blank(cell) else _MARKS.get(cell.casefold().rstrip("\ufe0f"))


def yes(cell: str) -> bool:
    """Whether the cell says yes. Raises `CellError` if it does not say no either."""
    if (said := mark(cell)) is None:
        raise CellError(f"holds {shown(cell)}, which says neither yes nor no.")
    return said
