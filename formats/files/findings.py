"""What a reader has to say about a file: faults that stop the work, and notes that do not."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from taktline.model.errors import Fault, InputError

LOG = logging.getLogger("taktline.formats")
"""Notes are warnings here, which Python prints unless the program has set up logging."""


class _FullPlace(str):
    """A place that names its file already."""


@dataclass
class Findings:
    """The faults and notes of one reading, each with its place in the file."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    stations_by_person: dict[str, list[str]] = field(default_factory=dict)
    """The people whom a balance names, each with their stations. A solution has only numbers."""

    def fault(self, place: str, message: str) -> None:
        """Records something that the user must put right. Reading goes on."""
        self.faults.append(Fault(place, message))

    def note(self, place: str, message: str) -> None:
        """Records something that the user should know."""
        self.notes.append(Fault(place, message))

    @contextmanager
    def about(self, path: Path) -> Iterator[None]:
        """Logs the notes at the end. A refusal gains the faults so far, and the file's name."""
        try:
            yield
        except InputError as error:
            raise InputError(in_file(path, [*self.faults, *error.faults])) from None
        finally:
            for note in in_file(path, dict.fromkeys(self.notes)):
                LOG.warning("%s", note)

    @contextmanager
    def about_another(self, path: Path) -> Iterator["Findings"]:
        """Gives findings for a second file. They join these at the end, with that file's name."""
        own = Findings()
        try:
            yield own
        except InputError as error:
            raise InputError(in_file(path, error.faults)) from None
        finally:
            self.faults += in_file(path, own.faults)
            self.notes += in_file(path, own.notes)


def in_file(path: Path, faults: Iterable[Fault]) -> list[Fault]:
    """The faults, with the file's name before each place."""
    return [Fault(place_in(path, place), text) for place, text in faults]


def place_in(path: Path, place: str) -> str:
    """The place with the file's name before it, unless it names a file already."""
    if isinstance(place, _FullPlace):
        return place
    return _FullPlace(f"{path}, {place}" if place else path)


def refusal(message: str, place: str = "") -> InputError:
    """The error for a fault past which a file cannot be read."""
    return InputError([Fault(place, message)])
