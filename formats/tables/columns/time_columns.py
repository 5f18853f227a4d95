"""Decides which column holds the tasks' times.

Headers propose columns. The cells' arithmetic rules out those that are a takt, a running sum, a
copy in another unit, or the terms of another. What is then left open is asked.
"""

from collections.abc import Collection, Iterator
from itertools import permutations
from statistics import median

from taktline.formats.reading.doubts import Answer
from taktline.formats.tables.cells import arithmetic
from taktline.formats.tables.cells.sheet import letter
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.cells.vocabulary import bare
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.time_names import (
    NO_TIMES,
    PARTS,
    STUDY,
    column_unit,
    header_kind,
    is_in_other_measure,
    is_per_cent,
    is_surely_standard,
    looks_like_time,
)
from taktline.formats.tables.layout.table import Table, answer
from taktline.model.time_units import SECONDS, UNIT_OF

STANDARD, NORMAL, PLAIN, USUAL, QUALIFIED, VAGUE, TIME_LIKE, UNKNOWN = range(8)
"""How surely a header proposes its column. `PLAIN` to `VAGUE` are the ranks of the synonyms."""
USUAL_COUNT = 20
"""From this median on, a column of counts may as well hold percentages or volumes."""
MOST_OFFERED = 4
"""A question offers so many columns one by one."""
_WHOLES = ("mean", "total")


