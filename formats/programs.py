"""An integer program as an MPS or an LP file, with every number in exact decimals.

OR-Tools' exporters keep six digits of a number, so their file may allow a balance that breaks the
cycle, or forbid a valid one. They also have no place for the legend of the line's ids.
"""

import io
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from taktline.formats.files.findings import refusal
from taktline.formats.files.saving import ResultFile, save
from taktline.formats.files.written import ResultKind
from taktline.model.linear_program import LinearProgram, ProgramColumn, Sense
from taktline.model.weights import TICKS
from taktline.model.wording import amount

WIDTH = 100
"""Readers of both formats limit the length of a row of text, some to 255 characters."""
OBJECTIVE = "workers"
_MPS_SENSES = {"<=": "L", ">=": "G", "=": "E"}


@dataclass(frozen=True)
class ProgramFile:
    """A program, with the comments and the units that its file needs."""

    program: LinearProgram
    legend: list[str]
    """Comments in ASCII, for the top of the file."""
    time_unit: int = TICKS
    strain_unit: int = TICKS
    """Ticks in one unit of the program's time, and of its strain."""

    def rows(self) -> Iterator[tuple[str, list[tuple[ProgramColumn, str]], Sense, str]]:
        """Each row's name, terms, sense and limit, in the user's units."""
        program = self.program
        units = {"count": TICKS, "time": self.time_unit, "strain": self.strain_unit}
        for family, rows in program.families:
            unit = units[family.measure]
            for number, row in enumerate(rows, 1):
                terms = [
                    (column, _decimal(factor, TICKS if column in program.times else unit))
                    for column, factor in program.terms(row)
                ]
                limit = _decimal(program.limits[row], unit)
                yield f"{family.name}_{number}", terms, program.senses[row], limit

    def comments(self, mark: str) -> Iterator[str]:
        """The legend in short rows, each after the format's comment mark."""
        for text in self.legend:
            for part in textwrap.wrap(text, WIDTH, subsequent_indent="    ") or [""]:
                yield f"{mark} {part}".rstrip()


@lru_cache(maxsize=1 << 14)
def _decimal(value: int, unit: int) -> str:
    """So many units as a decimal. Millions of coefficients have only a few values."""
    return amount(value * unit)


def require_program_name(path: Path) -> None:
    """Raises `InputError` unless the name ends in `.mps` or `.lp`."""
    if path.suffix.lower() not in (".mps", ".lp"):
        raise refusal("the name must end in .mps or .lp, which chooses the format.", str(path))


def write_program(file: ProgramFile, path: Path) -> None:
    """Writes the format that the name asks for, wholly or not at all."""
    require_program_name(path)
    rows = _mps(file) if path.suffix.lower() == ".mps" else _lp(file)
    stream = io.BytesIO()
    stream.writelines(f"{row}\n".encode("ascii") for row in rows)
    save(path, ResultFile(ResultKind.PROGRAM, stream.getvalue()))


def _mps(file: ProgramFile) -> Iterator[str]:
    """The rows of a free MPS file. The fixed form has no room for these names or digits."""
    program = file.program
    yield from file.comments("*")
    yield from ("NAME taktline", "ROWS", f" N {OBJECTIVE}")
    entries: list[list[str]] = [[] for _ in program.names]
    """Each column lists a row's name and then its coefficient, and so on."""
    for column in program.objective:
        entries[column] += OBJECTIVE, "1"
    limits = []
    for name, terms, sense, limit in file.rows():
        yield f" {_MPS_SENSES[sense]} {name}"
        for column, factor in terms:
            entries[column] += name, factor
        if limit != "0":
            limits.append(f"    RHS {name} {limit}")

    def columns(chosen: Iterable[ProgramColumn]) -> Iterator[str]:
        for column in chosen:
            for name, factor in zip(entries[column][::2], entries[column][1::2], strict=True):
                yield f"    {program.names[column]} {name} {factor}"

    flags = _flags(program)
    yield from ("COLUMNS", "    MARKER 'MARKER' 'INTORG'")
    yield from columns(flags)
    yield "    MARKER 'MARKER' 'INTEND'"
    yield from columns(sorted(program.times))
    yield from ("RHS", *limits, "BOUNDS")
    yield from (f" UP BOUND {program.names[column]} 1" for column in flags)
    yield "ENDATA"


def _lp(file: ProgramFile) -> Iterator[str]:
    """The rows of a file in the LP format of CPLEX, which most solvers read."""
    program = file.program
    names = program.names
    yield from file.comments("\\")
    yield "Minimize"
    yield from _wrapped([f"{OBJECTIVE}:", *(f"+ {names[column]}" for column in program.objective)])
    yield "Subject To"
    for name, terms, sense, limit in file.rows():
        words = (_term(factor, names[column]) for column, factor in terms or [(0, "0")])
        yield from _wrapped([f"{name}:", *words, f"{sense} {limit}"])
    yield "Binaries"
    yield from _wrapped([names[column] for column in _flags(program)])
    yield "End"


def _flags(program: LinearProgram) -> list[ProgramColumn]:
    return [column for column in range(len(program.names)) if column not in program.times]


def _term(factor: str, name: str) -> str:
    sign, size = ("-", factor[1:]) if factor[0] == "-" else ("+", factor)
    return f"{sign} {name}" if size == "1" else f"{sign} {size} {name}"


def _wrapped(words: list[str]) -> Iterator[str]:
    row = ""
    for word in words:
        if row and len(row) + len(word) >= WIDTH:
            yield row
            row = "  "
        row += f" {word}"
    yield row
