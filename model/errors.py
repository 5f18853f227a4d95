"""What can go wrong with a user's input."""

from collections.abc import Iterable
from typing import NamedTuple


class TaktlineError(Exception):
    """The base of every error that Taktline raises on purpose."""


class Fault(NamedTuple):
    """One thing wrong with the input: its field path or row, and the cause."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(TaktlineError, ValueError):
    """A line, a solution, a file or an option is malformed. `faults` lists all that is wrong."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InfeasibleError(Exception):
    """Proof that a well-formed line has no balance. `solve` turns it into a status."""

    def __init__(self, reason: str = "", tasks: Iterable[str] = ()) -> None:
        super().__init__(reason)
        self.tasks = tuple(tasks)
        """The ids of the tasks that the proof rests on, unless it takes the whole line."""


class EngineKilledError(Exception):
    """Says how an engine's process was ended from outside. `solve` turns it into a stop reason."""
