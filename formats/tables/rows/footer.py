"""What stands below the tasks of a company's form: remarks, figures and places to sign."""

import re
from functools import cached_property

from taktline.formats.tables.cells.sheet import Row
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.rows.row_traits import RowTraits, is_subtotal
from taktline.formats.tables.text.drawn import BAR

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


class Footer:
    """Tells the rows below the table from tasks, even from one whose time was forgotten."""

    def __init__(self, table: Table, traits: RowTraits) -> None:
        self._table, self._traits = table, traits

    def holds(self, row: Row, last_task: Row, total: Row | None) -> bool:
        """Whether the row is below the table. `total` is a row of sums since the last task."""
        name, traits = self._table.cell(row, "id"), self._traits
        if row.number < self._last_timed_task:
            return False
        timed = traits.has_figure(row)
        numbered_remark = not timed and name in self._timed_ids
        if name in traits.referenced and not numbered_remark:
            return False
        if name and timed and traits.is_linked(row):
            return False
        if self._table.sheet.separator == BAR and row.width == 1 and " " in name:
            return True  # Text below a drawn table.
        if total is None or is_subtotal(total):
            return 0 < self._sign_off <= row.number
        if self._has_label(row):
            return True
        if not timed:
            return numbered_remark or not _are_alike(name, self._table.cell(last_task, "id"))
        apart = row.number > total.number + 1
        if name:
            return apart and traits.is_unlike_ids(name)
        return apart or not self._table.cell(row, "description")

    def _has_label(self, row: Row) -> bool:
        """That of a remark, a signature or a figure of the line."""
        labels = (row.cells[min(row.cells)], self._table.cell(row, "id"))
        return any(is_sign_off(each) or _LABELS.fields(each) for each in labels)

    @cached_property
    def _last_timed_task(self) -> int:
        """The number of the last row that has a time, and an id like the others."""
        for row in reversed(self._table.rows):
            name = self._table.cell(row, "id")
            odd = not name or SUMMARY_ROWS.fields(name) or self._traits.is_unlike_ids(name)
            if self._traits.has_figure(row) and not odd and not self._has_label(row):
                return row.number
        return 0

    @cached_property
    def _timed_ids(self) -> set[str]:
        rows = filter(self._traits.has_figure, self._table.rows)
        return {self._table.cell(row, "id") for row in rows}

    @cached_property
    def _sign_off(self) -> int:
        """Without a total, the first label of a form after the last task ends the table."""
        start = 0
        for row in reversed(self._table.rows):
            name, timed = self._table.cell(row, "id"), self._traits.has_figure(row)
            labelled = is_sign_off(row.cells[min(row.cells)])
            if labelled and not (timed and name and not self._traits.is_unlike_ids(name)):
                start = row.number
            elif timed:
                break
        return start


def is_sign_off(cell: str) -> bool:
    """Whether it asks for a remark or a signature, as `Approved by` or `Remarks: none` does."""
    label, colon, rest = cell.partition(":")
    return _LABELS.rank("sign_off", label) is not None or bool(colon and not rest)


def _are_alike(name: str, other: str) -> bool:
    """Whether they are codes of one series, such as P3 and P4."""
    same_shape = re.sub("[0-9]+", "0", name) == re.sub("[0-9]+", "0", other)
    return same_shape or len(name) == len(other) == 1
