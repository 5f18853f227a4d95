"""Decides which of a table's times is the duration: a time study has several, and so has a sum."""

import math
from collections.abc import Sequence

from taktline.formats.files.findings import refusal
from taktline.formats.tables.cells.sheet import letter
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.cells.vocabulary import bare
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.durations import column_unit
from taktline.formats.tables.columns.time_names import (
    PARTS,
    TIMES,
    is_in_other_measure,
    looks_like_time,
    time_kind,
)
from taktline.formats.tables.layout.table import Table
from taktline.formats.times.units import UNIT_OF

MOST_COLUMNS_COMPARED = 40
UNRANKED = 9
"""Below the rank of any name of the duration."""
ROUNDING = 0.02
"""How far a sum, a mean or a conversion may be from its figures, which are shown rounded."""


def take_duration(table: Table, contents: ColumnContents) -> None:
    """Takes no column if none has a known name. Refuses to take a part for the whole."""
    if "duration" in table.taken:
        return
    ranks = table.ranks("duration")
    surest = table.surest("duration")
    figures = list(filter(contents.has_figures, table.free()[:MOST_COLUMNS_COMPARED]))
    if better := _worked_out(table, contents, surest):
        table.take("duration", {at: ranks.get(at, UNRANKED) for at in better})
        return
    for column in figures:
        if _sums_up(table, contents, column, figures, surest):
            table.taken["duration"] = [column]
            return
    _require_one_unit(table, contents, figures, surest)
    _require_whole(table, contents, figures, surest)
    table.take("duration")


def note_unused_times(table: Table, contents: ColumnContents) -> None:
    """Says of each column that looks like a time, or like its rating, that it is not used."""
    if not table.has("duration"):
        return
    taken = table.taken["duration"]
    name, free = " + ".join(map(table.label, taken)), table.free()[:MOST_COLUMNS_COMPARED]
    if unused := [
        at
        for at in free
        if (contents.has_figures(at) or time_kind(table, at) == "standard")
        and (looks_like_time(table, at) or (at - 1 in taken and at not in table.header))
        and (table.heading or at - 1 in taken)
    ]:
        table.findings.note(
            table.sheet.place(),
            f"the duration is {name}, and the times in {', '.join(map(table.label, unused))} are "
            f"not used. --column duration={letter(unused[0])} takes another column, and given "
            "twice it adds two.",
        )
    rated = any(time_kind(table, at) == "standard" for at in taken)
    if not rated and (factors := [at for at in free if time_kind(table, at) == "rating"]):
        labels = " or ".join(map(table.label, factors))
        table.findings.note(table.sheet.place(), f"{name} is taken as it stands, without {labels}.")


def is_standard_beside_raw(table: Table) -> bool:
    """Whether the duration has been worked out from a time to its left."""
    return any(
        time_kind(table, at) == "standard" and other < at and looks_like_time(table, other)
        for at in table.taken.get("duration", ())
        for other in table.free()
    )


def _worked_out(table: Table, contents: ColumnContents, surest: list[int]) -> list[int]:
    """The standard time, or else the rated one, unless it only repeats the surest column.

    A faulty cell in it is a fault, and no reason to fall back on the raw time.
    """
    studied = any(time_kind(table, at) in ("rating", "normal") for at in table.free())
    filled = max((len(contents.cells(at)) for at in surest), default=0)
    for kind in ("standard", "normal"):
        found = [
            at
            for at in table.free()
            if time_kind(table, at) == kind
            and (contents.has_figures(at) or not TIMES.rank(kind, table.title(at)))
            and (studied or not TIMES.rank(kind, table.title(at)))
            and 2 * len(contents.cells(at)) > filled
        ]
        if len(surest) == 1 and any(_are_same(table, contents, at, surest[0]) for at in found):
            return surest
        if found:
            return [at for at in found if not TIMES.rank(kind, table.title(at))] or found
    return []


def _sums_up(
    table: Table, contents: ColumnContents, column: int, figures: list[int], surest: list[int]
) -> bool:
    """Whether it is the total or the mean of the columns beside it, and so the task's time."""
    kind = time_kind(table, column)
    if kind not in ("total", "mean") and (column not in surest or kind in PARTS):
        return False
    for step in (-1, 1):
        run: list[int] = []
        while (beside := column + step * (len(run) + 1)) in figures:
            run.append(beside)
            sums = map(sum, zip(*map(contents.figures, run), strict=True))
            expected = [each / (len(run) if kind == "mean" else 1) for each in sums]
            if len(run) > 1 and _are_close(contents.figures(column), expected):
                return column in surest or _may_replace(table, kind, run, surest)
    return False


