"""The state of one editor, which all of its browser tabs show."""

import logging
import re
import secrets
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, RLock, Thread, get_ident
from typing import Any, NamedTuple

from taktline.clients.editor import files
from taktline.clients.editor.drafts import Draft, Drafts
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.files import Source
from taktline.clients.editor.searches import Proposal
from taktline.formats.files.findings import LOG, refusal
from taktline.formats.files.saving import free_name
from taktline.formats.reading.table_reading import Reading
from taktline.model.errors import InputError
from taktline.solver.warm_up import kernels_are_compiled
from taktline.v1.solution_pb2 import Solution


class Notice(NamedTuple):
    """A message about the last command."""

    text: str
    is_fault: bool = False


@dataclass
class RunningSearch:
    """A run of the solver that has not ended yet."""

    title: str
    is_first: bool
    """Whether the kernels have yet to be compiled."""
    cancel: Event = field(default_factory=Event)
    best: Solution | None = None


class Editor:
    """Holds the open draft. Read or change it only under `lock`, and change it in `changing`."""

    def __init__(self, drafts: Drafts, folder: Path) -> None:
        self.drafts, self.lock = drafts, RLock()
        self.folder = folder
        """Files are looked for and saved here, unless the planner names another place."""
        self.version = secrets.token_hex(4)
        """It changes with the state, so that a tab cannot act on one that it has not shown."""
        self.draft: Draft | None = None
        self.earlier = 0
        """The id of the draft that was open before, to which a cancelled review leads back."""
        self.reading: Reading | None = None
        """It is kept while the planner reviews how a table is read."""
        self.search: RunningSearch | None = None
        self.proposal: Proposal | None = None
        self.failure: Solution | None = None
        """The answer of the last search, if that found no balance."""
        self.notices: list[Notice] = []

    @property
    def step(self) -> Step:
        """The line and the balance that are shown."""
        if not (self.draft and self.draft.step):
            raise refusal("open a line first.")
        return self.draft.step

    @property
    def source(self) -> Source:
        """The file that the open draft comes from."""
        return self.open_draft.source

    @property
    def open_draft(self) -> Draft:
        """The draft, for a command that needs one."""
        if not self.draft:
            raise refusal("open a line first.")
        return self.draft

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Turns bad input into notices, and gives the state a new version."""
        with self.lock, self.taking_notes():
            try:
                yield
            except InputError as error:
                self.refuse(error)
            except (OSError, sqlite3.Error) as error:
                self.notices.append(Notice(f"the last change was not kept: {error}.", True))
            finally:
                self.version = secrets.token_hex(4)

    @contextmanager
    def taking_notes(self) -> Iterator[None]:
        """Turns the notes of readers and writers into notices."""
        LOG.addHandler(handler := _NoticeHandler(self))
        try:
            yield
        finally:
            LOG.removeHandler(handler)

    def refuse(self, error: InputError) -> None:
        """Shows each fault as a notice."""
        self.notices += [Notice(str(fault), True) for fault in error.faults]

    def take(self, step: Step, replaces: bool = False) -> None:
        """Shows the step, once it is on disk."""
        self.open_draft.add(step, replaces)
        self.proposal = self.failure = None

    def open(self, path: Path, keywords: dict[str, Any], balance: str = "") -> None:
        """Goes on with the file's unsaved draft, or else reads it. A table awaits review."""
        path = path.resolve()
        if not (now := files.digest(path)):
            raise refusal("there is no such file, or it cannot be read.", str(path))
        is_copy = self.drafts.folder.resolve() in path.parents
        name = f"{path.name.partition('.')[0]}-balanced.xlsx"
        target = free_name((self.folder if is_copy else path.parent) / name)
        source = files.source_of(path, keywords, balance, target)
        draft = self.resume(self.drafts.of_file(source))
        has_changes = bool(draft.step) and not draft.is_saved
        if has_changes and draft.digest_of(path) == now and source.repeats(known := draft.source):
            if known.path != source.path:
                draft.note_source(source._replace(target=known.target))
            self.reading, message = None, "Your unsaved changes are back. To drop them, read the"
            self.notices.append(Notice(f'{message} file again under "File".'))
            return
        reading = self.review(source)
        is_saved_form = files.is_saved_workbook(reading) or path.suffix.lower() == ".json"
        if is_saved_form and not is_copy:
            draft.note_source(source._replace(target=str(path)))
        is_told = bool(balance or "cycle_time" in keywords) and not reading.assumptions
        if reading.line and (is_saved_form or is_told or not reading.cells):
            self.use_reading()
            notes = map(str, reading.notes)
            self.notices += [Notice(note) for note in notes if not is_summary(note)]
        if has_changes:
            message = "The file is read anew, as it or its options have changed."
            self.notices.append(Notice(f"{message} Undo leads back to your unsaved changes."))

    def resume(self, key: int) -> Draft:
        """Makes that draft the open one."""
        if not self.draft or self.draft.id != key:
            draft = Draft(self.drafts, key)
            if self.draft:
                self.earlier = self.draft.id if self.draft.step else self.earlier
                self.draft.lock.release()
            self.draft, self.reading, self.proposal, self.failure = draft, None, None, None
        return self.draft

    def review(self, source: Source) -> Reading:
        """Reads the source, for the planner to see and correct."""
        self.open_draft.note_source(source)
        notices = list(self.notices)
        self.reading = source.read()
        self.notices = notices  # The reading shows its own notes.
        return self.reading

    def use_reading(self, is_corrected: bool = False) -> None:
        """Starts from the line that was read, and from its balance if that can be read."""
        source, reading = self.source, self.reading
        if not (reading and reading.line):
            raise refusal("settle what is wrong with the file first.")
        path, balance = Path(source.path), source.balance_file(reading)
        # A balance from elsewhere may come with other lines too, so it leads back to no draft.
        own = [path, balance] if balance and not source.balance else [path]
        digests, label = {each: files.digest(each) for each in own}, f"open {source.name}"
        try:
            solution = source.solution(balance, reading.line) if balance else Solution()
            step = files.step_of(label, reading.line, solution)
        except InputError as error:
            self.notices.append(Notice("the line is opened without its balance.", True))
            self.refuse(error)
            step = files.step_of(label, reading.line, Solution())
        self.take(step)
        self.open_draft.note_files(digests, is_saved=not is_corrected)
        self.reading = None

    def save(self, path: Path, replaces: bool = False) -> None:
        """Saves the line and the balance, unless somebody has changed those files meanwhile."""
        draft, source = self.open_draft, self.source
        paths = files.saved_paths(path := (self.folder / path).resolve())
        for each in filter(Path.exists, paths):
            if (then := draft.digest_of(each)) and files.digest(each) != then:
                draft.note_source(source._replace(target=str(free_name(path))))
                message = "somebody has changed this file meanwhile, so it stays as it is."
                raise refusal(f"{message} Save under another name.", str(each))
            if not (replaces or (then and str(path) == source.target)):
                message = 'there is such a file already. Take another name, or tick "Replace".'
                raise refusal(message, str(each))
        files.save_step(self.step, path)
        draft.note_files({each: files.digest(each) for each in paths})
        # How the old file was to be read says nothing of the one that has replaced it.
        source = Source(source.path, {}) if str(path) == source.path else source
        draft.note_source(source._replace(target=str(path)))
        self.notices.append(Notice(f"Saved as {' and '.join(map(str, paths))}."))

    def start(self, title: str, run: Callable[[RunningSearch], Proposal | Solution]) -> None:
        """Runs the solver on a thread of its own, and shows what it ends with."""
        self.search = search = RunningSearch(title, not kernels_are_compiled())
        self.proposal = self.failure = None

        def work() -> None:
            outcome: Proposal | Solution | InputError
            outcome = refusal("the solver failed. The editor's terminal has the details.")
            try:
                outcome = run(search)
            except InputError as error:
                outcome = error
            finally:
                with self.changing():
                    self.search = None
                    self._show(outcome)

        Thread(target=work, name="search", daemon=True).start()

    def _show(self, outcome: Proposal | Solution | InputError) -> None:
        if isinstance(outcome, InputError):
            raise outcome
        if isinstance(outcome, Proposal):
            self.proposal = outcome
        elif not outcome.balance.assignments:
            self.failure = outcome


def is_summary(note: str) -> bool:
    """Whether a reader's note only lists what it took and ignored, as it does for every table."""
    return bool(re.search(r"(^|: )(took |no precedence |ignored\.$)", note))


class _NoticeHandler(logging.Handler):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._thread = editor, get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread and not is_summary(record.getMessage()):
            self._editor.notices.append(Notice(record.getMessage()))
