"""Writes a file so that a reader finds the old content or the new, never a part."""

import errno
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from taktline.formats.files.findings import refusal
from taktline.model.errors import Fault, InputError

IN_USE = "the file is open in another program: close it in Excel or wherever it is open"
PAUSES = (0.02, 0.1, 0.3)
"""Seconds between tries. On Windows, a virus scanner or an indexer holds a file for a moment."""


class FileInUseError(InputError):
    """Another program holds the file open, and Windows then lets no one else write it."""


def write_atomically(path: Path, data: bytes) -> None:
    """Raises an `InputError` if the file cannot be written. The old content then stays."""
    with _explained(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        with _scratch_beside(path) as (scratch, target):
            with scratch.open("wb") as file:
                if target.exists():
                    shutil.copymode(target, scratch)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _retry_while_locked(path, lambda: scratch.replace(target))


def probe(path: Path) -> None:
    """Raises an `InputError` if the file could not be written now. Changes nothing."""
    with _explained(path):
        if not _is_stream(path):
            with _scratch_beside(path) as (_, target):
                if target.is_file():
                    _retry_while_locked(path, lambda: target.open("r+b").close())


def _retry_while_locked(path: Path, action: Callable[[], object]) -> None:
    """For a file whose mode and folder allow writing. Windows gives EACCES if it is held open."""
    for pause in (*PAUSES, 0):
        try:
            action()
        except OSError as error:
            if error.errno != errno.EACCES:
                raise
            time.sleep(pause)
        else:
            return
    raise FileInUseError([Fault(str(path), f"{IN_USE}.")])


def _is_stream(path: Path) -> bool:
    """A device or a pipe has to be written in place: a rename would take its name away."""
    return path.is_char_device() or path.is_fifo()


@contextmanager
def _scratch_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """An empty file, and the file that it is to replace, which for a link is the link's target."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    scratch = target.with_name(f".taktline-{os.urandom(6).hex()}.part")
    scratch.touch(exist_ok=False)
    try:
        yield scratch, target
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise refusal(f"the file cannot be written: {error.strerror}.", str(path)) from None
