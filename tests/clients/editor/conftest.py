"""An editor, as its page drives it."""

import pytest

import taktline
from taktline.clients.editor import commands, files
from taktline.clients.editor.drafts import Drafts
from taktline.clients.editor.editor import Editor


class Planner:
    """Sends commands, with tasks by id where the page would give their rows."""

    def __init__(self, folder):
        self.folder = folder
        self.editor = Editor(Drafts(folder / "drafts"), folder)

    def open(self, line, rounds=None):
        """`rounds` has each worker's tasks, as in {"1": ["ab", "c"]} for a station of two."""
        taktline.write_line(line, path := self.folder / "line.json")
        assignments = [
            {"task": task, "station": station, "worker": worker}
            for station, crews in (rounds or {}).items()
            for worker, crew in enumerate(crews, 1)
            for task in crew
        ]
        if assignments:
            solution = taktline.Solution(balance={"assignments": assignments})
            taktline.write_solution(solution, files.solution_path(path))
        self.editor.open(path, {})
        return self

    def __call__(self, command, /, **arguments):
        """Returns the faults that the command is refused with."""
        if "tasks" in arguments:
            arguments["tasks"] = [list(self.board.line.tasks).index(t) for t in arguments["tasks"]]
        commands.perform(self.editor, command, arguments, self.editor.version)
        return [notice.text for notice in self.editor.notices if notice.is_fault]

    def restarted(self):
        """Another editor on the same drafts. This one ends with no chance to write anything."""
        self.editor.draft.lock.release()
        return Planner(self.folder)

    @property
    def board(self):
        return self.editor.step.board

    @property
    def line(self):
        return self.board.line.message

    @property
    def rounds(self):
        crews = {name: self.board.crews(name).values() for name in self.board.stations}
        return {name: ["".join(crew) for crew in own] for name, own in crews.items()}


@pytest.fixture
def desk(tmp_path):
    return Planner(tmp_path)
