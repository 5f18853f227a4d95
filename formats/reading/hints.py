"""What the user says about a table, to decide what the table itself leaves open."""

import codecs
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TypedDict

from taktline.model.errors import Fault, InputError
from taktline.model.options import plain_number
from taktline.model.rules import TASK_FIELDS
from taktline.model.spelling import Speller
from taktline.model.time_units import HOURS_AND_MINUTES, MINUTES_AND_SECONDS

IGNORE = "ignore"
MODEL_PREFIX = "duration:"
"""Before a model's id, it names the column of that model's times."""
USES_PREFIX = "uses:"
"""Before the name of a station limit, it names the column of what each task uses."""

ORDER_LISTS = ("options", "labels")
"""The fields of the orders that may take several columns."""
ROW_LISTS = ("last_row", "skip_rows", "task_rows", "group_rows")
"""These take the numbers of rows in place of a header."""
FIELDS = (
    *("id", "description", "duration", "predecessors", "successors", "proportion", "volume"),
    *("total_volume", *(field.name for field in TASK_FIELDS), "from", "to"),
    *("task", "station", "worker", "start", "end", "cycle_time"),
    *("when", "order", "model", "quantity", *ORDER_LISTS, "position"),
    *("frequency", "side", "people", "time_unit", "matrix", "yes", "readings", "repeats", "only"),
    *("variance", "rating", "allowance", "walk", "leg", *ROW_LISTS, IGNORE),
)
ROW_FIRST, COLUMN_FIRST = "row-before-column", "column-before-row"
"""The directions of a precedence matrix."""
_ROW = " ?[0-9]{1,9}"
_FORMS = {
    **dict.fromkeys(ROW_LISTS, (f"{_ROW}(,{_ROW})*", "the numbers of rows, such as 7,12")),
    "last_row": (_ROW, "the number of a row, such as 40"),
    "matrix": (f"{ROW_FIRST}|{COLUMN_FIRST}", f"{ROW_FIRST}, {COLUMN_FIRST} or empty"),
    "repeats": ("mean|tasks", "mean or tasks"),
    "only": (".+:.+", "a column and its value, such as Style:Cap"),
}
"""The pattern of each choice that names no column, and how a message describes it."""
TRANSITION_ROLES = ("walks", "setups")
SECOND_FILES = ("precedence", *TRANSITION_ROLES)
"""The roles that a file of its own may play."""
FILES_OF_ANY_LINE = ("orders", "people")
MATRIX_FIGURES = ("pace", "percent", "times")
ROLES = (
    "tasks",
    *SECOND_FILES,
    "places",
    "settings",
    "stations",
    "models",
    "rules",
    "labels",
    "people",
    "orders",
    "spacing",
    "launched",
    "balance",
    "sequence",
)

# These are text encodings to Python, but no file is in one, and they fail in ways of their own.
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7"}

HintChoices = Mapping[str, str | Sequence[str]]


class HintKeywords(TypedDict, total=False):
    """The fields of `Hints`, as keywords of `read_line` and `read_solution`."""

    columns: HintChoices | None
    sheets: HintChoices | None
    encoding: str | None
    decimal: str | None
    clock: str | None
    total_volume: float | None
    precedence: str | PathLike[str] | None
    walks: str | PathLike[str] | None
    setups: str | PathLike[str] | None
    orders: str | PathLike[str] | None
    people: str | PathLike[str] | None
    levels: Mapping[str, float] | str | None


