"""Writes a CP-SAT model, in which variables and literals are plain numbers.

`ortools.sat.python.cp_model` would do the same, but it imports pandas, which takes half a second,
and it makes a Python object of every term while it holds the lock that other threads need. The
schema's text form is the quickest way into the compiled model.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from math import isqrt
from typing import TYPE_CHECKING

from taktline.exact.cpsat import tuning

if TYPE_CHECKING:
    from ortools.sat.python.cp_model_helper import CpModelProto

Variable = int
Literal = int
"""A variable of 0 or 1, or its negation `~variable`."""
Interval = int
Terms = dict[Variable, int]
"""A sum, as each variable's coefficient."""
Condition = Literal | list[Literal] | None
"""What must hold for a constraint to apply: a literal, all of several, or nothing."""

UNBOUNDED = 2**62


class AbandonedError(Exception):
    """The model will not be finished: it is no longer wanted, or it is too large."""


class Formula:
    """A model that is being written. Each variable comes with its hint, so the hint misses none."""

    def __init__(self, stopped: Callable[[], bool]) -> None:
        # OR-Tools is slow to load, and asking what CP-SAT handles must not wait for it.
        from ortools.sat.python.cp_model_helper import CpModelProto

        self.hinted: list[int] = []
        self._most: dict[Variable, int] = {}
        self._gated: dict[tuple[Literal, Variable], Variable] = {}
        self._stopped = stopped
        self._proto = CpModelProto()
        self._constraints = 0
        self._pending: list[str] = []
        self._pending_size = 0

    def integer(self, least: int, most: int, hinted: int) -> Variable:
        """Adds a variable with a value from `least` to `most`."""
        self._write(f"variables{{domain:[{least},{most}]}}")
        self._most[len(self.hinted)] = most
        self.hinted.append(min(max(hinted, least), most))
        return len(self.hinted) - 1

    def flag(self, hinted: bool) -> Literal:
        """Adds a variable of 0 or 1."""
        self._write("variables{domain:[0,1]}")
        self.hinted.append(int(hinted))
        return len(self.hinted) - 1

    def any_of(self, flags: list[Literal]) -> Literal:
        """A flag that is set exactly when one of the given ones is."""
        if len(flags) == 1:
            return flags[0]
        some = self.flag(any(self.hinted[flag] for flag in flags))
        self.at_least_one([~some, *flags])
        self.implies(~some, [~flag for flag in flags])
        return some

    def both(self, one: Literal, other: Literal) -> Literal:
        """A flag that is set exactly when the two given ones are."""
        both = self.flag(bool(self.hinted[one] and self.hinted[other]))
        self.implies(both, [one, other])
        self.at_least_one([both, ~one, ~other])
        return both

    def interval(
        self, start: Variable, length: int, only_if: Condition = None, delay: Variable | None = None
    ) -> Interval:
        """Adds a stretch of time for `no_overlap`. Any `delay` adds to its length."""
        begins = ends = f"vars:{start} coeffs:1"
        longer = ""
        if delay is not None:
            end = self.integer(
                0, self._most[start] + self._most[delay], self.hinted_sum({start: 1, delay: 1})
            )
            self.equal(end, {start: 1, delay: 1})
            ends, longer = f"vars:{end} coeffs:1", f"vars:{delay} coeffs:1 "
        size = f"size{{{longer}offset:{length}}}"
        self._constrain(
            f"interval{{start{{{begins}}}{size}end{{{ends} offset:{length}}}}}", only_if
        )
        return self._constraints - 1

    def gated(self, flag: Literal, variable: Variable) -> Variable:
        """A variable that equals the given one if the flag is set, and is 0 otherwise."""
        if (flag, variable) not in self._gated:
            gated = self.integer(0, self._most[variable], self.hinted[flag] * self.hinted[variable])
            self.linear({gated: 1, variable: -1}, least=0, most=0, only_if=flag)
            self.linear({gated: 1}, most=0, only_if=~flag)
            self._gated[flag, variable] = gated
        return self._gated[flag, variable]

    def root(self, terms: Terms, most: int, unit: int) -> Variable:
        """A variable of up to `most` that is at least the sum's root, which is in this unit.

        Where the unit is above 1, the last of them need only be begun.
        """
        if unit > 1:
            units = self.root(terms, most // unit + 1, 1)
            root = self.integer(0, most, self.hinted[units] * unit)
            self.linear({units: unit, root: -1}, most=unit - 1)
            return root
        largest = sum(self._most.get(variable, 1) * factor for variable, factor in terms.items())
        most, hinted = min(most, isqrt(largest) + 1), isqrt(self.hinted_sum(terms)) + 1
        root = self.integer(0, most, hinted)
        square = self.integer(0, most**2, self.hinted[root] ** 2)
        factor = f"exprs{{vars:{root} coeffs:1}}"
        self._constrain(f"int_prod{{target{{vars:{square} coeffs:1}}{factor}{factor}}}")
        self.linear({**terms, square: -1}, most=0)
        return root

    def hinted_sum(self, terms: Terms) -> int:
        """The sum's value in the hint."""
        return sum(self.hinted[variable] * factor for variable, factor in terms.items())

    def linear(
        self,
        terms: Terms,
        *,
        least: int = -UNBOUNDED,
        most: int = UNBOUNDED,
        only_if: Condition = None,
    ) -> None:
        """The sum lies from `least` to `most`."""
        self._constrain(f"linear{{{_sum(terms)} domain:[{least},{most}]}}", only_if)

    def within(self, amounts: Terms, count: Terms, each: int, spare: int = 0) -> None:
        """The amounts add up to no more than `each` times the count, and the `spare`."""
        room = {flag: amounts.get(flag, 0) - each * factor for flag, factor in count.items()}
        self.linear(amounts | room, most=spare)

    def equal(self, variable: Variable, terms: Terms) -> None:
        """The variable equals the sum."""
        self.linear({**terms, variable: -1}, least=0, most=0)

    def implies(self, cause: Literal, effects: list[Literal]) -> None:
        """If the cause holds, so do all the effects."""
        self._constrain(f"bool_and{{literals:{effects}}}", cause)

    def at_least_one(self, literals: list[Literal]) -> None:
        """One or more of the literals hold."""
        self._constrain(f"bool_or{{literals:{literals}}}")

    def at_most_one(self, literals: list[Literal]) -> None:
        """No two of the literals hold."""
        if len(literals) > 1:
            self._constrain(f"at_most_one{{literals:{literals}}}")

    def at_most(self, count: int, flags: Iterable[Literal]) -> None:
        """No more than so many of the flags are set. One that is given twice counts twice."""
        if count == 1:
            self.at_most_one(list(flags))
        elif (terms := Counter(flags)).total() > count:
            self.linear(terms, most=count)

    def exactly_one(self, literals: Iterable[Literal]) -> None:
        """One of the literals holds, and no other."""
        self._constrain(f"exactly_one{{literals:{list(literals)}}}")

    def no_overlap(self, intervals: list[Interval]) -> None:
        """No two of the intervals share a moment."""
        if len(intervals) > 1:
            self._constrain(f"no_overlap{{intervals:{intervals}}}")

    def circuit(self, arcs: list[tuple[int, int, Literal]]) -> None:
        """The arcs that hold form one loop. A node that is left out has an arc to itself."""
        tails, heads, literals = map(list, zip(*arcs, strict=True))
        self._constrain(f"circuit{{tails:{tails} heads:{heads} literals:{literals}}}")

    def minimize(self, terms: Terms) -> None:
        """Makes the sum the objective."""
        self._write(f"objective{{{_sum(terms)}}}")

    def finish(self, *, with_hint: bool) -> "CpModelProto":
        """The model, ready to solve."""
        if with_hint:
            step = tuning.BATCH // 10
            for begin in range(0, len(self.hinted), step):
                values = dict(enumerate(self.hinted[begin : begin + step], begin))
                self._write(f"solution_hint{{vars:{list(values)} values:{list(values.values())}}}")
        self._flush()
        return self._proto

    def _constrain(self, body: str, only_if: Condition = None) -> None:
        condition = "" if only_if is None else f"enforcement_literal:{only_if} "
        self._constraints += 1
        self._write(f"constraints{{{condition}{body}}}")

    def _write(self, text: str) -> None:
        self._pending.append(text)
        self._pending_size += len(text)
        if self._pending_size > tuning.BATCH:
            self._flush()

    def _flush(self) -> None:
        if self._stopped():
            raise AbandonedError
        if not self._proto.merge_text_format("".join(self._pending)):
            raise RuntimeError("CP-SAT could not read its model")
        self._pending.clear()
        self._pending_size = 0


def _sum(terms: Terms) -> str:
    return f"vars:{list(terms)} coeffs:{list(terms.values())}"
