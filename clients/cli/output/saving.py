"""Tries a command's files before its work, and saves beside one that another program holds open."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple, TypeVar

from taktline.clients.cli import terminal
from taktline.formats.files import saving
from taktline.formats.files.atomic import is_in_use
from taktline.formats.files.saving import IN_USE, FileInUseError, free_name
from taktline.model.errors import Fault, InputError

Written = TypeVar("Written")
Spared = Mapping[str, Path | None]
"""Files that a command must not write to, by the words that name each."""


class Saved(NamedTuple):
    """The file that was written, if any was, and why it is not the one that was asked for."""

    path: Path | None
    faults: tuple[Fault, ...] = ()


def require_writable(path: Path, spared: Spared, flag: str = "") -> None:
    """Raises now what saving would, so that no work is done in vain.

    A file that is open only gets a note, since it can still be closed meanwhile.
    """
    for what, other in spared.items():
        if other and _same_file(path, other):
            raise InputError([Fault(flag or str(path), f"that is {what}. Name another.")])
    if is_in_use(path):
        terminal.tell(f"note: {path}: {IN_USE}, or the result will be saved as {free_name(path)}.")


def try_saving(path: Path | None, write: Callable[[Path], object]) -> Saved:
    """Returns the faults of `write`, so that the caller can try its other destinations first.

    A script must not go on with an old file, so saving beside an open one is a fault too.
    """
    if path is None:
        return Saved(None)
    try:
        try:
            write(path)
        except FileInUseError as error:
            saving.save(other := free_name(path), error.unsaved)
            message = f"{IN_USE}. It is unchanged, and the new one is saved as {other}."
            return Saved(other, (Fault(str(path), message),))
    except InputError as error:
        return Saved(None, error.faults)
    return Saved(path)


def save_or_raise(path: Path, write: Callable[[Path], Written]) -> Written:
    """Saves the one file of a command, and returns what `write` does."""
    results: list[Written] = []
    if faults := try_saving(path, lambda free: results.append(write(free))).faults:
        raise InputError(faults)
    return results[0]


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other) and one.is_file()
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
