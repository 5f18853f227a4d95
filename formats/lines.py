"""Reads a line from a file in any of the formats."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from taktline.formats.alb import read_alb
from taktline.formats.draft import Draft, in_file
from taktline.formats.json_reader import read_message
from taktline.formats.overrides import Overrides
from taktline.formats.text import read_text, refusal
from taktline.model.errors import Fault, InputError
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line


def read_line(
    path: str | PathLike[str],
    *,
    cycle_time: float | None = None,
    stations: int | Sequence[str] | None = None,
    workers_per_station: int | None = None,
    ergonomic_limit: float | None = None,
    needs_cycle: bool = True,
) -> Line:
    """Reads and validates a JSON or `.alb` line file, which may be packed with xz.

    The keywords replace the file's values before validation. `stations` is a count or a list of
    ids, for a line that lists none. Raises `InputError` with every fault that can be found.
    """
    path = Path(path)
    try:
        draft = _draft(path)
    except InputError as error:
        raise InputError(in_file(path, error.faults)) from None

    overrides = Overrides(cycle_time, stations, workers_per_station, ergonomic_limit)
    listed_stations = bool(draft.line.stations)
    of_overrides, of_file = overrides.apply(draft.line), []
    for fault in _validation_faults(draft.line, needs_cycle):
        if name := overrides.source(fault.place, listed_stations):
            of_overrides.append(Fault(name, fault.message))
        else:
            of_file.append(fault)
    if faults := of_overrides + in_file(path, [*draft.faults, *draft.located(of_file)]):
        raise InputError(dict.fromkeys(faults))
    return draft.line


def _draft(path: Path) -> Draft:
    """The content decides before the name, so that pipes and renamed files work."""
    text = read_text(path)
    opening, suffixes = text.lstrip()[0], [suffix.lower() for suffix in path.suffixes]
    if opening == "<" or (opening != "{" and ".alb" in suffixes):
        return read_alb(text)
    if opening == "{" or ".json" in suffixes:
        line, faults = read_message(Line, text)
        return Draft(line, faults, unread={fault.place for fault in faults})
    raise refusal("this is not a line file. Taktline reads JSON and .alb, plain or packed with xz.")


def _validation_faults(line: Line, needs_cycle: bool) -> Sequence[Fault]:
    try:
        validate(line, needs_cycle=needs_cycle)
    except InputError as error:
        return error.faults
    return ()
