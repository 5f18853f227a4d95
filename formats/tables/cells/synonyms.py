"""What planners call their columns and sheets, in English, German, French and Spanish.

`Vocabulary` says how the names are written.
"""

from taktline.formats.tables.cells.vocabulary import Synonyms, Vocabulary
from taktline.model.rules import GROUP_FIELDS, TASK_FIELDS
from taktline.model.rules import SETTINGS as RULE_SETTINGS
from taktline.model.time_units import UNIT_OF


def _compounds(heads: str, things: str) -> str:
    """Patterns for names such as `task id`, `id task`, `Vorgangsnummer` and `numéro de tâche`."""
    head, thing = (f"({'|'.join(words.split())})" for words in (heads, things))
    return f"{head} {thing}s?{head} {head}(de|dela|del|d|der|des|of)?{thing}"


_TASK = (
    "task tasks operation operations op activity element workelement job step process "
    "vorgang arbeitsgang arbeitsvorgang avo aufgabe tatigkeit arbeitsschritt schritt aktivitat "
    "tache taches activite etape tarea tareas operacion actividad elemento paso"
)
_TASKS = (
    "activities elements workelements jobs steps processes ops vorgange arbeitsgange aufgaben "
    "tatigkeiten arbeitsschritte activites etapes operaciones actividades elementos pasos "
    "(assembly|work|job|process|sewing|elemental)(task|operation|step|element|activity|item)s?"
)
_DESCRIPTION = (
    _compounds("description desc beschreibung bezeichnung libelle designation descripcion", _TASK),
    _compounds("name title text benennung kurztext nom intitule nombre denominacion", _TASK),
    f"{_TASK} *description *beschreibung inhalt arbeitsinhalt",
    _compounds("names descriptions titles details", f"{_TASK} {_TASKS}"),
    f"{_TASKS} " + _compounds("name description breakdown list", _TASKS),
)
_ID = (
    _compounds("id code identifier key kennung kurzel identifiant codigo clave", _TASK),
    _compounds("no nr num number nummer numero n ref reference referencia", _TASK)
    + " lfdnr pos position seq sequence slno srno sno item index repere",
    _TASK,
    "(op|operation|task|process)?(seq|sequence|serial|ser|item|order)(no|nr|num|number|id)s? "
    "(op|operation|task|process)seq(uence)? serial sn sr sl",
    " ".join(_DESCRIPTION[:2]),
    _compounds("ids codes nos numbers letter symbol", f"{_TASK} {_TASKS}")
    + " "
    + _compounds("id code no number", _TASKS),
    _TASKS,
    " ".join(_DESCRIPTION[3:]),
)
_TIME = "duration time dauer zeit duree temps duracion tiempo"
_DURATION = (
    _compounds(_TIME, _TASK),
    "standardtime stdtime processingtime sam smv vorgabezeit bearbeitungszeit ausfuhrungszeit "
    "tempsoperatoire tempsstandard tempsalloue tiempoestandar dur t te "
    + " ".join(name for name in UNIT_OF if len(name) > 2 and name != "min"),
    " ".join(f"*{name} {name}*" for name in _TIME.split()) + " ct min s workcontent",
    "*times *durations *zeiten *durees *tiempos *duraciones sams smvs "
    "(std|standard|allowed)(min|minute|sec|second)s?(value)?",
)
_PREDECESSORS = (
    "(immediate|direct|direkte[rn]?|unmittelbare[rn]?|task|taches?|tareas?|actividad(es)?)?"
    "(pred|preds|predecessors?|vorganger|predecesseurs?|antecedents?|anteriorites?|anterieure?s?"
    "|precedente?s?|predecesor(as?|es)?|antecesor(as?|es)?|precedencias?|precedences?)"
    r"(ids?|nos?|nr|tasks?|immediate?s?|inmediat[ao]s?)?\d?\d?",
    "preced(ing|ed)* predec* vorgang[e]r* vorrang* vorausset* prerequi* prerrequisito* depend* "
    "abhangig* prev previous previous(task|op|step|activit)* after follows mustfollow comesafter "
    "nach apres despuesde anterior(es)? prec",
    "*precededby* *dependson* (task|operation|activity|required)(predec|prerequi|dependenc)* "
    "(immediate|immediately|direct|directly|required)(preced(ing|ence|ent)|previous|prior)* "
    "(task|operation|op|activity|activities|element|step|job)s?(that|which)(must)?(directly|"
    "immediately)?(precedes?|comes?before)* *mustfollow(tasks?)?(listed*)? *(done|come|start)after "
    "prior(task|op|step|activit|element)*",
)
_SUCCESSORS = (
    "(immediate|direct|direkte[rn]?|unmittelbare[rn]?|task|taches?|tareas?)?"
    "(succ|successors?|followers?|nachfolger|successeurs?|suivante?s?|sucesor(as?|es)?"
    "|siguientes?)"
    r"(ids?|nos?|nr|tasks?|immediate?s?|inmediat[ao]s?)?\d?\d?",
    "precedes followedby next next(task|op|step)*",
    "*followedby* (immediately|directly)precedes",
)
_TOOLS = (
    r"(required|needed)?(tools?|tooling|equipment)(required|needed)?\d?\d? werkzeuge? "
    "betriebsmittel ausrustung outils? outillages? equipements? herramientas? equipos? utillaje",
    "resources? ressourcen? ressources? recursos? machines? maschinen? maquinas?",
)
_STATION = "station workstation arbeitsstation arbeitsplatz poste postedetravail estacion puesto"
_TOTAL_VOLUME = (
    "total(volume|demand|units|production) (volume|volumen|demande?a?)total[e]? "
    "gesamt(volumen|stuckzahl|menge)"
)
_CYCLE = (
    "cycletime cycle takt takttime taktzeit zykluszeit tempsdecycle tempscycle tiempodeciclo "
    "tiempociclo ciclo"
)
_DRIFT = "(max)?drift(limit|time)? driftzeit derive deriva"
_BUFFER = "buffer(places|size|after)? puffer(platze)? tampon pulmon"
_MAX_COPIES = (
    "max(imum|imale)?(station)?(copies|kopien|copias|parallel(e?station(s|en))?) "
    "(copies|copias)max(imum|imales|imas)?"
)

