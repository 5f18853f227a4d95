"""The labels that stand below the tasks of a company's form: remarks, figures and signatures."""

from taktline.formats.tables.cells.vocabulary import Vocabulary

_LABELS = Vocabulary(
    sign_off="(prepared|approved|checked|reviewed|verified|issued|created|made|drawn|released|"
    "authori[sz]ed|compiled|confirmed|noted|studied)(by*|on|date)? approval signatures? signed "
    "signoff remarks? notes? comments? date rev revision version page formno docno legend "
    "(erstellt|gepruft|freigegeben|genehmigt)(von|am)? freigabe unterschrift bemerkung(en)? datum "
    "(etabli|approuve|verifie|redige|valide)par visa remarques? observations? "
    "(elaborado|aprobado|revisado)(por)? elaboro aprobo reviso firma observaciones fecha",
    figure="*efficiency* (no|number)of* (min|minimum|theoretical)* manpower *output *target* "
    "*demand balance(delay|loss|rate) bottleneck* takt* cycletime* pitch* idletime available* "
    "working(time|hours|minutes)*",
)


def is_sign_off(cell: str) -> bool:
    """Whether the cell asks for a remark or a signature, as `Approved by` or `Remarks:` does."""
    label, colon, rest = cell.partition(":")
    return _LABELS.rank("sign_off", label) is not None or bool(colon and not rest)


def is_footer_label(cell: str) -> bool:
    """Whether the cell labels a remark, a signature or a figure of the line."""
    return is_sign_off(cell) or bool(_LABELS.fields(cell))
