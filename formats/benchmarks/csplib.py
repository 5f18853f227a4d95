"""The car-sequencing files of CSPLib's problem 1: orders and spacing rules, with no tasks.

The rows hold the numbers of cars, options and classes; each option's `at_most`; each option's
`out_of`; and then each class with its count, and a 0 or a 1 for each option.
"""

import re

from taktline.formats.benchmarks.graph_rows import TextRow, filled_rows
from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import require_at_most
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.model.errors import InputError
from taktline.model.validation.orders import MOST_ORDERS, MOST_SPACING_RULES

_COUNT = re.compile("[0-9]{1,9}")
_SIZES = re.compile(r"[0-9]+\s+([0-9]{1,9})\s+[0-9]+")
_COMMENT_SIGNS = "#%"


def is_csplib(opening: str) -> bool:
    """Whether a text starts as such a file does, be it damaged further down.

    A table of tasks may hold nothing but numbers too. Its rows do not grow by two after the third.
    """
    if _starts(filled := _rows(opening)):
        return True
    rows = [row.text.split() for row in filled]
    if len(rows) < 3 or len(rows[0]) > 4 or not _COUNT.fullmatch(rows[0][0]):
        return False
    sizes, at_most, out_of, *classes = rows
    if not classes:
        if len(sizes) != 3 or not all(map(_COUNT.fullmatch, sizes)):
            return False
        cars, options, kinds = map(int, sizes)
        return len(at_most) == options != len(sizes) and 0 < kinds <= cars
    fitting = [
        row for row in classes if _is_class(row, len(at_most)) or _is_class(row, len(out_of))
    ]
    return len(sizes) > 1 and 2 * len(fitting) >= len(classes)


def read_csplib(text: str, parsed: ParsedLine) -> None:
    """Fills in the parsed line. Raises `InputError` at the first fault."""
    rows = _rows(text)
    start, *others = _starts(rows) or [0]
    if others:
        raise refusal(
            f"the file holds {len(others) + 1} problems, and the second starts here. "
            "Copy the one that you want into a file of its own.",
            rows[others[0]].place,
        )
    first, second, third, *classes = rows[start:]
    cars, options, kinds = _counts(first, 3, "the numbers of cars, options and classes")
    require_at_most(MOST_SPACING_RULES, options, "options", first.place)
    require_at_most(MOST_ORDERS, max(kinds, len(classes)), "classes", first.place)
    at_most = _counts(second, options, f"the most cars in a run for each of {options} options")
    out_of = _counts(third, options, f"the length of the run for each of {options} options")
    names = [f"option{number}" for number in range(1, options + 1)]
    for name, most, run in zip(names, at_most, out_of, strict=True):
        parsed.line.spacing.add(when=name, at_most=most, out_of=run)
    parsed.places |= {"spacing": third.place, "orders": first.place}
    for row in classes:
        if not _is_class(words := row.text.split(), options):
            expected = f"a class, its count, and 0 or 1 for each of {options} options"
            raise InputError([row.unexpected(expected)])
        parsed.places[f"orders[{len(parsed.line.orders)}]"] = row.place
        chosen = [name for name, mark in zip(names, words[2:], strict=True) if mark == "1"]
        parsed.line.orders.add(id=words[0], quantity=int(words[1]), options=chosen)
    if len(classes) != kinds:
        raise refusal(f"the file announces {kinds} classes, but has {len(classes)}.", first.place)
    if (total := sum(order.quantity for order in parsed.line.orders)) != cars:
        raise refusal(f"the file announces {cars} cars, but its classes have {total}.", first.place)


def _rows(text: str) -> list[TextRow]:
    return [row for row in filled_rows(text) if row.text[0] not in _COMMENT_SIGNS]


def _starts(rows: list[TextRow]) -> list[int]:
    """Where among the rows each problem starts: at three sizes, shortly above its class 0."""
    starts: list[int] = []
    for at, row in enumerate(rows[:-2]):
        sizes = _SIZES.fullmatch(row.text)
        if sizes and int(sizes[1]) > 1 and not (starts and at - starts[-1] < 3):
            below = (each.text.split() for each in rows[at + 1 : at + 4])
            if any(words[0] == "0" and _is_class(words, int(sizes[1])) for words in below):
                starts.append(at)
    return starts


def _counts(row: TextRow, count: int, expected: str) -> list[int]:
    words = row.text.split()
    if len(words) != count or not all(map(_COUNT.fullmatch, words)):
        raise InputError([row.unexpected(expected)])
    return list(map(int, words))


def _is_class(words: list[str], options: int) -> bool:
    are_marks = len(words) == options + 2 and {*words[2:]} <= {"0", "1"}
    return are_marks and all(map(_COUNT.fullmatch, words[:2]))
