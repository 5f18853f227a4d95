"""Counts what a request holds, before it is decoded.

An empty task is two bytes on the wire and about 150 in memory, and the decoder keeps the
interpreter to itself. So a limit on bytes is not enough, and one on the decoded lists is too late.
"""

import re
import threading
from dataclasses import dataclass
from typing import NoReturn

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import DecodeError

from taktline.model.errors import Fault, InputError
from taktline.model.rules.reach import MOST_PLACES
from taktline.model.rules.transitions import MOST_SETUPS, MOST_WALK_ZONES
from taktline.model.validation.orders import MOST_ORDERS, MOST_SPACING_RULES
from taktline.model.validation.people import MOST_PEOPLE
from taktline.server.calls.validation import MOST_LAUNCHES
from taktline.server.limits import Limits
from taktline.solver.studies.validation import MOST_VALUES

SMALL_BYTES = 20_000
"""A request of this size is quick to decode and refuse, whatever it holds."""
MOST_ENUMS = 100
"""The most entries in a list of enums, such as the aims. No enum has as many values."""
SHORT_BYTES = 1 << 16
"""An entry of up to this size has no room for a list of its own that is too long."""

_VARINT, _FIXED_64, _DELIMITED, _FIXED_32 = 0, 1, 2, 5
_SHORT_TEXT = "(?:" + "|".join(rf"\x{size:02x}.{{{size}}}" for size in range(128)) + ")"


@dataclass(eq=False, slots=True)
class _Counted:
    """A field at one place in a request."""

    place: str
    """The field's path, or inside a list the path of that list."""
    most: int
    """How often the field may come in one message."""
    is_list: bool = False
    packed_bytes: int = 0
    """The fewest bytes of an entry, if the field is a list of numbers."""
    parts: "dict[int, _Counted] | None" = None
    """The lists and messages within a message field, by their tags. All others are under 0."""
    is_flat: bool = False
    """Whether the field is a list of messages that hold no others, but for maps."""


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
            "Line.people": MOST_PEOPLE,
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
        with self._one_at_a_time:
            try:
                _Count(data, self._most_values).message(self._parts(kind), 0, len(data), {})
            except IndexError:
                raise DecodeError from None

    def _parts(
        self, kind: Descriptor, path: str = "", in_list: bool = False
    ) -> dict[int, _Counted]:
        parts = {0: _Counted(path, self._most_by_default)}
        for each in kind.fields:
            if not (each.is_repeated or each.message_type):
                continue
            place = path if in_list else f"{path}.{each.name}".lstrip(".")
            part = _Counted(place, self._most_of(kind, each), each.is_repeated, _packed_bytes(each))
            if inner := each.message_type:
                part.parts = self._parts(inner, place, in_list or each.is_repeated)
                part.is_flat = each.is_repeated and _is_flat(inner)
            for wire_type in (_DELIMITED,) if inner else (_VARINT, _FIXED_64, _DELIMITED):
                parts[each.number << 3 | wire_type] = part
        return parts

    def _most_of(self, kind: Descriptor, entries: FieldDescriptor) -> int:
        if entries.enum_type:
            return MOST_ENUMS
        return self._most.get(f"{kind.name}.{entries.name}", self._most_by_default)


class _Count:
    """One pass over the wire format. It runs once for each value, so it is written for speed."""

    def __init__(self, data: bytes, most_values: int) -> None:
        self._data = data
        self._most = self._left = most_values

    def message(
        self, parts: dict[int, _Counted], at: int, end: int, entries: dict[_Counted, int]
    ) -> None:
        """A message that comes twice is merged, so `entries` is shared down to the next list."""
        data, left, other = self._data, self._left, parts[0]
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
            part = parts.get(tag, other)
            count = size // part.packed_bytes or 1 if part.packed_bytes else 1
            entries[part] = count = entries.get(part, 0) + count
            if count > part.most:
                what = "entries in a list" if part.is_list else "fields in a message"
                _refuse(part.place, f"{part.most:,} {what} here")
            left -= 1
            if size and part.parts:
                is_counted = False
                if part.is_flat and size <= SHORT_BYTES:
                    rest, values = _SHORT_VALUE.subn(b"", data[at - size : at])
                    is_counted = not rest
                if is_counted:
                    left -= values
                else:
                    self._left = left
                    self.message(part.parts, at - size, at, {} if part.is_list else entries)
                    left = self._left
            if left < 0:
                _refuse("", f"{self._most:,} values in a request")
        if at > end:
            raise DecodeError
        self._left = left


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """The value of the varint that starts here, and the position of its last byte."""
    value = 0
    for shift in range(0, 70, 7):
        value |= (data[at] & 127) << shift
        if data[at] < 128:
            return value, at
        at += 1
    raise DecodeError


def _short_value() -> re.Pattern[bytes]:
    """A number or a text of up to 127 bytes, with its tag. It counts far faster than a loop."""
    contents = {
        _DELIMITED: _SHORT_TEXT,
        _FIXED_64: ".{8}",
        _VARINT: r"[\x80-\xff]{0,9}[\x00-\x7f]",
    }
    forms = []
    for wire_type, content in contents.items():
        short, long = (
            "".join(rf"\x{byte:02x}" for byte in range(first + wire_type, first + 128, 8))
            for first in (0, 128)
        )
        forms.append(rf"(?:[{short}]|[{long}][\x00-\x7f]){content}")
    return re.compile("|".join(forms).encode(), re.DOTALL)


_SHORT_VALUE = _short_value()


def _is_flat(kind: Descriptor) -> bool:
    inner = (each.message_type for each in kind.fields if each.message_type)
    return all(each.GetOptions().map_entry for each in inner)


def _packed_bytes(entries: FieldDescriptor) -> int:
    if entries.type in (FieldDescriptor.TYPE_MESSAGE, FieldDescriptor.TYPE_STRING):
        return 0
    return 8 if entries.type == FieldDescriptor.TYPE_DOUBLE else 1


def _refuse(place: str, most: str) -> NoReturn:
    raise InputError([Fault(place, f"this server takes at most {most}, and there are more.")])
