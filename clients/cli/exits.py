"""The exit codes, and errors and notes as the messages that go with them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

import typer

from taktline.clients.cli import terminal
from taktline.clients.python.errors import ServerError
from taktline.formats.files.findings import LOG
from taktline.model.errors import Fault, InputError


class ExitCode(IntEnum):
    """The exit codes that all commands share."""

    BALANCE = 0
    NO_BALANCE = 1
    BAD_INPUT = 2
    NO_SERVER = 3


@contextmanager
def reported(context: typer.Context) -> Iterator[None]:
    """Ends the command with a message and an exit code in place of a traceback."""
    LOG.addHandler(_NOTES)
    try:
        yield
    except InputError as error:
        flags = {parameter.name: parameter.opts[0] for parameter in context.command.params}
        if solution_file := context.params.get("solution_file"):
            flags["solution"] = str(solution_file)
        for fault in error.faults:
            terminal.tell(f"error: {_in_flags(fault, flags)}")
        if len(error.faults) > 1:
            terminal.tell(f"{len(error.faults):,} faults in all.")
        raise typer.Exit(ExitCode.BAD_INPUT) from None
    except ServerError as error:
        terminal.tell(f"error: {error}")
        raise typer.Exit(ExitCode.NO_SERVER) from None
    finally:
        LOG.removeHandler(_NOTES)


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        terminal.tell(f"note: {record.getMessage()}")


_NOTES = _NoteHandler()
"""This prints what the readers and writers of files have to say on standard error."""


def _in_flags(fault: Fault, flags: dict[str, str]) -> Fault:
    """The library knows its keywords, but here the user typed flags."""
    if fault.place.endswith(", cycle_time") and fault.message.endswith("is missing."):
        return Fault(fault.place, f"{fault.message} Give it in the file, or with --cycle-time.")
    if fault.place == "solution" and fault.message.endswith("as the current one first."):
        advice = "Use `taktline solve --from`: with --max-moves 0, only workers and times change."
        fault = Fault(fault.place, f"its balance is not valid on this line. {advice}")
    return Fault(flags.get(fault.place, fault.place), fault.message)
