"""Counts what a request holds, before it is decoded.

An empty task is two bytes on the wire and about 150 in memory, and the decoder keeps the
interpreter to itself. So a limit on bytes is not enough, and one on the decoded lists is too late.
"""

import threading
from dataclasses import dataclass
from typing import NoReturn

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import DecodeError

from taktline.model.errors import Fault, InputError
from taktline.model.rules.reach import MOST_PLACES
from taktline.model.rules.transitions import MOST_SETUPS, MOST_WALK_ZONES
from taktline.model.validation.orders import MOST_ORDERS, MOST_SPACING_RULES
from taktline.server.calls.validation import MOST_LAUNCHES
from taktline.server.limits import Limits
from taktline.solver.studies.validation import MOST_VALUES

SMALL_BYTES = 20_000
"""A request of this size is quick to decode and refuse, whatever it holds."""
MOST_ENUMS = 100
"""In a list, such as the aims. No enum has as many values."""
SHORT_BYTES = 1024
"""Of an entry of a list, which then has no room for a list of its own that is too long."""

_VARINT, _FIXED_64, _DELIMITED, _FIXED_32 = 0, 1, 2, 5


@dataclass(eq=False, slots=True)
class _Field:
    """A list or a message, at one place in a request."""

    place: str
    """Its path; or inside a list, that of the list."""
    most: int | None
    """Its entries, if it is a list."""
    packed_bytes: int
    """The least that an entry takes, if it is a list of numbers; else 0."""
    parts: "dict[int, _Field] | None"
    """By their tags, if it holds messages."""


class RequestCounter:
    """Refuses the bytes of a request with too many entries in a list, or too many values in all."""

    def __init__(self, limits: Limits) -> None:
        self._most_values = limits.values
        self._most_by_default = max(limits.assignments, Limits().assignments)
        self._most = {
            "Line.tasks": limits.tasks,
            "Line.stations": limits.stations,
            "Line.walks": MOST_WALK_ZONES**2,
            "Line.setups": MOST_SETUPS,
            "Line.places": MOST_PLACES,
            "Line.orders": MOST_ORDERS,
            "Line.launched": MOST_ORDERS,
            "Line.spacing": MOST_SPACING_RULES,
            "Balance.assignments": limits.assignments,
            "Sequence.orders": MOST_LAUNCHES,
            "Study.values": MOST_VALUES,
        }
        self._one_at_a_time = threading.Lock()

    def require_within_limits(self, kind: Descriptor, data: bytes) -> None:
        """Raises `InputError` past a limit, and `DecodeError` for bytes that are no message."""
        if len(data) <= min(SMALL_BYTES, self._most_values):
            return
        # No value takes less than a byte, so the entries of a small request need no look.
        skipped = SHORT_BYTES if len(data) <= self._most_values else 0
        with self._one_at_a_time:
            try:
                _Count(data, self._most_values, skipped).message(
                    self._parts(kind), 0, len(data), {}
                )
            except IndexError:
                raise DecodeError from None

    def _parts(self, kind: Descriptor, path: str = "", in_list: bool = False) -> dict[int, _Field]:
        parts = {}
        for each in kind.fields:
            place = path if in_list else f"{path}.{each.name}".lstrip(".")
            inner = None
            if each.message_type:
                inner = self._parts(each.message_type, place, in_list or each.is_repeated)
            if each.is_repeated:
                part = _Field(place, self._most_of(kind, each), _packed_bytes(each), inner)
                for wire_type in (_VARINT, _FIXED_64, _DELIMITED):
                    parts[each.number << 3 | wire_type] = part
            elif inner is not None:
                parts[each.number << 3 | _DELIMITED] = _Field(place, None, 0, inner)
        return parts

    def _most_of(self, kind: Descriptor, entries: FieldDescriptor) -> int:
        if entries.enum_type:
            return MOST_ENUMS
        return self._most.get(f"{kind.name}.{entries.name}", self._most_by_default)


class _Count:
    """One pass over the wire format. It runs once for each value, so it is written for speed."""

    def __init__(self, data: bytes, most_values: int, skipped_bytes: int) -> None:
        self._data = data
        self._most = self._left = most_values
        self._skipped_bytes = skipped_bytes

    def message(
        self, parts: dict[int, _Field], at: int, end: int, entries: dict[_Field, int]
    ) -> None:
        """A message that comes twice is merged, so `entries` is shared down to the next list."""
        data, left = self._data, self._left
        while at < end:
            tag = data[at]
            if tag > 127:
                tag, at = _varint(data, at)
            at += 1
            wire_type, size = tag & 7, 0
            if wire_type == _DELIMITED:
                size = data[at]
                if size > 127:
                    size, at = _varint(data, at)
                at += 1 + size
            elif wire_type == _FIXED_64:
                at += 8
            elif wire_type == _VARINT:
                at = at + 1 if data[at] < 128 else _varint(data, at)[1] + 1
            elif wire_type == _FIXED_32:
                at += 4
            left -= 1
            if left < 0:
                _refuse("", f"{self._most:,} values in a request")
            if tag not in parts:
                continue
            part = parts[tag]
            if part.most is not None:
                count = size // part.packed_bytes or 1 if part.packed_bytes else 1
                entries[part] = count = entries.get(part, 0) + count
                if count > part.most:
                    _refuse(part.place, f"{part.most:,} entries in a list here")
            if part.parts is not None and size > (self._skipped_bytes if part.most else 0):
                self._left = left
                self.message(part.parts, at - size, at, {} if part.most else entries)
                left = self._left
        if at > end:
            raise DecodeError
        self._left = left


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Its value, and where its last byte is."""
    value = 0
    for shift in range(0, 70, 7):
        value |= (data[at] & 127) << shift
        if data[at] < 128:
            return value, at
        at += 1
    raise DecodeError


def _packed_bytes(entries: FieldDescriptor) -> int:
    if entries.type in (FieldDescriptor.TYPE_MESSAGE, FieldDescriptor.TYPE_STRING):
        return 0
    return 8 if entries.type == FieldDescriptor.TYPE_DOUBLE else 1


def _refuse(place: str, most: str) -> NoReturn:
    raise InputError([Fault(place, f"this server takes at most {most}, and there are more.")])
