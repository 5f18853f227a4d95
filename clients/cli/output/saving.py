"""Saves a command's file, or saves beside it while another program holds it open."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from os.path import lexists
from pathlib import Path
from typing import NamedTuple, TypeVar

from taktline.clients.cli import terminal
from taktline.formats.files.atomic import IN_USE, FileInUseError
from taktline.model.errors import Fault, InputError

Written = TypeVar("Written")


class Saved(NamedTuple):
    """The file that was written, if any was, and why it is not the one that was asked for."""

    path: Path | None
    faults: tuple[Fault, ...] = ()

    def require_as_asked(self) -> None:
        """A script must not go on with the old file, so saving beside it is a fault too."""
        if self.faults:
            raise InputError(self.faults)


def save(path: Path | None, write: Callable[[Path], object]) -> Saved:
    """Returns the faults of `write`, so that the caller can try its other destinations first."""
    if path is None:
        return Saved(None)
    try:
        try:
            write(path)
        except FileInUseError:
            write(other := _free_name_beside(path))
            message = f"{IN_USE}. It is unchanged, and the new one is saved as {other}."
            return Saved(other, (Fault(str(path), message),))
    except InputError as error:
        return Saved(None, error.faults)
    return Saved(path)


def save_or_raise(path: Path, write: Callable[[Path], Written]) -> Written:
    """As `save`, for a command with one destination. Returns what `write` does."""
    results: list[Written] = []
    save(path, lambda free: results.append(write(free))).require_as_asked()
    return results[0]


@contextmanager
def noting_use(path: Path) -> Iterator[None]:
    """Around a probe of the file. One that is open can still be closed while the search runs."""
    try:
        yield
    except FileInUseError:
        other = _free_name_beside(path)
        terminal.tell(f"note: {path}: {IN_USE}, or the result will be saved as {other}.")


def _free_name_beside(path: Path) -> Path:
    """The extension stays, since it decides the format."""
    extension = "".join(path.suffixes[-2 if path.suffix.lower() == ".xz" else -1 :])
    stem = path.name.removesuffix(extension)
    names = (path.with_name(f"{stem}-{number}{extension}") for number in count(2))
    return next(name for name in names if not lexists(name))