# Further names of the fields that the rules declare. A field that is not here has its own name.
_TASK_FIELDS: dict[str, Synonyms] = {
    "zone": (
        "(work|mounting|assembly|arbeits|montage)?zone zona zonede* zonade* mountingposition",
        "position area bereich einbauort verbauort montageposition emplacement posicion",
    ),
    "ergonomic_score": (
        "ergo(nomics?|nomie|nomia)?(score|points|punkte|wert)? (score|note|puntuacion)ergo*",
        "ergo* *ergonomi(que|c[ao]) strain belastung penibilite eaws score esfuerzo",
    ),
    "tools": _TOOLS,
    "skill": "(required|needed)?(skill|qualification|qualifikation|competence|habilidad)"
    "(required|needed)?",
    "eligible_stations": (
        r"(eligible|allowed|possible|permitted|feasible|fixed|required)(at|to)?"
        r"(work)?stations?\d?\d? "
        "(zulassige|erlaubte|mogliche|feste|fixe)station(en)? "
        "(postes?|stations?)(eligible|autorisee?|possible|admissible|fixed?|imposee?)s? "
        "(estacion(es)?|puestos?)(elegible|permitid[ao]|posible|admisible|fij[ao])s?",
        "eligible eligibility stations stationen postes estaciones puestos",
    ),
    "machine": (
        "(machine|mc)(type|kind|class|group)s? (type|kind)of(machine|mc)s? "
        "maschinen(typ|art|gruppe) typedemachine tipodemaquina",
        "machines? maschinen? maquinas? mc mcs macchina",
        "(machine|mc)s?(name|used|required|needed|code|description) machinery",
    ),
}
_SETTINGS: dict[str, Synonyms] = {
    "cycle_time": _CYCLE,
    "max_workers_per_station": "(max)?(workers|places|operators)perstation maxworkers "
    "(max)?(werker|mitarbeiter)(pro|je)station operateursparposte operariosporestacion",
    "ergonomic_limit": "ergo(nomics?)?limit ergonomiegrenze limiteergonomi(que|co)",
    "max_copies": _MAX_COPIES,
    "max_machines_per_worker": "(max|maximum)?(machines|machinetypes)per(worker|operator) "
    "max(imum)?(machines|machinetypes) machinelimit (max)?maschinen(pro|je)(werker|mitarbeiter) "
    "(max)?machinesparoperateur (max)?maquinaspor(operario|operador|trabajador)",
}
_GROUP_FIELDS: dict[str, Synonyms] = {
    "adjacent": "adjacent benachbart direktnacheinander adjacente?s adyacentes?",
    "same_worker": "sameworker (gleicher|selber)(werker|mitarbeiter) memeoperateur mismooperario",
    "same_station": "samestation (gleiche|selbe)station meme(poste|station) mismaestacion",
    "different_workers": "differentworkers? verschiedene(werker|mitarbeiter) operateursdifferents "
    "operarios(distintos|diferentes)",
    "different_stations": "differentstations? verschiedenestationen postesdifferents "
    "estaciones(distintas|diferentes)",
    "incompatible_zones": "incompatiblezones? unvertraglichezonen zonesincompatibles "
    "zonasincompatibles",
    "shared_zones": "sharedzones? geteiltezonen zonespartagees zonascompartidas",
    "simultaneous": "simultaneous(ly)? starttogether gleichzeitig simultane(e?s?|[ao]s?)",
}