@dataclass(frozen=True)
class Hints:
    """Raises `InputError` for a value that makes no sense. A fault's place is its name here."""

    columns: HintChoices | None = None
    """Each field has a header, a column's letter, several of them, or "" for none.

    `matrix` takes a direction, `repeats` "mean" or "tasks", and `only` a column and its value, as
    in "Style:Cap". `yes` takes the word by which an order has an option. See also `ROW_LISTS`.
    """
    sheets: HintChoices | None = None
    """Each role has the name of its sheet."""
    encoding: str | None = None
    decimal: str | None = None
    clock: str | None = None
    """What was meant by the times that a spreadsheet took for hours and minutes."""
    total_volume: float | None = None
    precedence: str | PathLike[str] | None = None
    """A second file, which holds the arcs."""
    walks: str | PathLike[str] | None = None
    setups: str | PathLike[str] | None = None
    orders: str | PathLike[str] | None = None
    people: str | PathLike[str] | None = None
    """Unlike the three above them, these two go with a line in any format."""
    levels: Mapping[str, float] | str | None = None
    """The pace at each level of a skill matrix, or else one of `MATRIX_FIGURES`."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "total_volume", plain_number(self.total_volume))
        if faults := list(self._faults()):
            raise InputError(faults)

    def headers(self, field: str) -> list[str] | None:
        """The columns that the user names for the field, or None if the reader is to choose."""
        return _chosen(self.columns, field)

    def rows(self, field: str) -> set[int]:
        """The numbers of the rows that the user gives for one of the `ROW_LISTS`."""
        return {int(each) for names in self.headers(field) or () for each in names.split(",")}

    def sheet_names(self, role: str) -> list[str] | None:
        """The sheets that the user names for the role, or None if the reader is to choose."""
        return _chosen(self.sheets, role)

    def _faults(self) -> Iterator[Fault]:
        prefixes = (MODEL_PREFIX, USES_PREFIX)
        fields = [name for name in self.columns or () if not name.startswith(prefixes)]
        yield from _unknown("columns", "field", fields, FIELDS)
        yield from _unknown("sheets", "role", list(self.sheets or ()), (*ROLES, IGNORE))
        for field, (pattern, form) in _FORMS.items():
            if not re.fullmatch(f"({pattern})?", ",".join(self.headers(field) or ()), re.DOTALL):
                yield Fault("columns", f"{field} must be {form}.")
        if self.encoding is not None and not _is_encoding(self.encoding):
            yield Fault("encoding", f'"{self.encoding}" is not an encoding such as cp1252.')
        if self.decimal not in (None, ".", ","):
            yield Fault("decimal", f'this must be "." or ",", but is "{self.decimal}".')
        if self.clock not in (None, MINUTES_AND_SECONDS, HOURS_AND_MINUTES):
            yield Fault("clock", f'this must be m:ss or h:mm, but is "{self.clock}".')
        total = self.total_volume
        if total is not None and not (isinstance(total, int | float) and 0 < total < math.inf):
            yield Fault("total_volume", f"this must be a number above 0, but is {total!r}.")
        if not _are_levels(self.levels):
            forms = f"a pace for each level, or one of {', '.join(MATRIX_FIGURES)}"
            yield Fault("levels", f"this must be {forms}, but is {self.levels!r}.")
        for role in (*SECOND_FILES, *FILES_OF_ANY_LINE):
            if not isinstance(path := getattr(self, role), str | PathLike | None):
                yield Fault(role, f"this must be a file's path, but is {path!r}.")


def _chosen(choices: HintChoices | None, key: str) -> list[str] | None:
    if not choices or key not in choices:
        return None
    chosen = choices[key]
    return [str(name) for name in ([chosen] if isinstance(chosen, str | int) else chosen) if name]


def _unknown(place: str, kind: str, names: list[str], known: Sequence[str]) -> Iterator[Fault]:
    for name in names:
        if name not in known:
            advice = Speller(known).suggestion(name) or f" The {kind}s are {', '.join(known)}."
            yield Fault(place, f'there is no {kind} "{name}".{advice}')


def _is_encoding(name: str) -> bool:
    try:
        b"a".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in _NOT_FOR_FILES


def _are_levels(levels: object) -> bool:
    if not isinstance(levels, Mapping):
        return levels is None or levels in MATRIX_FIGURES
    return all(isinstance(pace, int | float) and 0 <= pace < math.inf for pace in levels.values())