class TimeColumns:
    """The columns that may hold the tasks' times. Each step rules some of them out."""

    def __init__(self, table: Table, contents: ColumnContents, links: Collection[int]) -> None:
        """`links` are the columns that seem to hold ids of tasks."""
        self._table, self._contents = table, contents
        self._figures = contents.figures
        self._kind = {at: header_kind(table, at) for at in contents.free()}
        proposed = {at: rank for at in self._kind if (rank := self._rank(at)) is not None}
        unlinked = {at: rank for at, rank in proposed.items() if rank < UNKNOWN or at not in links}
        self._left = unlinked or proposed
        self._proposed = list(self._left)

    def take(self, unit: str | None) -> None:
        """Takes the one column that is left, or asks. `unit` is the one that the user names."""
        table = self._table
        self._drop([at for at in self._left if self._is_no_work(at)])
        if not self._proposed:
            table.take("duration")  # Each row then says what is wrong with its cell.
        if self._left:
            self._choose(unit)
        elif not table.has("duration"):
            self._ask_unnamed(self._proposed)

    def _choose(self, unit: str | None) -> None:
        table = self._table
        if not self._are_readings(self._leaders()):
            self._drop_copies(unit)
        results = [*self._drop_terms(), *self._drop_factors()]
        best, *tied = self._leaders()
        table.taken["duration"] = [best]
        if results := [at for at in dict.fromkeys(results) if at != best]:
            question = (
                f"the times in {table.labels(results)} are worked out from {table.label(best)}."
            )
            table.ask(question, *self._each([*results[::-1], best]), columns=[best, *results])
        elif split := self._split_units(best):
            question = f"{table.labels(split)} hold times in different units, not in one unit."
            table.ask(question, answer("to add them", duration=split), *self._each(split))
        elif rivals := [at for at in self._left if at in tied or self._is_rival(at, best)]:
            self._ask_among(best, rivals)
        else:
            self._note_choice(best)

    def _rank(self, column: int) -> int | None:
        """How surely the header proposes the column, or None if it cannot hold the times."""
        table, contents, kind = self._table, self._contents, self._kind[column]
        title = table.title(column)
        named = TASKS.rank("duration", table.header.get(column, ""))
        is_sure = named in (0, 1) or is_surely_standard(table, column)
        # A faulty cell under a sure header is a fault, and no reason to take another column.
        if not (contents.has_figures(column) or (is_sure and column in table.filled)):
            return None
        if kind in ("standard", "normal") and 2 * len(contents.cells(column)) > len(contents.rows):
            studied = {"rating", "normal"} & {*self._kind.values()}
            if is_sure or studied:
                return STANDARD if kind == "standard" else NORMAL
        if named is not None:
            return PLAIN + named
        if looks_like_time(table, column):
            return QUALIFIED if kind == "mean" else TIME_LIKE
        if kind == "machine":  # Alone, a number under Machine is more likely the machine's.
            return UNKNOWN if "part" in self._kind.values() else None
        is_known = kind in NO_TIMES or {*TASKS.fields(title)} - {"total_volume"}
        return None if is_known else UNKNOWN

    def _drop(self, columns: Collection[int]) -> None:
        self._left = {at: rank for at, rank in self._left.items() if at not in columns}

    def _leaders(self) -> list[int]:
        return [at for at, rank in self._left.items() if rank == min(self._left.values())]

    def _are_readings(self, columns: list[int]) -> bool:
        figures = list(map(self._figures, columns))
        return len(columns) > 2 and not self._has_part(columns) and arithmetic.are_alike(figures)

    def _has_part(self, columns: list[int]) -> bool:
        return any(self._kind[at] in (*PARTS, "other_part") for at in columns)

    def _is_no_work(self, column: int) -> bool:
        """Whether the column holds a takt, a running sum, or what its header says is no work."""
        table, kind, figures = self._table, self._kind[column], self._figures(column)
        extremes = {"min", "max", "minimum", "maximum"}
        names = {bare(header) for header in table.header.values()} & extremes
        is_extreme = len(names) > 1 and bare(table.title(column)) in names
        if kind == "no_work" or is_extreme or is_per_cent(table.title(column)):
            return True
        others = [self._figures(at) for at in self._left if at != column]
        if len({*figures} - {0}) == 1 and kind not in PARTS:
            varied = [each for each in others if len({*each} - {0}) > 1]
            is_longest = varied and all(median(each) <= max(figures) for each in varied)
            return kind == "takt" or bool(is_longest and self._left[column] > USUAL)
        is_open = self._left[column] > USUAL
        return is_open and any(arithmetic.is_running_sum(figures, each) for each in others)

    def _drop_copies(self, unit: str | None) -> None:
        """Of columns with the same times, keeps that in the user's unit, or else in the finest."""
        for one, other in permutations(self._left, 2):
            if not {one, other} <= self._left.keys():
                continue
            units = {at: column_unit(self._table, at) for at in (one, other)}
            sizes = [SECONDS[each] for each in units.values() if each]
            factors = [float(sizes[1] / sizes[0])] if len(sizes) == 2 else [1, 1 / 60]
            copies = ([each * factor for each in self._figures(other)] for factor in factors)
            if any(arithmetic.is_copy(self._figures(one), each) for each in copies):
                order = {
                    at: (not own or own != unit, -max(self._figures(at)) * (len({*sizes}) > 1))
                    for at, own in units.items()
                }
                kept, copy = sorted(units, key=lambda at: (order[at], self._left[at], at))
                self._left[kept] = min(self._left[kept], self._left.pop(copy))

    def _drop_terms(self) -> Iterator[int]:
        """Lets a sum or a mean stand for its terms. Yields the sums that may be something else."""
        for column in sorted(self._left, key=lambda at: self._kind[at] != "total"):
            terms, is_mean = self._contents.terms(column, list(self._left))
            ranks, leaders = [self._left[at] for at in terms], self._leaders()
            if not terms or column not in self._left or {column, *terms}.isdisjoint(leaders):
                continue
            rank, figures = self._left[column], self._figures(column)
            if not is_mean and rank > USUAL and self._are_readings(terms):
                self._drop([column])
                continue
            if self._are_readings(leaders) and {*leaders} - {column, *terms}:
                continue  # One of many readings may be the mean of some others by chance.
            if starts := [at for at in terms if arithmetic.are_starts(self._figures(at), figures)]:
                if rank > USUAL and self._left.keys() - {column, *starts}:
                    self._drop([column, *starts])
                continue
            # A plain time beside a wait and their total may still be the task's own.
            is_whole = min(ranks) <= USUAL and all(self._kind[at] not in PARTS for at in terms)
            is_named = rank < UNKNOWN or self._kind[column] == "total"
            if is_mean and self._are_readings(terms):
                self._table.taken["readings"] = sorted(terms)
            if is_mean or rank < min(ranks) or (is_named and not is_whole):
                self._drop(terms)
                self._left[column] = min(rank, *ranks)
            elif min(ranks) > NORMAL:
                yield column

    def _drop_factors(self) -> Iterator[int]:
        """Chooses between a time and its product with other columns. Yields the open products."""
        leaders = self._leaders()
        for base, product in permutations(self._left, 2) if len(leaders) <= MOST_OFFERED else ():
            if not {base, product} <= self._left.keys() or {base, product}.isdisjoint(leaders):
                continue
            factors = self._contents.factors(product, base)
            if factors is None or (not factors and self._are_readings(leaders)):
                continue
            kinds = {self._kind[at] for at in factors}
            applied = kinds & {"frequency", "staffing"} or any(
                {"proportion", "volume"} & {*TASKS.fields(self._table.title(at))} for at in factors
            )
            is_count = kinds == {"count"} and median(self._figures(factors[0])) < USUAL_COUNT
            if self._left[product] < self._left[base] or (is_count and not applied):
                self._left[product] = min(self._left[product], self._left[base])
                self._drop([base, *factors])
            elif applied or self._left[base] == STANDARD:
                self._drop([product, *factors])
            else:
                yield product

    def _split_units(self, best: int) -> list[int]:
        """The columns of a time that is split into minutes and seconds, if the best is one."""
        table = self._table
        units = {
            unit: at
            for at in reversed(self._left)
            if (unit := column_unit(table, at))
            and (bare(table.title(at)) in UNIT_OF or self._left[at] == PLAIN)
        }
        for larger, smaller in (("min", "s"), ("h", "min")):
            pair = [units[unit] for unit in (larger, smaller) if unit in units]
            rows = zip(*map(self._figures, pair), strict=True)
            if len(pair) == 2 and best in pair and all(not a or rest < 60 for a, rest in rows):
                return sorted(units.values())
        return []

    def _is_rival(self, column: int, best: int) -> bool:
        """Whether a column with a less sure header may be the time, or a part of it, after all."""
        table, rank, kind = self._table, self._left[best], self._kind[column]
        figures, times = self._figures(column), self._figures(best)
        is_unknown = self._left[column] == UNKNOWN
        if column == best or rank <= NORMAL or table.header.get(best) == "duration":
            return False
        if is_in_other_measure(table, column) or (not kind and arithmetic.is_share(figures, times)):
            return False
        if not column_unit(table, column) and {*figures} <= {0, 1}:
            return False  # Under a bare Manual, 0 and 1 say no and yes.
        if is_unknown and not kind and arithmetic.may_be_takt(times, figures):
            return True
        if self._kind[best] not in PARTS and (rank <= USUAL or self._kind[best] in _WHOLES):
            return kind in PARTS and not is_unknown and self._kind[best] != "total"
        if kind or not is_unknown or self._has_part([best]):
            return True
        is_near = 1 / 20 < sum(figures) / (sum(times) or 1) < 20
        is_likely = rank == UNKNOWN or arithmetic.may_be_work(figures, times)
        return is_near and is_likely and not arithmetic.are_counts(figures)

    def _ask_among(self, best: int, rivals: list[int]) -> None:
        table, columns = self._table, sorted({best, *rivals})
        figures = list(map(self._figures, columns))
        varied = [at for at in columns if len({*self._figures(at)}) > 1]
        longest = sorted(columns, key=lambda at: (at not in varied, -sum(self._figures(at))))
        first = [best] * (self._left[best] <= USUAL and best in varied)
        offered = self._each([*dict.fromkeys([*first, *longest])][:MOST_OFFERED])
        added = answer("to add them", duration=columns)
        question = f"{table.labels(columns)} may each be the duration."
        if not self._has_part(columns) and arithmetic.are_alike(figures):
            is_block = columns[-1] - columns[0] == len(columns) - 1
            span = f"{letter(columns[0])}:{letter(columns[-1])}" if is_block else columns
            mean = answer("if they are readings, to take their mean", readings=span)
            offered = [mean, *offered[:1]] if len(columns) > 2 else [*offered, mean, added]
        elif len(columns) == 2 and arithmetic.are_complements(*figures):
            question += " Their sum is the same in each row, so the other is the rest of a cycle."
        else:
            question = f"{table.labels(columns)} may each be a task's time, or a part of it."
            offered = (
                [added, *offered] if self._has_part(columns) or columns[2:] else [*offered, added]
            )
        runs = [at for at in columns if self._kind[at] == "machine"]
        if len(runs) == 1:
            work = [at for at in columns if at not in runs]
            offered.insert(
                1, answer("if the machine runs by itself", duration=work, machine_time=runs)
            )
        if self._left[best] == UNKNOWN:
            question = f"{_unnamed(table)} {question}"
        table.ask(question, *offered, columns=columns)

    def _ask_unnamed(self, columns: list[int]) -> None:
        advice = "" if columns else " Name it with --column duration=HEADER."
        self._table.ask(_unnamed(self._table) + advice, *self._each(columns[:MOST_OFFERED]))

    def _each(self, columns: list[int]) -> list[Answer]:
        label = self._table.label
        return [answer(f"to take {label(at)} alone", duration=[at]) for at in columns]

    def _note_choice(self, best: int) -> None:
        """Says what has become of the other times, and of their ratings."""
        table, name = self._table, self._table.label(best)
        if self._left[best] == UNKNOWN and not self._contents.is_full(best):
            self._ask_unnamed([best])
        unused = [
            at
            for at in self._proposed
            if at != best
            and (looks_like_time(table, at) or (at == best + 1 and at not in table.header))
        ]
        if unused:
            decision = (
                f"the duration is {name}, and the times in {table.labels(unused)} are not used."
            )
            table.assume(decision, *self._each(unused[:1]), columns=[best, *unused])
        elif not looks_like_time(table, best):
            table.assume(f"by the cells, took {name} for the duration.", columns=[best])
        ratings = [at for at, kind in self._kind.items() if kind == "rating"]
        if ratings and self._kind[best] != "standard":
            fields = ("allowance",) if self._kind[best] == "normal" else ("rating", "allowance")
            named = {
                f: [at] for at in ratings for f in fields if f in STUDY.fields(table.title(at))
            }
            if not (table.has("rating") or table.has("allowance")):
                decision = f"{name} is taken as it stands, without {table.labels(ratings, ' or ')}."
                table.assume(decision, *[answer("to apply that", **named)] * bool(named))


def _unnamed(table: Table) -> str:
    mix = "For a time per model, give --mix NAME=DEMAND,..."
    return f"no column is known for the duration. {table.headers()} {mix}"
