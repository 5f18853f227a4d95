"""Reads a line from a file in any of the formats."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Unpack

from taktline.formats.alb import read_alb
from taktline.formats.detection import Format, detect
from taktline.formats.draft import Draft
from taktline.formats.findings import in_file
from taktline.formats.in2 import read_in2
from taktline.formats.json_reader import read_message
from taktline.formats.overrides import Overrides
from taktline.formats.tables.hints import HintKeywords, Hints
from taktline.formats.text import decode, read_bytes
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
    station_tools: Mapping[str, Sequence[str]] | None = None,
    incompatible_zones: Sequence[Sequence[str]] | None = None,
    mix: Mapping[str, float] | None = None,
    needs_cycle: bool = True,
    **hints: Unpack[HintKeywords],
) -> Line:
    """Reads and validates a line: JSON, CSV, TSV, xlsx, `.alb` or `.IN2`, plain or packed with xz.

    The named keywords replace the file's values before validation. `stations` is a count or a list
    of ids, for a line that lists none. `mix` gives each model's demand. The `hints` settle what a
    table leaves open: `columns`, `sheets`, `encoding`, `decimal`, `clock` and `total_volume`.

    How a table was understood is logged as warnings of `taktline.formats`.
    Raises `InputError` with every fault that can be found.
    """
    path, settled, draft = Path(path), Hints(**hints), Draft()
    overrides = Overrides(
        cycle_time,
        stations,
        workers_per_station,
        ergonomic_limit,
        station_tools,
        incompatible_zones,
        mix,
    )
    with draft.about(path):
        _read(path, draft, overrides, settled)
        for remark in overrides.remarks(draft.line):
            draft.note("", remark)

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


def _read(path: Path, draft: Draft, overrides: Overrides, hints: Hints) -> None:
    data = read_bytes(path)
    match detect(path, data):
        case Format.JSON:
            draft.line, draft.faults = read_message(Line, decode(data, hints.encoding))
            draft.unread = {fault.place for fault in draft.faults}
        case Format.ALB:
            read_alb(decode(data, hints.encoding), draft)
        case Format.IN2:
            # Only the citation at its end may hold letters, and they are not read.
            read_in2(decode(data, "latin-1"), draft)
        case Format.TABLE:
            from taktline.formats.tables.line_reader import read_line_tables

            read_line_tables(data, draft, overrides, hints)


def _validation_faults(line: Line, needs_cycle: bool) -> Sequence[Fault]:
    try:
        validate(line, needs_cycle=needs_cycle)
    except InputError as error:
        return error.faults
    return ()
