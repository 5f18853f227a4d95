"""Writes a file so that a reader finds the old content or the new, never a part."""

import errno
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from taktline.formats.files.findings import refusal

PAUSES = (0.02, 0.1, 0.3)
"""Seconds between tries. On Windows, a virus scanner or an indexer holds a file for a moment."""
MOST_LINKS = 40


def write_atomically(path: Path, data: bytes, mode_of: Path | None = None) -> bool:
    """Returns False if another program holds the file, and raises `InputError` for other causes.

    The old content then stays. The file keeps its permissions, or gets those of `mode_of`.
    """
    with _explained(path):
        if is_stream(path):
            descriptor = _descriptor(path)
            with (
                path.open("wb")
                if descriptor is None
                else os.fdopen(os.dup(descriptor), "wb") as file
            ):
                file.write(data)
            return True
        with _scratch_beside(path) as (scratch, target):
            with scratch.open("wb") as file:
                if (model := mode_of or target).exists():
                    shutil.copymode(model, scratch)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            return _once_unlocked(lambda: scratch.replace(target))


def is_in_use(path: Path) -> bool:
    """Whether another program holds the file. Raises `InputError` if anything else bars a write."""
    with _explained(path):
        if is_stream(path):
            return False
        with _scratch_beside(path) as (_, target):
            return target.is_file() and not _once_unlocked(lambda: target.open("r+b").close())


def is_stream(path: Path) -> bool:
    """Whether the path is written in place: a device, a pipe or an open descriptor."""
    return path.is_char_device() or path.is_fifo() or _descriptor(path) is not None


def _descriptor(path: Path) -> int | None:
    """The number that /dev/stdout or its like stands for. Opening that anew would empty a log."""
    for _ in range(MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _once_unlocked(action: Callable[[], object]) -> bool:
    """Whether the action succeeded. Windows gives EACCES for a writable file that is held open."""
    for pause in (*PAUSES, 0):
        try:
            action()
        except OSError as error:
            if error.errno != errno.EACCES:
                raise
            time.sleep(pause)
        else:
            return True
    return False


@contextmanager
def _scratch_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """An empty file, and the file that it is to replace, which for a link is the link's target."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist")
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "it is not a regular file")
    if target.exists() and not os.access(target, os.R_OK | os.W_OK):
        raise OSError(
            errno.EACCES, "it is read-only" if os.access(target, os.R_OK) else "it is private"
        )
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
