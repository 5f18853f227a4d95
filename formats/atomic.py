"""Writes a file so that a reader finds the old content or the new, never a part."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from taktline.formats.text import refusal


def write_atomically(path: Path, data: bytes) -> None:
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
            scratch.replace(target)


def probe(path: Path) -> None:
    """Raises an `InputError` if the file could not be written now. Changes nothing."""
    with _explained(path):
        if not _is_stream(path):
            with _scratch_beside(path):
                pass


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
