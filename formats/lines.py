"""Reads a line from a file in any of the formats, or from the rows that a program holds."""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from taktline.formats.benchmarks.alb import read_alb
from taktline.formats.benchmarks.alwabp import read_alwabp
from taktline.formats.benchmarks.csplib import read_csplib
from taktline.formats.benchmarks.in2 import END, read_in2
from taktline.formats.detection import Format, detect
from taktline.formats.files.content import read_content
from taktline.formats.files.findings import LOG, in_file, refusal
from taktline.formats.json.reader import read_message
from taktline.formats.reading.cycle import convert_cycle, long_cycle_remark
from taktline.formats.reading.hints import SECOND_FILES, HintKeywords, Hints
from taktline.formats.reading.overrides import Overrides
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.reading.people import with_further_people
from taktline.formats.reading.row_order import follow_rows, suggest_row_order
from taktline.formats.reading.table_reading import Reading
from taktline.model.errors import Fault, InputError
from taktline.model.orders.notes import order_notes
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line

if TYPE_CHECKING:
    from taktline.formats.tables.layout.table_file import TableSource

LineSource = str | PathLike[str] | Iterable[Any]
"""A line is read from a path, a pandas DataFrame, or dicts by header."""
_BENCHMARK_READERS = {
    Format.ALB: read_alb,
    Format.IN2: read_in2,
    Format.ALWABP: read_alwabp,
    Format.CSPLIB: read_csplib,
}
_ROWS = Path("the rows")
"""Messages say this in place of a file's name."""


class LineAndCrew(NamedTuple):
    """A line, and what its file asks for."""

    line: ValidLine
    workers: int | None
    """The file asks for the shortest cycle for this many workers."""


def read_line(
    path: LineSource,
    *,
    cycle_time: float | str | None = None,
    time_unit: str | None = None,
    in_order: bool = False,
    stations: int | Sequence[str] | None = None,
    workers_per_station: int | None = None,
    ergonomic_limit: float | None = None,
    max_copies: int | None = None,
    max_machines: int | None = None,
    station_tools: Mapping[str, Sequence[str]] | None = None,
    incompatible_zones: Sequence[Sequence[str]] | None = None,
    mix: Mapping[str, float] | None = None,
    station_limits: Mapping[str, float] | None = None,
    drift: float | None = None,
    absent: Sequence[str] | None = None,
    variation: float | None = None,
    confidence: float | None = None,
    safety_deviations: float | None = None,
    buffer: int | None = None,
    u_shaped: bool | None = None,
    crossing_time: float | None = None,
    needs_cycle: bool = True,
    **hints: Unpack[HintKeywords],
) -> Line:
    """Reads and validates a line: JSON, a table, a workbook, `.alb`, `.IN2` or CSPLib.

    In place of a path it takes a table of tasks as a pandas DataFrame or as a list of dicts.

    The named keywords replace the file's values before validation. `stations` is a count or a list
    of ids, for a line that lists none. `mix` gives each model's demand. The `hints` decide what a
    table leaves open: `columns`, `sheets`, `encoding`, `decimal`, `clock` and `total_volume`, and
    `precedence`, `walks` and `setups` each name a second table that holds those. `orders` names
    a table of orders, such as the export of an MES, which replace any that the line has. `people`
    does the same for the people, and `levels` gives the pace at each level of their skill matrix.
    `confidence`, such as 0.95, sets the `safety_deviations` with which each worker keeps the cycle.

    `cycle_time` is a number, or text such as `45s`, `1:30`, `7.5h/500` or `75/h`, which is
    converted to the unit of the tasks' times. `time_unit` names that unit where the file does not.
    With `in_order`, each task follows the one before it in the file.

    How a table was understood is logged as warnings of `taktline.formats`.
    Raises `InputError` with every fault that can be found.
    """
    keywords = {name: value for name, value in locals().items() if name != "hints"}
    return read_valid_line(**keywords, **hints).message


def read_valid_line(path: LineSource, **keywords: Any) -> ValidLine:
    """Reads a line as `read_line` does, and keeps its validation for the caller to pass on."""
    return read_request(path, takes_workers=False, **keywords).line


def reading_of(path: LineSource, **keywords: Any) -> Reading:
    """Reads as `read_line` does, but returns how a table was understood, also if it has faults."""
    parsed = ParsedLine()
    try:
        parsed.reading.line = read_valid_line(path, parsed=parsed, **keywords).message
    except InputError as error:
        parsed.reading.faults = list(error.faults)
    parsed.reading.notes = list(dict.fromkeys(parsed.notes))
    return parsed.reading