def _names_of(fields: list[str], synonyms: dict[str, Synonyms]) -> dict[str, Synonyms]:
    return {field: synonyms.get(field, field.replace("_", "")) for field in fields}


TASKS = Vocabulary(
    id=_ID,
    description=_DESCRIPTION,
    duration=_DURATION,
    predecessors=_PREDECESSORS,
    successors=_SUCCESSORS,
    proportion=(
        "proportion share takerate optionrate anteil einbaurate verbaurate proporcion",
        "frequency freq probability percentage percent pct rate ratio penetration haufigkeit quote "
        "prozent frequence pourcentage part taux* frecuencia porcentaje tasa",
    ),
    volume="(task|option)?volume volumen stuckzahl demand demande demanda",
    total_volume=(_TOTAL_VOLUME, "total outof gesamt"),
    **_names_of([each.name for each in TASK_FIELDS if each.holds != "time"], _TASK_FIELDS),
)
PRECEDENCE = Vocabulary(
    from_="from(task|op|id)? before first source von vorher de avant desde antes origen "
    "pre tail parent earlier",
    to="to(task|op|id)? after then target nach zu nachher a vers apres hasta despues destino "
    "post head child later",
    id=_ID,
    predecessors=_PREDECESSORS,
    successors=_SUCCESSORS,
)
STATIONS = Vocabulary(
    id=(_compounds("id code no nr number nummer numero", _STATION), _STATION, "*name nom nombre"),
    max_workers=(
        "max(imum)?(workers?|operators?|werker|mitarbeiter|operateurs?|operarios?|trabajadores)* "
        "places platze plazas",
        "workers operators capacity werker mitarbeiter operateurs operarios trabajadores",
    ),
    max_copies=_MAX_COPIES,
    drift=_DRIFT,
    buffer=_BUFFER,
    tools=_TOOLS,
)

_PERSON = (
    "person people employee operator worker associate staff member mitarbeiter werker personal "
    "operateur personne salarie operario empleado trabajador persona"
)
PEOPLE = Vocabulary(
    id=(
        _compounds("id code no nr number nummer numero", _PERSON).partition(" ")[2] + " id badge",
        "matricule code",
    ),
    name=f"{_PERSON} " + _compounds("name nom nombre", _PERSON) + " (first|last|full|sur|vor|nach)"
    "name prenom apellidos?",
    pace="pace speed efficiency performance leistung(sgrad)? tempo allure ritmo rendimiento",
    ergonomic_limit=_SETTINGS["ergonomic_limit"],
    absent="absent(today)? absence abwesend absente? ausente",
    present="present(today)? available anwesend presente? disponible",
    skills=r"(skills?|qualifications?|qualifikation(en)?|competences?|habilidad(es)?)\d?\d?",
    durations=r"(durations|owntimes)\d?\d?",
    excluded_tasks=r"(excludedtasks?|cannotdo|mustnotdo)\d?\d?",
    eligible_stations=_TASK_FIELDS["eligible_stations"],
)
PLACES = Vocabulary(
    id="id (place|platz|plaza)(id|name)? position side seite cote lado name nom nombre",
    zones=r"(reach(es|ed|able)?)?(zones?|zonen|zonas?)(reached)?\d?\d? reach(es)? bereiche",
)
_END = "(de|la)?(zone|zona|position|task|op|operation|vorgang|tache|tarea)?(id)?"
TRANSITIONS = Vocabulary(
    origin=f"{_END}(origin|from|source|von|de|depuis|origine|depart|desde|origen){_END}",
    destination=f"{_END}(destination|to|target|nach|zu|ziel|a|vers|arrivee|hasta|destino){_END}",
    time=(
        f"(walk|walking|setup|forward|weg|geh|lauf|rust)?({_TIME.replace(' ', '|')})",
        "walk* setup* changeover* forward* *time *zeit temps* tiempo* t " + " ".join(UNIT_OF),
    ),
    return_time="*return* *backward* ruck* *retour *vuelta *regreso *retorno",
)
BESIDE_THE_LINE = Vocabulary(
    zone="lineside(rack|storage)? (beside|by|off)(the)?line sideof(the)?line nozone "
    "bandrand linienrand neben(der|dem)(linie|band) (keine|ohne)zone "
    "bordde(la)?(ligne|chaine) (sans|hors)zone (a?pie|borde|lado)de(la)?linea sinzona"
)
_MODEL = "model variant product modell variante produkt modele produit modelo producto"
MODELS = Vocabulary(
    id=(_compounds("id code", _MODEL), _MODEL, "*name nom nombre"),
    demand=(
        "demand bedarf nachfrage demande demanda",
        "volume quantity qty units mix share stuckzahl menge anteil quantite volumen cantidad",
    ),
)
RULES = Vocabulary(
    rule="rule ruletype type kind regel art typ regle regla tipo",
    members=rf"(members?|group|(tasksor)?zones?|zonen|zonas?|vorgange|{_TASK.replace(' ', '|')})"
    r"\d?\d?",
)
LABELS = Vocabulary(task=_ID, label="label key", value="value")
BALANCE = Vocabulary(
    task=_ID,
    station=(
        _compounds("id code no nr number nummer numero", _STATION).partition(" ")[2]
        + f" {_STATION}",
        "(current|assigned|new|aktuelle)(work)?station posteactuel estacionactual stn ws takt",
    ),
    worker=(
        "(current|assigned)?(worker|operator|werker|mitarbeiter|arbeiter|bediener|operateur|ouvrier"
        "|operario|operador|trabajador)(id|no|nr|number)?"
    ),
    people="people persons? (person|worker|operator|employee)(s?name|s?names) employee",
    leg="leg returnleg",
    start="start(s|time|zeit)? begin beginn anfang debut inicio comienzo",
    end="end(s|time|zeit)? finish(time)? ende fin final",
    cycle_time="cycletime",
)

