"""Standard output and standard error, whatever they lead to."""

import errno
import io
import os
import shlex
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from taktline.model.errors import Fault, InputError


def prepare() -> None:
    """A character that the terminal's encoding lacks is shown as an escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def escaped(text: str) -> str:
    """The text with every character that could steer a terminal, or hide there, spelled out."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def quoted(word: str) -> str:
    """The word as the user would type it. To cmd.exe, single quotes are part of a name."""
    if sys.platform != "win32":
        return shlex.quote(word)
    return word if all(each.isalnum() or each in "\\/:._-" for each in word) else f'"{word}"'


def show(rows: Iterable[str]) -> None:
    """Prints a result. A reader who has seen enough, as `head` has, is no error."""
    try:
        _write(sys.stdout, "".join(f"{escaped(row)}\n" for row in rows))
    except OSError as error:
        # Windows reports a pipe that its reader has closed as an invalid argument.
        on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
        if on_windows or isinstance(error, BrokenPipeError):
            return
        fault = Fault("standard output", f"it cannot be written: {error.strerror}.")
        raise InputError([fault]) from None


def tell(row: str) -> None:
    """Prints what is not the result."""
    tell_verbatim(f"{escaped(row)}\n")


def announce_compile() -> None:
    """Says why the command is about to wait."""
    tell("Compiling the search. This happens once, and takes under a minute.")


def tell_verbatim(text: str) -> None:
    """Prints the program's own text, and fails in silence so that no result is lost over it."""
    with suppress(OSError):
        _write(sys.stderr, text)


def width(stream: TextIO | None) -> int | None:
    """The columns of a terminal that can redraw a row, or None for anything else."""
    if stream is None or not stream.isatty() or os.environ.get("TERM") == "dumb":
        return None
    try:
        return os.get_terminal_size(stream.fileno()).columns or 80
    except OSError:
        return None


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # Python flushes again on its way out, and would complain then.
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
