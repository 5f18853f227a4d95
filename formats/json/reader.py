"""Reads a message from JSON. It goes on past a fault, so that all come back at once.

Protobuf's `json_format.Parse` stops at the first fault, suggests no spelling, refuses a whole
number as an id, and takes `true` for a duration of 1.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any, TypeVar

from google.protobuf.message import Message

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_STATIONS, MOST_TASKS, require_at_most
from taktline.formats.json import values
from taktline.formats.json.syntax import parse_json
from taktline.formats.json.values import WrongValueError, mismatch
from taktline.model.errors import Fault, InputError
from taktline.model.spelling import Speller
from taktline.model.validation import MOST_FAULTS

M = TypeVar("M", bound=Message)

Read = Callable[[Any, str, list[Fault]], Any]
"""A reader takes a JSON value, its path, and the list for the faults of the values inside it."""

_TWICE = "this is given twice. Keep one."


def read_message(kind: type[M], text: str) -> tuple[M, list[Fault]]:
    """All of the message that can be read, and the faults of the rest.

    A list keeps a blank in the place of a faulty item, so that paths still match the file.
    """
    document = parse_json(text)
    if type(document) is not tuple:
        raise refusal(str(mismatch(f"a {kind.__name__.lower()} in {{ }}", document)))
    faults: list[Fault] = []
    return kind(**_message(kind.DESCRIPTOR, document, "", faults)), faults


def _note(faults: list[Fault], fault: Fault) -> None:
    if len(faults) >= MOST_FAULTS:
        summary = Fault("", f"there are over {MOST_FAULTS:,} faults. These are the first.")
        raise InputError([summary, *faults])
    faults.append(fault)


def _tried(read: Read, value: Any, path: str, faults: list[Fault], blank: Any = None) -> Any:
    try:
        return read(value, path, faults)
    except WrongValueError as error:
        _note(faults, Fault(path, str(error)))
        return blank


def _message(descriptor: Any, value: Any, path: str, faults: list[Fault]) -> Any:
    known, fields = _fields(descriptor), dict[str, Any]()
    for key, item in _pairs(value):
        name, read = known.get(key, (key, None))
        place = f"{path}.{name}" if path else name
        if read is None or name in fields:
            _note(faults, Fault(place, _TWICE if read else _unknown_field(descriptor, key)))
        else:
            fields[name] = None if item is None else _tried(read, item, place, faults)
    return fields


def _list(read: Read, blank: Any, value: Any, path: str, faults: list[Fault]) -> Any:
    if type(value) is not list:
        raise mismatch("a list in [ ]", value)
    require_at_most(MOST_STATIONS if path == "stations" else MOST_TASKS, len(value), "items", path)
    return [_tried(read, item, f"{path}[{row}]", faults, blank) for row, item in enumerate(value)]


def _map(read: Read, blank: Any, value: Any, path: str, faults: list[Fault]) -> Any:
    entries = {}
    for key, item in _pairs(value):
        place = f'{path}["{key}"]'
        if key in entries:
            _note(faults, Fault(place, _TWICE))
        entries[values.text(key)] = _tried(read, item, place, faults, blank)
    return entries


def _pairs(value: Any) -> tuple[tuple[str, Any], ...]:
    if type(value) is not tuple:
        raise mismatch("an object in { }", value)
    return value


@cache
def _fields(descriptor: Any) -> dict[str, tuple[str, Read]]:
    """The name and the reader of each field, by both of the names that JSON may use."""
    return {
        key: (field.name, _reader(field))
        for field in descriptor.fields
        for key in (field.name, field.json_name)
    }


def _reader(field: Any) -> Read:
    if field.message_type and field.message_type.GetOptions().map_entry:
        entry = field.message_type.fields_by_name["value"]
        return partial(_map, _reader(entry), entry.default_value)
    convert = values.converter(field)
    read = (lambda value, *_: convert(value)) if convert else partial(_message, field.message_type)
    blank: Any = {} if field.message_type else "" if field.type == field.TYPE_STRING else 0
    return partial(_list, read, blank) if field.is_repeated else read


@lru_cache(maxsize=256)
def _unknown_field(descriptor: Any, key: str) -> str:
    """The message for an unknown key. It is cached, as an export repeats a slip in every task."""
    names = list(descriptor.fields_by_name)
    advice = Speller(names).suggestion(key) or f" Its fields are {', '.join(names)}."
    return f'{descriptor.name} has no field "{key}".{advice}'