SHEETS = Vocabulary(
    tasks="tasks? operations? vorgange aufgaben taches? tareas? operaciones",
    precedence="preceden* predec* arcs edges links relations dependenc* vorrang* vorganger* "
    "anteriorit* antecedent*",
    settings="settings? parameters? einstellungen parametres reglages ajustes parametros "
    "configuration configuracion",
    stations="(work)?stations? stationen postes? estaciones puestos",
    models="models? mix modelmix modelle varianten modeles modelos",
    rules="rules? constraints regeln restriktionen regles contraintes reglas restricciones",
    walks="*walk(s|ing|times?|matrix)* walk (geh|lauf|wege?)zeiten (lauf)?wege deplacements "
    "tempsde(marche|deplacement)* desplazamientos tiemposdedesplazamiento*",
    setups="*setup(s|times?|matrix)* changeover(s|times?) (um)?rust(zeiten|matrix) "
    "tempsde(reglage|preparation|changement)* preparaciones tiemposde(preparacion|cambio)*",
    places="places platze plazas",
    people="people persons personen personnes personas skills?matrix qualifikationsmatrix "
    "(matricede)?polyvalence matrizde(habilidades|polivalencia)",
    labels="labels",
    orders="orders? orderbook cars vehicles auftrage auftragsbestand fahrzeuge commandes "
    "carnetdecommandes pedidos ordenes",
    spacing="spacing(rules?)? sequencingrules? abstande abstandsregeln espacements? espaciado",
    launched="(already)?launched eingesteuert lancee?s lanzados",
    sequence="(launch)?sequence launch(list|order) sequenz reihenfolge secuencia",
    balance="balance assignments? tasks?",
    summary="summary",
)
SETTINGS = Vocabulary(
    name="name line linename linie nom ligne nombre linea",
    **_names_of([setting.field for setting in RULE_SETTINGS], _SETTINGS),
    drift=_DRIFT,
    buffer=_BUFFER,
    u_shaped="ushaped? uline",
    time_unit="timeunit unit zeiteinheit einheit unitedetemps unite unidaddetiempo unidad",
    total_volume=_TOTAL_VOLUME,
    heading="settings? parameters? key field property einstellung parametre ajuste parametro",
)
RULE_KINDS = Vocabulary(**_names_of([field.name for field in GROUP_FIELDS], _GROUP_FIELDS))
_SUM = "(grand|sub|sous)?totals? totaux totales sum (zwischen|gesamt)?summe gesamt somme suma"
SUMMARY_ROWS = Vocabulary(
    total=(
        f"{_SUM} gesamtzeit insgesamt ergebnis \N{GREEK SMALL LETTER SIGMA}",
        "(sub|sous)?total* *total sum* gesamt* somme* totaal razem toplam jumlah "
        "\u5408\u8ba1 \u603b\u8ba1 \u5408\u8a08 \u0438\u0442\u043e\u0433\u043e",
    ),
    figure=f"{_CYCLE} average mean mittelwert durchschnitt moyenne promedio",
)


def is_total(label: str) -> bool:
    """Whether a row with that label is plainly a total, such as `Sum` or `Total time`."""
    return SUMMARY_ROWS.rank("total", label) == 0 or label[:6].casefold() in ("total ", "totale")
