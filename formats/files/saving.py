"""Decides whether a path may be written, and what becomes of the file that is there.

Every command and function writes through `save`, so that none of them loses a user's file.
"""

from collections.abc import Callable
from itertools import count
from os.path import lexists
from pathlib import Path
from typing import NamedTuple

from taktline.formats.files.atomic import is_in_use, is_stream, write_atomically
from taktline.formats.files.findings import LOG, refusal
from taktline.formats.files.written import ResultKind, record, untouched_kinds
from taktline.model.errors import Fault, InputError

IN_USE = "the file is open in another program: close it in Excel or wherever it is open"


class MergedWorkbook(NamedTuple):
    """A new result inside the workbook that it replaces."""

    data: bytes
    drops_rows: bool
    """Whether a planner's cells went with a task, worker or order that the result lacks."""


class ResultFile(NamedTuple):
    """The bytes of a result, ready to be saved."""

    kind: ResultKind
    data: bytes
    merge: Callable[[bytes], MergedWorkbook | None] = lambda _: None
    """Puts the result into an old file's bytes, if that file can take it."""


class FileInUseError(InputError):
    """Another program holds the file open, and Windows then lets no one else write it."""

    def __init__(self, path: Path, unsaved: ResultFile) -> None:
        super().__init__([Fault(str(path), f"{IN_USE}.")])
        self.unsaved = unsaved


def save(path: Path, result: ResultFile) -> Path | None:
    """Writes the result in one step, or raises `InputError` and leaves the old file as it is.

    An untouched result of the same kind is replaced. Any other file is first copied to a free
    name, and a workbook's additions are also carried over. A result without a balance replaces
    nothing but its like: it takes the free name itself. Notes say what went where.
    Returns the copy of the old file, if one is kept.
    """
    old = _content(path)
    kinds = untouched_kinds(path, old) if old else set()
    if not old or old == result.data or kinds & _replaced_by(result.kind):
        _write(path, result)
    elif result.kind is ResultKind.NO_BALANCE:
        other = free_name(path, "-no-balance", _holds_no_balance)
        _write(other, result)
        LOG.warning("%s stays as it is, since there is no balance. See %s.", path, other)
    else:
        return _replace_and_keep(path, old, result, was_merged=ResultKind.MERGED in kinds)
    return None


def free_name(path: Path, mark: str = "", will_do: Callable[[Path], bool] | None = None) -> Path:
    """A name beside the path that no file has, unless that file `will_do`.

    The extension stays, since it decides the format.
    """
    extension = "".join(path.suffixes[-2 if path.suffix.lower() == ".xz" else -1 :])
    stem = path.name.removesuffix(extension) + mark
    numbers = (f"-{number}" if number > 1 else "" for number in count(1))
    names = (path.with_name(f"{stem}{number}{extension}") for number in numbers)
    return next(name for name in names if not lexists(name) or (will_do and will_do(name)))


def _replaced_by(kind: ResultKind) -> set[ResultKind]:
    is_solution = kind in (ResultKind.BALANCE, ResultKind.SEQUENCE)
    return {kind, ResultKind.NO_BALANCE} if is_solution else {kind}


def _holds_no_balance(path: Path) -> bool:
    return ResultKind.NO_BALANCE in untouched_kinds(path, _content(path))


def _replace_and_keep(
    path: Path, old: bytes, result: ResultFile, *, was_merged: bool
) -> Path | None:
    """A merged workbook that nobody has touched since needs no second copy."""
    notes, copy = [], None
    if merged := result.merge(old):
        result = ResultFile(ResultKind.MERGED, merged.data)
        notes.append("your own sheets and columns are carried over")
        if merged.drops_rows:
            notes.append("but for the rows that the new result lacks")
    if is_in_use(path):
        raise FileInUseError(path, result)
    latest = _content(path)  # Merging takes time, in which somebody may save the file again.
    if not (merged and was_merged and not merged.drops_rows and latest == old):
        real = path.resolve() if path.is_symlink() else path
        copy = free_name(real, "-kept", lambda name: _is_copy(name, real, latest))
        notes.append(f"{'and ' * bool(notes)}the file as it was is kept as {copy}")
    is_new_copy = copy is not None and not copy.exists()
    if copy and is_new_copy:
        write_atomically(copy, latest, mode_of=path)
    try:
        _write(path, result)
    except InputError:
        if copy and is_new_copy:
            copy.unlink()
        raise
    LOG.warning("%s: %s.", path, ", ".join(notes))
    return copy


def _is_copy(name: Path, path: Path, data: bytes) -> bool:
    """Whether a file is a true copy. A link is none, since it would change with the file."""
    return name.is_file() and not name.samefile(path) and _content(name) == data


def _write(path: Path, result: ResultFile) -> None:
    if not write_atomically(path, result.data):
        raise FileInUseError(path, result)
    if not is_stream(path):
        record(path, result.data, result.kind)


def _content(path: Path) -> bytes:
    """What writing to the path would destroy."""
    try:
        return path.read_bytes() if path.is_file() and not is_stream(path) else b""
    except OSError as error:
        message = f"the file cannot be read, so it is not replaced: {error.strerror}."
        raise refusal(message, str(path)) from None