def read_request(
    path: LineSource,
    *,
    takes_workers: bool = True,
    parsed: ParsedLine | None = None,
    cycle_time: float | str | None = None,
    time_unit: str | None = None,
    in_order: bool = False,
    needs_cycle: bool = True,
    **keywords: Any,
) -> LineAndCrew:
    """Reads a valid line. With `takes_workers`, a file's workers stand in for a cycle."""
    overrides, hints = Overrides.taken_from(keywords)
    source, table_hints, parsed = path, Hints(**hints), parsed or ParsedLine()
    path = Path(path) if isinstance(path, str | PathLike) else _ROWS
    with parsed.about(path):
        kind = _read(source, parsed, overrides, table_hints, time_unit)
        cycle, of_cycle = convert_cycle(parsed, cycle_time, time_unit, table_hints)
        overrides = replace(overrides, settings={"cycle_time": cycle, **overrides.settings})
        if in_order:
            follow_rows(parsed)
        elif kind is Format.TABLE:
            suggest_row_order(parsed)
        for remark in overrides.remarks(parsed.line):
            parsed.note("", remark)

    if parsed.counts_stations and overrides.stations is not None:
        del parsed.line.stations[:]
    listed_stations = bool(parsed.line.stations)
    of_overrides, of_file = [*of_cycle, *overrides.apply(parsed.line)], []
    workers = None
    if parsed.workers and not parsed.line.HasField("cycle_time"):
        workers = len(parsed.line.stations) if parsed.counts_stations else parsed.workers
        if needs_cycle and not takes_workers and "cycle_time" not in parsed.unread:
            parsed.fault(parsed.places["workers"], _no_cycle(workers))
        needs_cycle = False
    try:
        valid, of_line = (
            validate(parsed.line, needs_cycle=needs_cycle, needs_tasks=False),
            tuple[Fault, ...](),
        )
    except InputError as error:
        of_line = error.faults
    for fault in of_line:
        if name := overrides.source(fault.place, listed_stations):
            of_overrides.append(Fault(name, fault.message))
        else:
            of_file.append(fault)
    if faults := of_overrides + in_file(path, [*parsed.faults, *parsed.located(of_file)]):
        raise InputError(dict.fromkeys(faults))
    if parsed.people:
        # Only now, so that no fault of a task is said again of its copies.
        valid = validate(with_further_people(valid, parsed.people), needs_cycle=needs_cycle)
    for note in in_file(path, parsed.located(order_notes(parsed.line))):
        LOG.warning("%s", note)
    if warning := long_cycle_remark(valid):
        LOG.warning("%s", Fault(str(path), warning))
    return LineAndCrew(valid, workers)


def _no_cycle(workers: int) -> str:
    return (
        "the file gives its stations or people and no cycle time. For the shortest cycle, read it "
        f"with needs_cycle=False and solve it with workers={workers}. Or give a cycle_time."
    )


def _read(
    source: LineSource,
    parsed: ParsedLine,
    overrides: Overrides,
    hints: Hints,
    time_unit: str | None,
) -> Format:
    content: TableSource
    if isinstance(source, str | PathLike):
        content = read_content(Path(source), hints.encoding, parsed)
        kind = detect(Path(source), content)
        if kind is Format.IN2 and hints.precedence and END not in str(content):
            kind = Format.TABLE  # A bare column of times opens as an IN2 file does.
    else:
        from taktline.formats.tables.records import read_records

        content, kind = read_records(source), Format.TABLE
    for role in () if kind is Format.TABLE else SECOND_FILES:
        if getattr(hints, role) is not None:
            raise refusal(f"--{role} goes with a table of tasks. This file holds its own {role}.")
    if kind in (Format.IN2, Format.CSPLIB):
        parsed.notes.clear()  # Their code page does not matter: only comments hold letters.
    if kind is Format.TABLE:
        from taktline.formats.tables.line_reader import read_line_tables

        read_line_tables(content, parsed, overrides, hints, time_unit)
        return kind
    if kind is Format.JSON:
        parsed.line, parsed.faults = read_message(Line, str(content))
        parsed.unread = {fault.place for fault in parsed.faults}
    else:
        _BENCHMARK_READERS[kind](str(content), parsed)
    if hints.orders is not None:
        from taktline.formats.tables.orders.order_sheets import open_order_file

        open_order_file(parsed.line, hints, parsed).read(parsed)
    if hints.people is not None:
        from taktline.formats.tables.people.people_sheet import read_people_sheet

        overrides.apply(setup := deepcopy(parsed.line))
        read_people_sheet(None, hints, parsed, setup.stations)
    return kind
