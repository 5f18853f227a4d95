"""The state of one editor, which all of its browser tabs show."""

import logging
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
from taktline.v1.solution_pb2 import Solution


class Notice(NamedTuple):
    """A message about the last command."""

    text: str
    is_fault: bool = False


@dataclass
class RunningSearch:
    """A run of the solver that has not ended yet."""

    title: str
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
        return Source(**self.open_draft.source)

    @property
    def open_draft(self) -> Draft:
        """The draft, for a command that needs one."""
        if not self.draft:
            raise refusal("open a line first.")
        return self.draft

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Turns bad input, and the notes of readers and writers, into notices."""
        with self.lock:
            LOG.addHandler(handler := _NoticeHandler(self))
            try:
                yield
            except InputError as error:
                self.notices += [Notice(str(fault), True) for fault in error.faults]
            except (OSError, sqlite3.Error) as error:
                self.notices.append(Notice(f"the last change was not kept: {error}.", True))
            finally:
                LOG.removeHandler(handler)
                self.version = secrets.token_hex(4)

    def take(self, step: Step, replaces: bool = False) -> None:
        """Shows the step, once it is on disk."""
        self.open_draft.add(step, replaces)
        self.proposal = self.failure = None

    def open(self, path: Path, keywords: dict[str, Any], balance: str = "") -> None:
        """Goes on with the file's unsaved draft, or else reads it. A table awaits review."""
        path = path.resolve()
        if not (now := files.digest(path)):
            raise refusal("there is no such file, or it cannot be read.", str(path))
        draft = self.resume(self.drafts.of_file(path))
        if draft.step and not draft.is_saved and draft.digest_of(path) == now:
            known, is_plain = self.source, not (keywords or balance)
            if is_plain or (
                keywords.items() <= known.keywords.items() and balance == known.balance
            ):
                message = "Your unsaved changes are back. To drop them, read the file again under"
                self.notices.append(Notice(f'{message} "File".'))
                return
        is_ours = self.drafts.folder.resolve() in path.parents
        name = f"{path.name.partition('.')[0]}-balanced.xlsx"
        target = path if path.suffix.lower() == ".json" and not is_ours else None
        target = target or free_name((self.folder if is_ours else path.parent) / name)
        source = Source(str(path), keywords, balance, str(target))
        reading = self.review(source)
        if "Balance" in reading.sheets and "Tasks" in reading.sheets and not is_ours:
            draft.note_source(source._replace(target=str(path))._asdict())
        is_ready = reading.line and (reading.line.HasField("cycle_time") or not reading.cells)
        if is_ready or (reading.line and source.balance_file(reading)):
            self.use_reading()

    def resume(self, key: int) -> Draft:
        """Makes that draft the open one."""
        if not self.draft or self.draft.id != key:
            draft = Draft(self.drafts, key)
            if self.draft:
                self.draft.lock.release()
            self.draft, self.reading, self.proposal, self.failure = draft, None, None, None
        return self.draft

    def review(self, source: Source) -> Reading:
        """Reads the source, for the planner to see and correct."""
        self.open_draft.note_source(source._asdict())
        notices = list(self.notices)
        self.reading = source.read()
        self.notices = notices  # The reading shows its own notes.
        return self.reading

    def use_reading(self) -> None:
        """Starts from the line that was read, and from its balance if it has one."""
        source, reading = self.source, self.reading
        if not (reading and reading.line):
            raise refusal("settle what is wrong with the file first.")
        paths = [Path(source.path), *filter(None, [source.balance_file(reading)])]
        digests = {path: files.digest(path) for path in paths}
        solution = source.solution(paths[1], reading.line) if paths[1:] else Solution()
        self.take(files.step_of(f"open {source.name}", reading.line, solution))
        # A balance from elsewhere may come with other lines too, so it leads back to no draft.
        self.open_draft.note_files(
            {path: digests[path] for path in paths[: 2 - bool(source.balance)]}
        )
        self.reading = None

    def save(self, path: Path) -> None:
        """Saves the line and the balance, unless somebody has changed those files meanwhile."""
        draft, paths = self.open_draft, files.saved_paths(path := (self.folder / path).resolve())
        for each in paths:
            if (then := draft.digest_of(each)) and files.digest(each) not in ("", then):
                draft.note_source(self.source._replace(target=str(free_name(path)))._asdict())
                message = "somebody has changed this file meanwhile, so it stays as it is."
                raise refusal(f"{message} Save under another name.", str(each))
        files.save_step(self.step, path)
        draft.note_files({each: files.digest(each) for each in paths})
        draft.note_source(self.source._replace(target=str(path))._asdict())
        self.notices.append(Notice(f"Saved as {' and '.join(map(str, paths))}."))

    def start(self, title: str, run: Callable[[RunningSearch], Proposal | Solution]) -> None:
        """Runs the solver on a thread of its own, and shows what it ends with."""
        self.search = search = RunningSearch(title)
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


class _NoticeHandler(logging.Handler):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._thread = editor, get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self._editor.notices.append(Notice(record.getMessage()))