def _may_replace(table: Table, kind: str, run: list[int], surest: list[int]) -> bool:
    """A plain time beside a wait and their total is still the task's own."""
    if not set(surest) <= set(run):
        return False
    plain = len(surest) == 1 and TASKS.rank("duration", table.header[surest[0]]) in (0, 1)
    return kind == "mean" or not plain or any(time_kind(table, at) in PARTS for at in run)


def _require_one_unit(
    table: Table, contents: ColumnContents, figures: list[int], surest: list[int]
) -> None:
    """Refuses a time that is split into minutes and seconds."""
    if any(bare(header) in ("max", "maximum") for header in table.header.values()):
        return  # Then Min is the least reading.
    units = {
        unit: at
        for at in reversed(figures)
        if (unit := column_unit(table, at))
        and (bare(table.title(at)) in UNIT_OF or TASKS.rank("duration", table.title(at)) == 0)
    }
    for larger, smaller in (("min", "s"), ("h", "min")):
        if larger not in units or smaller not in units:
            continue
        pair = units[larger], units[smaller]
        rests = all(
            not whole or rest < 60 for whole, rest in zip(*map(contents.figures, pair), strict=True)
        )
        if rests and not _are_same(table, contents, *pair) and (not surest or {*surest} & {*pair}):
            columns = sorted(units.values())
            raise refusal(
                f"{_labels(table, columns)} hold times in different units. Give all times in one "
                f"unit, or {_flags(columns)} to add them.",
                table.place,
            )


def _require_whole(
    table: Table, contents: ColumnContents, figures: list[int], surest: list[int]
) -> None:
    """Refuses a time that may be one part of several, such as the machine's beside the hand's."""
    kinds = {time_kind(table, at) for at in surest}
    if not surest or kinds & {"standard", "total"} or table.header[surest[0]] == "duration":
        return
    plain = TASKS.rank("duration", table.header[surest[0]]) in (0, 1)
    qualified = not plain or not kinds.isdisjoint(PARTS)
    parts = set(surest)
    for at in figures:
        kind = time_kind(table, at)
        if qualified and (kind in (*PARTS, "other_part") or looks_like_time(table, at)):
            is_part = bool(kind or kinds - {""}) and kind not in ("total", "mean", "rating")
        elif kind:
            is_part = kind in PARTS and looks_like_time(table, at)
        else:  # The machine's time or the walk is never all that a task takes.
            unknown = not TASKS.fields(table.title(at)) and not contents.counts_up(at)
            is_part = unknown and at in table.header and bool(kinds & {"machine", "walk"})
        # Under a bare Manual, 0 and 1 say no and yes.
        is_flag = {*contents.figures(at)} <= {0, 1} and not column_unit(table, at)
        if is_part and not is_flag and not is_in_other_measure(table, at):
            parts.add(at)
    if len(parts) > 1 and (parts != set(surest) or kinds & {*PARTS, "other_part"}):
        raise refusal(
            f"{_labels(table, sorted(parts))} may each be a part of a task's time. Give "
            f"{_flags(sorted(parts))} to add them, or {_flags(surest[:1])} to take "
            f"{table.label(surest[0])} alone.",
            table.place,
        )


def _are_same(table: Table, contents: ColumnContents, first: int, second: int) -> bool:
    """Whether they hold the same times, if in different units."""
    ours, theirs = contents.figures(first), contents.figures(second)
    if column_unit(table, first) == column_unit(table, second) is not None:
        return ours == theirs
    return ours == theirs or any(
        _are_close(few, [each / 60 for each in many])
        for few, many in ((ours, theirs), (theirs, ours))
    )


def _are_close(figures: Sequence[float], expected: Sequence[float]) -> bool:
    pairs = zip(figures, expected, strict=True)
    return all(math.isclose(*pair, rel_tol=ROUNDING, abs_tol=0.006) for pair in pairs)


def _labels(table: Table, columns: list[int]) -> str:
    return " and ".join(map(table.label, columns))


def _flags(columns: Sequence[int]) -> str:
    return " ".join(f"--column duration={letter(at)}" for at in columns)
