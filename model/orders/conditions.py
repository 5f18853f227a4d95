"""Reads a `when`: names of options or models, with `not`, `and`, `or` and parentheses."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

LONGEST_CONDITION = 4000
"""The most characters in a condition."""
DEEPEST_NESTING = 50
"""The deepest nesting of parentheses and `not`s in a condition."""

_WORD = re.compile(r'"[^"]*"?|[()]|[^\s()"]+')
_OPERATORS = ("not", "and", "or")
_SIGNS = {"&": "and", "&&": "and", "+": "and", "|": "or", "||": "or", "/": "or"}


class Operation(NamedTuple):
    """A `not` of one operand, or an `and` or an `or` of several."""

    operator: Literal["not", "and", "or"]
    operands: tuple["Condition", ...]


Condition = str | Operation
"""A name holds for the orders that have that option or model."""


class ConditionError(Exception):
    """Says what is wrong with a condition, and points at the place."""


@lru_cache(maxsize=1 << 14)
def parse(text: str) -> Condition:
    """The condition that the text states. Raises ConditionError."""
    if len(text) > LONGEST_CONDITION:
        raise ConditionError(
            f"has {len(text):,} characters, but may have at most {LONGEST_CONDITION:,}."
        )
    return _Parser(text).whole()


def names_in(condition: Condition) -> Iterator[str]:
    """Every name, in order and with repeats."""
    if isinstance(condition, str):
        yield condition
    else:
        for operand in condition.operands:
            yield from names_in(operand)


def written(name: str) -> str:
    """The name as a condition must have it: quoted where it would be read otherwise."""
    is_plain = re.fullmatch(r'[^\s()"]+', name) and name.lower() not in _OPERATORS
    return name if is_plain else f'"{name}"'


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._words = list(_WORD.finditer(text))
        self._at = 0
        self._depth = 0

    def whole(self) -> Condition:
        condition = self._either()
        if self._next() == ")":
            raise self._error('has a ")" that closes nothing')
        return condition

    def _either(self) -> Condition:
        condition = self._joined("or", lambda: self._joined("and", self._single))
        if (word := self._next()) not in ("", ")"):
            advice = "Put a name that has a space in double quotes."
            if word in _SIGNS:
                advice = f'Write "{_SIGNS[word]}" for "{word}".'
            raise self._error('needs "and" or "or"', advice)
        return condition

    def _joined(self, operator: Literal["and", "or"], part: Callable[[], Condition]) -> Condition:
        operands = [part()]
        while self._next().lower() == operator:
            self._at += 1
            operands.append(part())
        return Operation(operator, tuple(operands)) if operands[1:] else operands[0]

    def _single(self) -> Condition:
        word = self._next()
        if word == "(" or word.lower() == "not":
            return self._nested(word)
        if word in ("", ")", '""') or word.lower() in _OPERATORS:
            raise self._error("needs the name of an option or a model")
        if word.count('"') == 1:
            raise self._error("has a quote that is never closed")
        self._at += 1
        return word.strip('"')

    def _nested(self, word: str) -> Condition:
        opened = self._at
        if self._depth == DEEPEST_NESTING:
            raise self._error(f"is nested more than {DEEPEST_NESTING} deep")
        self._at, self._depth = opened + 1, self._depth + 1
        condition = self._either() if word == "(" else Operation("not", (self._single(),))
        self._depth -= 1
        if word == "(":
            if not self._next():
                self._at = opened
                raise self._error('has a "(" that is never closed')
            self._at += 1
        return condition

    def _next(self) -> str:
        return self._words[self._at].group() if self._at < len(self._words) else ""

    def _error(self, cause: str, advice: str = "") -> ConditionError:
        text, shown = self._text, 30
        at = self._words[self._at].start() if self._next() else len(text)
        before = "…" * (at > shown) + text[max(0, at - shown) : at]
        after = text[at : at + shown] + "…" * (len(text) > at + shown)
        where = f"at character {at + 1}" if after else "at its end"
        pointed = " ".join(f"{before} >>> {after}".split())
        return ConditionError(f"{cause} {where}: `{pointed}`. {advice}".rstrip())
