"""The sheets of a table file, and which of them plays which role."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from taktline.formats.files.content import read_content
from taktline.formats.files.findings import Findings, refusal
from taktline.formats.reading.doubts import Answer, Doubt, asking
from taktline.formats.reading.hints import IGNORE, Hints
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.cells.synonyms import SHEETS
from taktline.formats.tables.text.delimited import OF_TASKS, TextLayout, read_delimited
from taktline.model.wording import listed

TableSource = str | bytes | Sheet
"""A table comes as text, as the bytes of a workbook, or as the cells of a program's rows."""


class TableFile:
    """Hands out each sheet once. A CSV file has one sheet, without a name."""

    def __init__(
        self, source: TableSource, hints: Hints, findings: Findings, layout: TextLayout = OF_TASKS
    ) -> None:
        self.hints, self.findings = hints, findings
        if isinstance(source, Sheet):
            self._sheets = [source]
        elif isinstance(source, bytes):
            from taktline.formats.tables.workbooks.workbook import read_workbook

            self._sheets = read_workbook(source)
        else:
            self._sheets = [read_delimited(source, hints, layout)]
        named = [name for role in hints.sheets or () for name in hints.sheet_names(role) or ()]
        self.left = [each for each in self._sheets if each.rows and not _is_among(each, named)]
        """The sheets that hold something, and have no role yet."""
        self.roles = {sheet.name: "" for sheet in self._sheets}
        """The role that each sheet has been given, by its name."""

    def main(self, role: str, fits: Callable[[Sheet], bool]) -> Sheet:
        """The one sheet that the file is read for. `fits` knows it by its header."""
        if chosen := self._chosen(role):
            return chosen
        if not self.left:
            raise refusal("the file holds no table.")
        candidates = self.left
        for preferred in (
            fits,
            lambda sheet: not sheet.hidden,
            lambda sheet: SHEETS.rank(role, sheet.name) is not None,
            lambda sheet: not SHEETS.fields(sheet.name),
        ):
            if len(candidates) > 1:
                candidates = list(filter(preferred, candidates)) or candidates
        return self.only(role, candidates)

    def prefer(self, role: str, fits: Callable[[Sheet], bool]) -> Sheet | None:
        """The sheet that the user named for a role, if it is here and can play a second one."""
        names = self.hints.sheet_names(role) or []
        return next((each for each in self._sheets if _is_among(each, names) and fits(each)), None)

    def optional(self, role: str, fits: Callable[[Sheet], bool] | None = None) -> Sheet | None:
        """The sheet that is named for the role, or else the one that fits it."""
        if self.hints.sheet_names(role) is not None:
            return self._chosen(role)
        candidates = [each for each in self.left if SHEETS.rank(role, each.name) is not None]
        if fits and not candidates:
            candidates = [each for each in self.left if not each.hidden and fits(each)]
        return self.only(role, candidates) if candidates else None

    def note_unused_sheets(self) -> None:
        """Notes each sheet that was ignored, and passes on the notes of the others."""
        ignored = self.hints.sheet_names(IGNORE) or []
        rest = [*self.left, *(each for each in self._sheets if _is_among(each, ignored))]
        for sheet in rest:
            self.findings.note(sheet.place(), "ignored.")
        self.findings.notes += [n for each in self._sheets if each not in rest for n in each.notes]

    def _chosen(self, role: str) -> Sheet | None:
        names = self.hints.sheet_names(role)
        if not names or not any(sheet.name for sheet in self._sheets):
            return None
        if len(names) > 1:
            raise refusal(f"--sheet names {listed('sheet', names)} for the {role}. Name one.")
        for sheet in self._sheets:
            if _is_among(sheet, names):
                self.roles[sheet.name] = role
                return sheet
        present = listed("sheet", [sheet.name for sheet in self._sheets])
        raise refusal(f'--sheet names "{names[0]}", but the workbook has {present}.')

    def only(self, role: str, candidates: list[Sheet]) -> Sheet:
        """Gives the role to the one candidate. Refuses several."""
        if len(candidates) > 1:
            names = [sheet.name for sheet in candidates]
            answers = [Answer("", {"sheets": {role: [name]}}) for name in names]
            question = f"{listed('sheet', names)} may each hold the {role}."
            raise refusal(asking([Doubt(question, answers)]))
        self.roles[candidates[0].name] = role
        self.left = [sheet for sheet in self.left if sheet is not candidates[0]]
        return candidates[0]


def second_sheet(
    role: str,
    fits: Callable[[Sheet], bool],
    hints: Hints,
    findings: Findings,
    layout: TextLayout = OF_TASKS,
) -> Sheet:
    """The sheet of the second file that the user gives for a role. Its places name that file."""
    path = Path(getattr(hints, role))
    hints = replace(hints, sheets={role: hints.sheet_names(role) or []})
    with findings.about_another(path) as own:
        content = read_content(path, hints.encoding, own)
        if isinstance(content, str) and re.match(r'\s*\{\s*"', content):
            raise refusal(f"--{role} takes a table. JSON goes in the line's own file.")
        file = TableFile(content, hints, own, layout)
        sheet = file.main(role, fits)
        file.note_unused_sheets()
    return replace(sheet, path=path)


def _is_among(sheet: Sheet, names: list[str]) -> bool:
    return sheet.name.strip().casefold() in (name.strip().casefold() for name in names)
